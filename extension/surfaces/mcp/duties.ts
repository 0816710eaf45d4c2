import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SharedEngine } from '../../engine/sharing/sharedEngine';
import type { Environment } from '../../sources/source';
import type { Lock } from '../../store/lock';
import type { Engines } from '../cli/engines';

/** How long another server may take from winning the lock to answering. */
const START_MS = 4000;
const RETRY_MS = 100;
const CHECK_MS = 15_000;
/** Only these tell where agents keep their transcripts. */
const PLACE_VARIABLE = /(?:_HOME|_DIR|^APPDATA)$/;

/**
 * Of the servers on a store, one loads an engine and keeps memory current, and the others ask it. When it ends, the
 * next takes over. Resolves once it is settled who answers now.
 */
export function takeUpDuties(engines: Engines, watches: boolean, stop: AbortSignal): Promise<void> {
  return new Promise(
    (settled) =>
      void follow(engines, watches, stop, settled)
        .catch(() => undefined)
        .finally(settled),
  );
}

async function follow(engines: Engines, watches: boolean, stop: AbortSignal, settled: () => void): Promise<void> {
  let needsWatch = watches;
  const watchHere = (): void => {
    if (needsWatch) engines.own.watch();
    needsWatch = false;
  };
  for (let waitedMs = 0; ;) {
    const shared = await engines.shared();
    const lock = shared ? undefined : await tryLock(engines, watches);
    if (stop.aborted) return lock?.release();
    if (lock) {
      engines.shareOwn(lock);
      watchHere();
      return void engines.own.service.run({ name: 'warmUp', input: {}, cwd: process.cwd(), scope: {} });
    }
    waitedMs = shared ? 0 : waitedMs + RETRY_MS;
    const isAlone = waitedMs >= START_MS || lock === null;
    if (shared || isAlone) settled();
    if (isAlone || (shared && needsWatch && (await leavesUnwatched(shared)))) watchHere();
    const pause = sleep(shared || isAlone ? CHECK_MS : RETRY_MS, undefined, { signal: stop });
    await Promise.race(shared ? [pause, shared.closed] : [pause]);
  }
}

/** Undefined while another process has it, and null where there can be none. */
async function tryLock({ meetingPlace, storeDir }: Engines, mayCreateStore: boolean): Promise<Lock | undefined | null> {
  try {
    if (!mayCreateStore && !existsSync(storeDir)) return null;
    return (await import('../../store/lock')).Lock.tryAcquire(meetingPlace.lock);
  } catch {
    return null;
  }
}

async function leavesUnwatched(shared: SharedEngine): Promise<boolean> {
  const variables = Object.fromEntries(Object.entries(process.env).filter(([name]) => PLACE_VARIABLE.test(name)));
  const environment: Environment = { homeDir: homedir(), variables, platform: process.platform, editorUserDirs: [] };
  return (await shared.ask((service) => service.watches(environment)))?.reply === false;
}
