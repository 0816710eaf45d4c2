import { readFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { systemCodeOf } from '../core/envelope';
import { hashHex } from '../core/text/hash';

const BOOT_TIME_TOLERANCE_S = 120;

/** Names this process in a way that another, later given the same id, does not share. */
export function ownIdentity(): string {
  return [process.pid, birthOf(process.pid) ?? `b${bootTimeSeconds()}`, hostTag()].join('-');
}

export function isRunning(identity: string): boolean {
  const [pidText, birth, host] = identity.split('-');
  const pid = Number(pidText);
  if (!Number.isInteger(pid) || pid <= 0) return false;
  if (birth?.startsWith('b')) {
    // The host's name is not compared here: macOS changes it with the network.
    return Number(birth.slice(1)) > bootTimeSeconds() - BOOT_TIME_TOLERANCE_S && answersSignal(pid);
  }
  // A process of another machine cannot be seen from here, so it is never taken for dead.
  return host !== hostTag() || birthOf(pid) === birth;
}

export function isOfThisHost(identity: string): boolean {
  return identity.split('-')[2] === hostTag();
}

/** On Linux, the clock tick at which a process started. A zombie has ended, though it still answers signals. */
function birthOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : `t${fields[19]}`;
  } catch {
    return undefined;
  }
}

export function answersSignal(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === 'EPERM';
  }
}

function bootTimeSeconds(): number {
  return Math.round(Date.now() / 1000 - uptime());
}

export function hostTag(): string {
  return hashHex(hostname(), 8);
}
