// What is left in a store for other processes travels with a copy of it, and must not count there.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { systemCodeOf } from '../core/envelope';
import { asObject, asString, parseJson } from '../core/json';

/** Whether two paths lead to one folder now, as through a link. Undefined where that cannot be told. */
export function isSameFolder(one: string, other: string): boolean | undefined {
  if (one === other) return true;
  try {
    const [first, second] = [one, other].map((path) => statSync(path, { bigint: true }));
    return first.dev === second.dev && first.ino === second.ino;
  } catch (error) {
    return /^ENO(?:ENT|TDIR)$/.test(systemCodeOf(error) ?? '') ? false : undefined;
  }
}

/** Its time of birth tells a folder from a copy that takes its place. An inode's number would not: those are reused. */
export function markOfFolder(folder: string): string {
  const { birthtimeNs, ctimeNs } = statSync(folder, { bigint: true });
  // Where the system keeps none, Node gives 0 or the time of the last change.
  const born = birthtimeNs > 0n && birthtimeNs !== ctimeNs ? String(birthtimeNs) : undefined;
  return JSON.stringify({ path: resolve(folder), born });
}

/** True only for certain: the folder is a copy of the marked one, or has been moved from where that was. */
export function isOtherThanMarked(folder: string, mark: string): boolean {
  const fields = asObject(parseJson(mark));
  const [path, born] = [asString(fields.path), asString(fields.born)];
  if (path === undefined) return false;
  if (isSameFolder(path, folder) === false) return true;
  return born !== undefined && born !== String(statSync(folder, { bigint: true }).birthtimeNs);
}
