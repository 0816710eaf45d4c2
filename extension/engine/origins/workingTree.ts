import { existsSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Passage } from '../../core/indexing/corpus';
import { keyOf } from '../../core/origins/lineKeys';
import { stalenessOf, type ReadFileKey, type Staleness } from '../../core/origins/staleness';
import { decodeText } from '../../core/text/decodeText';
import type { Inventory } from '../inventory/inventory';
import { isLocal } from '../scope/checkouts';
import { checkoutAround, projectRootOf } from '../scope/projectRoots';

const MAX_FILE_BYTES = 1_000_000;
const MAX_REMEMBERED_FILES = 100;

const remembered = new Map<string, { stamp: string; key: string }>();

/** For a project: the checkout around `folder` if that is one of its own, and else its usual place, if that is there. */
export function checkoutsOf(
  inventory: Inventory,
  folder: string | undefined,
  homeDir: string,
): (project: string) => string | undefined {
  const roots = new Map<string, string | undefined>();
  const rootOf = (project: string): string | undefined => {
    const checkout = folder && isLocal(folder) ? checkoutAround(folder, homeDir) : undefined;
    if (checkout && inventory.homeOf(projectRootOf(checkout, homeDir)) === project) return checkout;
    return isLocal(project) && existsSync(project) ? project : undefined;
  };
  return (project) => (roots.has(project) ? roots : roots.set(project, rootOf(project))).get(project);
}

export function workingTreeOf(...place: Parameters<typeof checkoutsOf>): ReadFileKey {
  const rootOf = checkoutsOf(...place);
  return (project, path) => {
    const root = rootOf(project);
    // A transcript can name any file, and only those of the project are looked at.
    return root && !isAbsolute(path) && !/^[a-z]:|^~|(?:^|[\\/])\.\.(?:[\\/]|$)/i.test(path)
      ? fileKeyAt(join(root, path))
      : undefined;
  };
}

export function stalenessIn(...place: Parameters<typeof workingTreeOf>): (passage: Passage) => Staleness | undefined {
  const read = workingTreeOf(...place);
  return (passage) => stalenessOf(passage, read);
}

function fileKeyAt(file: string): ReturnType<ReadFileKey> {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return null;
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES || file.endsWith('.ipynb')) return undefined;
    const stamp = `${stats.size}:${stats.mtimeMs}:${stats.ino}`;
    if (remembered.size > MAX_REMEMBERED_FILES) remembered.clear();
    if (remembered.get(file)?.stamp !== stamp)
      remembered.set(file, { stamp, key: keyOf(decodeText(readFileSync(file))) });
    return remembered.get(file)?.key;
  } catch {
    return undefined;
  }
}
