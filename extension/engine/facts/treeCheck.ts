import { existsSync, readdirSync, readFileSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import type { TreeCheck } from '../../core/facts/factItem';
import type { Known } from '../../core/facts/knowledge';
import { isSharedFolder } from '../../core/projects';
import { withoutMarkedPart } from '../../core/team/markedPart';
import { branchAt, hasBranch } from '../scope/checkouts';

/** A tree that is larger is not searched to its end, and then no name counts as gone. */
const SEARCH = { files: 6000, bytes: 60e6, fileBytes: 1e6 };
const NOT_SOURCE = /^(?:\.(?!github$).*|node_modules|vendor|dist|build|out|target|venv|__pycache__|coverage)$/;
const MAX_REMEMBERED_NAMES = 5000;

/** By root and name: the file in which a search last found it. */
const lastFound = new Map<string, string>();

/** Holds each fact against its project's working tree. */
export function checkFacts(facts: Known[], rootOf: (project: string) => string | undefined): TreeCheck[] {
  const checks = facts.map((): TreeCheck => ({}));
  for (const project of new Set(facts.map(({ session }) => session.project))) {
    const root = rootOf(project);
    if (!root || isSharedFolder(root) || entriesOf(root).length === 0) continue;
    const own = [...facts.entries()].filter(([, { session }]) => session.project === project);
    const gone = goneFrom(
      root,
      own.map(([, fact]) => fact),
    );
    const branch = branchAt(root);
    for (const [index, [at, { row }]] of own.entries()) {
      if (gone[index].length === 0) continue;
      const isElsewhere = row.branch !== undefined && row.branch !== branch && hasBranch(root, row.branch);
      checks[at] = isElsewhere ? { otherBranch: row.branch } : { gone: gone[index] };
    }
  }
  return checks;
}

function goneFrom(root: string, facts: Known[]): string[][] {
  const texts = new Map<string, string>();
  const holds = (file: string | undefined, name: string): boolean =>
    file !== undefined && (texts.has(file) ? texts : texts.set(file, textOf(file))).get(file)!.includes(name);
  const expected = facts.map(({ row: { expects, text: learnt }, text }) => {
    // What the user has reworded may no longer speak of them.
    const isSpokenOf = (name: string): boolean => text === learnt || text.includes(name);
    const files = expects.files.filter(
      (file) => !file.split(/[\\/]/).includes('..') && isSpokenOf(file.split('/').at(-1) ?? file),
    );
    const places = (name: string): (string | undefined)[] => [
      ...files.map((file) => join(root, file)),
      lastFound.get(`${root}\n${name}`),
    ];
    return {
      files,
      names: expects.names.filter((name) => isSpokenOf(name) && !places(name).some((file) => holds(file, name))),
    };
  });
  const absent = absentFrom(root, new Set(expected.flatMap(({ names }) => names)));
  return expected.map(({ files, names }) => {
    const missing = files.filter((file) => !existsSync(join(root, file)));
    return [...(2 * missing.length >= files.length ? missing : []), ...names.filter((name) => absent.has(name))];
  });
}

/** A name may have moved to another file. */
function absentFrom(root: string, names: Set<string>): Set<string> {
  if (names.size === 0) return names;
  const pattern = new RegExp(
    [...names]
      .sort((a, b) => b.length - a.length)
      .map((name) => name.replace(/\W/g, '\\$&'))
      .join('|'),
    'g',
  );
  if (lastFound.size > MAX_REMEMBERED_NAMES) lastFound.clear();
  let [files, bytes] = [0, 0];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !NOT_SOURCE.test(entry.name)) folders.push(path);
      if (!entry.isFile()) continue;
      const text = textOf(path);
      for (const match of new Set(text.match(pattern)))
        for (const name of names)
          if (match.includes(name) && names.delete(name)) lastFound.set(`${root}\n${name}`, path);
      if (names.size === 0 || ++files > SEARCH.files || (bytes += text.length) > SEARCH.bytes) return new Set();
    }
  }
  return names;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function textOf(file: string): string {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= SEARCH.fileBytes ? withoutMarkedPart(readFileSync(file, 'latin1')) : '';
  } catch {
    return '';
  }
}
