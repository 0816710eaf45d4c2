import { readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { digest } from '../../core/forgetting/tombstones';
import { projectKeyOf } from '../../core/projects';

/** Stands for this machine and home folder, and tells nothing of either. It holds when the store is gone. */
export function originOf(homeDir: string): string {
  return digest('origin', projectKeyOf(homeDir), ...machineOf(homeDir));
}

function machineOf(homeDir: string): string[] {
  try {
    // macOS changes the host's name with the network. Linux machines are often all named alike.
    if (process.platform === 'darwin') return [String(statSync(homeDir).birthtimeMs)];
    return [hostname(), readFileSync('/etc/machine-id', 'utf8').trim()];
  } catch {
    return [hostname()];
  }
}
