// Reading and writing the files of other programs, which may be links into someone's dotfiles.
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { PRIVATE_FOLDER, replaceFile } from '../../store/files';
import { realPathOf } from '../scope/projectRoots';

const MOST_LINKS = 40;

/** Undefined for no file. */
export function textIn(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (!stats.isFile()) throw new Error('it is not a file');
  const bytes = readFileSync(file);
  const text = bytes.toString();
  if (bytes.includes(0) || !Buffer.from(text).equals(bytes)) throw new Error('it is not UTF-8 text');
  return text;
}

/** Where a link leads, whether or not a file is there yet. Any other path is its own target. */
export function targetOf(file: string): string {
  let target = file;
  for (let links = 0; links < MOST_LINKS && isLink(target); links++)
    target = resolve(realPathOf(dirname(target)), readlinkSync(target));
  return target;
}

/** For a file that is not there: the topmost folder that has to be made for it, or else the file. */
export function firstToMake(file: string): string {
  let first = file;
  while (!existsSync(dirname(first))) first = dirname(first);
  const target = targetOf(first);
  // The missing folder may be a drive or a repository that has yet to come.
  if (target !== first && (first !== file || !existsSync(dirname(target))))
    throw new Error(`${first} is a link to ${target}, and that folder is not there`);
  return target;
}

export function checkReplaceable(file: string): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && stats.nlink > 1) throw new Error('it has a hard link, which a change would break');
  try {
    if (stats) accessSync(file, constants.W_OK);
  } catch {
    throw new Error('it is read-only');
  }
}

/** `from` is what the file must still hold. */
export function writeSettings(file: string, from: string | undefined, to: string): void {
  const target = targetOf(file);
  mkdirSync(dirname(target), { recursive: true, mode: PRIVATE_FOLDER });
  const beforeRename = (temporary: string): void => {
    if (textIn(file) !== from) throw new Error('its agent changed it just now');
    if (from !== undefined) chmodSync(temporary, statSync(target).mode);
  };
  replaceFile(target, to, { durable: true, beforeRename, explain: (error) => error });
}

/** With the folders that were made for it, up to `made`. */
export function removeSettings(file: string, made: string | undefined): void {
  rmSync(made === targetOf(file) ? made : file);
  try {
    for (let at = dirname(file); made && at.startsWith(made); at = dirname(at)) rmdirSync(at);
  } catch {
    // The agent has put something of its own there.
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}
