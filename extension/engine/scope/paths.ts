import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export function absolutePathOf(path: string, caller: { cwd?: string }, homeDir: string): string {
  if (/^~(?:[\\/]|$)/.test(path)) return join(homeDir, path.slice(1));
  return /^(?:[a-z]:|\\\\)/i.test(path) ? path : resolve(caller.cwd ?? homeDir, path);
}

/** The folder that was named, else `RETRACE_HOME`, else `~/.retrace`. */
export function storeDirOf(named: string | undefined): string {
  return absolutePathOf(named ?? (process.env.RETRACE_HOME || '~/.retrace'), { cwd: process.cwd() }, homedir());
}
