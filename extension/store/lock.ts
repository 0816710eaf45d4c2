import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RetraceError, systemCodeOf } from '../core/envelope';
import { asWriteError, isHeldOpen, namesIn, PRIVATE_FILE, PRIVATE_FOLDER, removeIfPossible } from './files';
import { isOtherThanMarked, markOfFolder } from './folderIdentity';
import { isOfThisHost, isRunning, ownIdentity } from './processIdentity';
import { isSignOfLifeShown, showSignOfLife } from './signOfLife';

const POLL_MS = 15;
export const SILENT_WAIT_MS = 3000;
export const PATIENCE_MS = 120_000;
const CLAIM_PREFIX = 'claim.';
/** Ends the name of an owner that shows a sign of life. */
const SIGNED = '-signed';

/**
 * A lock is a folder holding one file, named for its owner. Renaming a folder onto one that is not empty fails, and
 * a dead owner's file is removed by its own name, so two processes that both find it dead cannot both win.
 * The file says where the lock was taken, since its owner will never release a copy of it.
 */
export class Lock {
  private constructor(
    private readonly path: string,
    private readonly owner: string,
    private readonly takeSignDown?: () => void,
  ) {}

  static tryAcquire(path: string): Lock | undefined {
    const folder = dirname(path);
    const owners = ownersOf(path);
    if (owners.some((owner) => isAlive(folder, owner) && !isHeldElsewhere(path, owner))) return undefined;
    for (const dead of owners) clearAway(folder, dead, join(path, dead));
    removeIfEmpty(path);

    const { owner, claim, takeSignDown } = makeClaim(folder);
    try {
      renameSync(claim, path);
    } catch (error) {
      removeIfPossible(claim);
      takeSignDown?.();
      // Windows answers EPERM to the loser of a race. The claim has just shown that the folder can be written.
      if (/^E(NOTEMPTY|EXIST|PERM)$/.test(systemCodeOf(error) ?? '') || isHeldOpen(error)) return undefined;
      throw asWriteError(error, dirname(folder));
    }
    for (const name of namesIn(folder).filter((one) => one.startsWith(CLAIM_PREFIX))) {
      const claimant = name.slice(CLAIM_PREFIX.length);
      if (!isAlive(folder, claimant)) clearAway(folder, claimant, join(folder, name));
    }
    return new Lock(path, owner, takeSignDown);
  }

  /** `tell` hears of a wait that is long enough to be noticed. */
  static async acquire(path: string, tell: (message: string) => void, signal?: AbortSignal): Promise<Lock> {
    for (let waitedMs = 0; waitedMs < PATIENCE_MS; waitedMs += POLL_MS) {
      const lock = Lock.tryAcquire(path);
      if (lock) return lock;
      if (waitedMs === SILENT_WAIT_MS) tell(`Waiting for ${holderOf(path)}, which is using the store.`);
      await sleep(POLL_MS, undefined, { signal });
    }
    throw stuckOn(path);
  }

  assertHeld(): void {
    if (existsSync(join(this.path, this.owner))) return;
    throw new RetraceError('store-busy', 'The lock on the store was taken away, so nothing was written. Try again.');
  }

  release(): void {
    this.takeSignDown?.();
    removeIfPossible(join(this.path, this.owner));
    removeIfEmpty(this.path);
  }
}

export function holderOf(path: string): string {
  const pid = ownersOf(path).at(0)?.split('-')[0];
  return `another Retrace process${pid ? ` (${pid})` : ''}`;
}

export function stuckOn(path: string): RetraceError {
  return new RetraceError(
    'store-busy',
    `Waited two minutes for ${holderOf(path)}. Try again, or if none is running on any machine, delete ${path}.`,
  );
}

function ownersOf(path: string): string[] {
  try {
    return readdirSync(path);
  } catch (error) {
    // On Windows, a folder that is being removed cannot be listed.
    return systemCodeOf(error) === 'ENOENT' || isHeldOpen(error) ? [] : namesIn(path);
  }
}

function makeClaim(folder: string): { owner: string; claim: string; takeSignDown?: () => void } {
  const name = `${ownIdentity()}-${randomBytes(4).toString('hex')}`;
  let takeSignDown: (() => void) | undefined;
  let claim: string | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    takeSignDown = showSignOfLife(join(folder, name + SIGNED));
    const owner = takeSignDown ? name + SIGNED : name;
    mkdirSync((claim = join(folder, CLAIM_PREFIX + owner)), { mode: PRIVATE_FOLDER });
    writeFileSync(join(claim, owner), markOfFolder(folder), { mode: PRIVATE_FILE });
    return { owner, claim, takeSignDown };
  } catch (error) {
    if (claim) removeIfPossible(claim);
    takeSignDown?.();
    throw asWriteError(error, dirname(folder));
  }
}

function isAlive(folder: string, owner: string): boolean {
  return (owner.endsWith(SIGNED) ? isSignOfLifeShown(join(folder, owner)) : undefined) ?? isRunning(owner);
}

function isHeldElsewhere(path: string, owner: string): boolean {
  try {
    // Another machine may know this very folder by another path.
    return isOfThisHost(owner) && isOtherThanMarked(dirname(path), readFileSync(join(path, owner), 'utf8'));
  } catch {
    return false;
  }
}

function clearAway(folder: string, deadOwner: string, path: string): void {
  if (deadOwner.endsWith(SIGNED)) removeIfPossible(join(folder, deadOwner));
  removeIfPossible(path);
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It is gone already, or another process has just taken it.
  }
}
