// A file that the system lets go of when its process ends, where no /proc tells one process from a later one with its id.
import { closeSync, constants, openSync } from 'node:fs';
import { systemCodeOf } from '../core/envelope';
import { PRIVATE_FILE, removeIfPossible } from './files';

/** Node passes these on without naming them: libuv's UV_FS_O_EXLOCK, and BSD's O_EXLOCK. */
const FLAGS: Partial<Record<NodeJS.Platform, { hold: number; look: number }>> = {
  win32: { hold: 0x1000_0000, look: 0 },
  darwin: { hold: 0x20 | constants.O_NONBLOCK, look: 0x20 | constants.O_NONBLOCK },
};

/** Returns the way to take it down, or undefined where the file system does not keep others out. */
export function showSignOfLife(path: string): (() => void) | undefined {
  const flags = FLAGS[process.platform];
  if (!flags) return undefined;
  let descriptor: number | undefined;
  const takeDown = (): void => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
    removeIfPossible(path);
  };
  try {
    descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT | flags.hold, PRIVATE_FILE);
    if (isSignOfLifeShown(path)) return takeDown;
  } catch {
    // The process's id has to do.
  }
  takeDown();
  return undefined;
}

/** Undefined where it cannot be told. */
export function isSignOfLifeShown(path: string): boolean | undefined {
  const flags = FLAGS[process.platform];
  if (!flags) return undefined;
  try {
    closeSync(openSync(path, constants.O_RDONLY | flags.look));
    return false;
  } catch (error) {
    const code = systemCodeOf(error);
    return code === 'EBUSY' || code === 'EAGAIN' ? true : code === 'ENOENT' ? false : undefined;
  }
}
