import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { normalizePath, placeKeyOf, projectNameOf } from '../../core/projects';
import { isLocal } from '../scope/checkouts';
import { realPathOf } from '../scope/projectRoots';

/** How far below an excluded folder, and among how many, checkouts are looked for. */
const SEARCH = { depth: 2, folders: 2000 };

/** One entry of `projects.exclude`. */
export interface Rule {
  entry: string;
  /** The folder above the first wildcard. Absent for a name, which may stand anywhere. */
  base?: string;
  depth: number;
  matches: (folder: string) => boolean;
  /** Whether an agent may have made this name of a matching folder's path: a slug, its last part, or its hash. */
  matchesName: (name: string) => boolean;
}

export function ruleOf(entry: string, homeDir: string): Rule {
  const path = normalizePath(entry.trim().replace(/^~(?=[\\/]|$)/, () => homeDir)).replaceAll('\\', '/');
  const isAbsolute = /^(?:\/|[a-z]:)/i.test(path);
  const [, base, rest] = /^(.*?)((?:\/[^/]*[*?].*)?)$/.exec(path) ?? ['', path, ''];
  const real = isLocal(base) ? normalizePath(realPathOf(base)) + rest : path;
  const spellings = isAbsolute
    ? [path, real].flatMap((one) => [one, placeKeyOf(one)])
    : [`**/${path.replace(/^\.\//, '')}`];
  // Brackets are more often part of a folder's name than a pattern.
  const patterns = spellings.map((spelling) => `${spelling.replace(/[()[\]{}!+@|]/g, '\\$&')}/**`);
  const isMatch = picomatch(patterns, { dot: true, nocase: true, windows: false });
  return {
    entry,
    base: isLocal(base) ? base : undefined,
    depth: rest.split('/').length - 1 + SEARCH.depth,
    matches: (folder) => isMatch(`${normalizePath(folder)}/_`) || isMatch(`${placeKeyOf(folder)}/_`),
    matchesName: (name) => [path, real].some((one) => mayBeNamed(one, isAbsolute, name)),
  };
}

/** A slug has a hyphen for any punctuation, so it cannot tell `shop/v2` from `shop-v2`. A doubt keeps it out. */
function mayBeNamed(pattern: string, isAbsolute: boolean, name: string): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d*?]+/g) ?? [];
  const slug = wordsOf(name).join('-');
  const expression = wordsOf(pattern).join('-').replace(/\*+/g, '.*').replaceAll('?', '.?');
  const nativeSpellings = [pattern, pattern.replaceAll('/', '\\')];
  return (
    (expression !== '' && new RegExp(`${isAbsolute ? '^' : '(?:^|-)'}${expression}(?:-|$)`).test(slug)) ||
    (slug !== '' && slug === wordsOf(projectNameOf(pattern)).join('-')) ||
    nativeSpellings.some((spelling) => createHash('sha256').update(spelling).digest('hex') === name)
  );
}

/** The folders that the rule matches: each topmost one, and the checkouts a little below. */
export function foldersOnDisk({ base, depth, matches }: Rule): string[] {
  const found: string[] = [];
  const queue = base ? [{ path: base, level: 0, isInside: false }] : [];
  for (const { path, level, isInside } of queue) {
    let names: string[];
    try {
      names = readdirSync(path, { withFileTypes: true }).flatMap((entry) =>
        entry.isDirectory() || entry.name === '.git' ? entry.name : [],
      );
    } catch {
      continue;
    }
    const [isMatch, isCheckout] = [matches(path), names.includes('.git')];
    if (isMatch && (isCheckout || !isInside)) found.push(path);
    if ((isMatch && isCheckout) || level === depth || queue.length > SEARCH.folders) continue;
    for (const name of names.filter((one) => !one.startsWith('.')))
      queue.push({ path: join(path, name), level: level + 1, isInside: isMatch });
  }
  return found;
}
