import {
  closeSync,
  fstatSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, RetraceError, systemCodeOf } from '../core/envelope';
import { answersSignal } from './processIdentity';

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;
const TEMPORARY_SUFFIX = '.tmp';

/** Coarser than any file system's clock. */
const SETTLED_MS = 2500;
const ATTEMPTS = 200;
const RETRY_MS = 50;

interface ReplaceOptions {
  /** False for a file that can be made again, which need not survive a power cut. */
  durable: boolean;
  /** Runs once the new bytes are safe, and may throw to keep the old ones. */
  beforeRename?(temporary: string): void;
  /** For a file outside the store, to which the usual advice does not apply. */
  explain?: (error: unknown) => unknown;
}

/** Whenever the process dies, the file holds either all of the old bytes or all of the new. */
export function replaceFile(path: string, bytes: Uint8Array | string, options: ReplaceOptions): void {
  const temporary = `${path}.${process.pid}${TEMPORARY_SUFFIX}`;
  try {
    const descriptor = openSync(temporary, 'w', PRIVATE_FILE);
    try {
      writeFileSync(descriptor, bytes);
      if (options.durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    options.beforeRename?.(temporary);
    renamePatiently(temporary, path);
    if (options.durable) syncFolder(dirname(path));
  } catch (error) {
    removeIfPossible(temporary);
    throw (options.explain ?? asWriteError)(error, path);
  }
}

/** Removes what `replaceFile` left beside this file in a process that was killed. */
export function removeLeftoversOf(path: string): void {
  try {
    for (const name of readdirSync(dirname(path))) {
      const [, owner, pid] = /^(.*)\.([1-9]\d{0,6})\.tmp$/.exec(name) ?? [];
      if (owner === basename(path) && !answersSignal(Number(pid))) rmSync(join(dirname(path), name));
    }
  } catch {
    // There is no such folder, or the next look clears it.
  }
}

export function asWriteError(error: unknown, path: string): unknown {
  if (error instanceof RetraceError) return error;
  const code = systemCodeOf(error);
  const advice =
    code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG'
      ? 'the disk is full. Free some space and try again'
      : code === 'EACCES' || code === 'EPERM' || code === 'EROFS'
        ? 'the folder is read-only for you. Make it writable, or choose another with --store or RETRACE_HOME'
        : `${messageOf(error)}. Check the folder, or choose another with --store or RETRACE_HOME`;
  return new RetraceError('store-unwritable', `Cannot write ${path}: ${advice}. What was stored before is intact.`);
}

/** Changes whenever the file is replaced. Undefined when there is no file. */
export function stampOf(path: string): string | undefined {
  const stats = unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
  return stats && stampOfStats(stats);
}

/** When a folder last changed, if that is so long ago that a further change could not fall in the same tick. */
export function settledStampOf(folder: string): number | undefined {
  const changedAtMs = unlessMissing(() => statSync(folder, { throwIfNoEntry: false }))?.mtimeMs;
  return changedAtMs !== undefined && Date.now() - changedAtMs > SETTLED_MS ? changedAtMs : undefined;
}

export function openStamped(path: string): { descriptor: number; stamp: string; size: number } | undefined {
  const descriptor = unlessMissing(() => openSync(path, 'r'));
  if (descriptor === undefined) return undefined;
  const stats = fstatSync(descriptor);
  return { descriptor, stamp: stampOfStats(stats), size: stats.size };
}

export function readBytes(path: string): Buffer | undefined {
  return unlessMissing(() => readFileSync(path));
}

export function readText(path: string): string | undefined {
  return unlessMissing(() => readFileSync(path, 'utf8'));
}

export function namesIn(folder: string): string[] {
  return unlessMissing(() => readdirSync(folder))?.sort() ?? [];
}

export function removeIfPossible(path: string): void {
  try {
    rmSync(path, { force: true, recursive: true });
  } catch {
    // The next writer clears what is left.
  }
}

export function renamePatiently(from: string, to: string): void {
  patiently(to, () => renameSync(from, to));
}

export function removePatiently(path: string): void {
  patiently(path, () => rmSync(path, { force: true }));
}

/** Windows refuses to replace or remove a file for as long as a reader or a virus scanner has it open. */
export function isHeldOpen(error: unknown): boolean {
  return process.platform === 'win32' && /^E(PERM|ACCES|BUSY)$/.test(systemCodeOf(error) ?? '');
}

function patiently(path: string, change: () => void): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return change();
    } catch (error) {
      if (!isHeldOpen(error)) throw error;
      if (attempt === ATTEMPTS) {
        throw new RetraceError(
          'store-busy',
          `Windows will not let ${path} be changed. Another program, such as a virus scanner or a backup, probably has it open. Close that and try again. What was stored before is intact.`,
        );
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

function unlessMissing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw new RetraceError(
      'store-unreadable',
      `Cannot read the store: ${messageOf(error)}. Check that it is a folder of yours, or choose another with --store or RETRACE_HOME.`,
    );
  }
}

function stampOfStats({ size, mtimeMs, ino }: Stats): string {
  return `${size}:${mtimeMs}:${ino}`;
}

function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Windows and some network file systems cannot sync a folder; the rename has been made all the same.
  }
}
