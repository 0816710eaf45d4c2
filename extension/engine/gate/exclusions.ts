import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import type { Config } from '../../core/config';
import { RetraceError } from '../../core/envelope';
import { normalizePath, placeKeyOf, projectNameOf } from '../../core/projects';
import type { SessionFacts } from '../../core/sessions/session';
import type { ReadTurn } from '../../core/sessions/transcript';
import { worktreeLayoutOf } from '../../core/worktrees';
import { SOURCES } from '../../sources/sources';
import type { Catalog } from '../../store/catalog';
import type { ProjectRoot } from '../../store/shardTruth';
import { isLocal, repositoryAt } from '../scope/checkouts';
import { realPathOf } from '../scope/projectRoots';

/** How far below an excluded folder, and among how many, checkouts are looked for. */
const SEARCH = { depth: 2, folders: 2000 };

interface Rule {
  entry: string;
  /** The folder above the first wildcard. Absent for a name, which may stand anywhere. */
  base?: string;
  depth: number;
  matches: (folder: string) => boolean;
}

/** What the user has asked Retrace not to read. An excluded repository is excluded wherever it is checked out. */
export class Exclusions {
  /** Changes with the exclusions. */
  readonly stamp: string;
  private readonly sources: string[];
  private readonly rules: Rule[];
  private learnt?: Set<string>;

  constructor(
    config: Config,
    homeDir: string,
    private readonly catalog: Catalog,
  ) {
    this.sources = config['sources.exclude'];
    // A misspelt name would let in what it was meant to keep out.
    const unknown = this.sources.find((source) => !SOURCES.some(({ id }) => id === source));
    if (unknown !== undefined) {
      const known = SOURCES.map(({ id }) => id).join(', ');
      throw new RetraceError(
        'invalid-config',
        `sources.exclude names ${unknown}, which is no source. Known: ${known}.`,
      );
    }
    this.rules = config['projects.exclude'].map((entry) => ruleOf(entry, homeDir));
    this.stamp = digest(config['projects.exclude'].join('\0'));
  }

  get hasProjects(): boolean {
    return this.rules.length > 0;
  }

  hasSource(source: string): boolean {
    return this.sources.includes(source);
  }

  /** Undefined unless the session is excluded. Otherwise what that tells of other sessions, as hashes. */
  marksOf(session: Omit<SessionFacts, 'id'>, root: ProjectRoot): string[] | undefined {
    if (!this.hasProjects) return undefined;
    const own = this.ownMarksOf(session, root);
    for (const mark of own) this.marks.add(mark);
    if (own.length > 0) return own;
    const layout = root.isRoot ? undefined : worktreeLayoutOf(root.path);
    // Where a removed worktree tells only its repository's name, a doubt keeps it out.
    const mark = session.repository
      ? this.mark('repository', session.repository)
      : layout && this.mark('name', layout.name);
    return mark && this.marks.has(mark) ? [] : undefined;
  }

  /** Whether the turn was made in an excluded folder, or on a file in one. */
  hasTurn({ folder, files = [] }: ReadTurn): boolean {
    if (!this.hasProjects) return false;
    const folders = files
      .filter((file) => /^(?:[\\/]|[a-z]:)/i.test(file))
      .map((file) => file.replace(/[\\/][^\\/]*$/, ''));
    return [folder, ...folders].some((one) => one && this.rules.some(({ matches }) => matches(one)));
  }

  /** The entries that no folder on disk, and no session that was ever met, has matched. */
  unmatchedEntries(): string[] {
    return this.rules.map(({ entry }) => entry).filter((entry) => !this.marks.has(this.mark('entry', entry)));
  }

  /** Stands for a transcript that was passed over. It changes with the exclusions, so lifting one has it read. */
  aliasOf(path: string): string {
    return digest(`${path}\0${this.stamp}`);
  }

  private get marks(): Set<string> {
    if (this.learnt) return this.learnt;
    const { shards, positions } = this.catalog;
    return (this.learnt = new Set([
      ...[...positions.values()].flatMap(({ exclusionMarks = [] }) => exclusionMarks),
      ...shards.flatMap(({ project, parts }) => parts.flatMap((part) => this.ownMarksOf(part, project))),
      ...this.rules
        .flatMap(foldersOnDisk)
        .flatMap((path) =>
          this.ownMarksOf({ source: '', repository: repositoryAt(path) }, { path: normalizePath(path), isRoot: true }),
        ),
    ]));
  }

  private ownMarksOf({ cwd, hostFolder, repository }: Omit<SessionFacts, 'id'>, root: ProjectRoot): string[] {
    const top = [root.path, worktreeLayoutOf(root.path)?.folder];
    const hits = (folders: (string | undefined)[]): Rule[] =>
      this.rules.filter(({ matches }) => folders.some((folder) => folder !== undefined && matches(folder)));
    const marks = hits([...top, cwd, hostFolder]).map(({ entry }) => this.mark('entry', entry));
    // An excluded subfolder leaves the rest of its repository in.
    if (hits(top).length === 0) return marks;
    return [
      ...marks,
      this.mark('name', projectNameOf(root.path)),
      ...(repository ? [this.mark('repository', repository)] : []),
    ];
  }

  private mark(kind: 'entry' | 'repository' | 'name', value: string): string {
    return digest([this.stamp, kind, value.toLowerCase()].join('\0'));
  }
}

function ruleOf(entry: string, homeDir: string): Rule {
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
  };
}

/** The folders that the rule matches: each topmost one, and the checkouts a little below. */
function foldersOnDisk({ base, depth, matches }: Rule): string[] {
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

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
