import { createHash } from 'node:crypto';
import type { Config } from '../../core/config';
import { RetraceError } from '../../core/envelope';
import { foldersOf, normalizePath, projectNameOf } from '../../core/projects';
import type { SessionFacts } from '../../core/sessions/session';
import type { ReadTurn } from '../../core/sessions/transcript';
import { worktreeLayoutOf } from '../../core/worktrees';
import { SOURCES } from '../../sources/sources';
import type { Catalog } from '../../store/catalog';
import type { ProjectRoot } from '../../store/shardTruth';
import { repositoryAt } from '../scope/checkouts';
import { KINDS, rowOf, type StoredRecord } from '../../core/records/kinds';
import type { Place } from '../../core/records/recordKind';
import type { ProjectMap } from '../inventory/projectMap';
import { foldersOnDisk, ruleOf, type Rule } from './exclusionRule';

type Whereabouts = Omit<SessionFacts, 'id'>;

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
    private readonly inventory: { catalog: Catalog; map: ProjectMap },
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

  get isEmpty(): boolean {
    return !this.hasProjects && this.sources.length === 0;
  }

  hasSession(session: Whereabouts, root: ProjectRoot): boolean {
    return this.hasSource(session.source) || this.marksOf(session, root) !== undefined;
  }

  hasProject(path: string, repository = this.inventory.map.repositoryOf(path)): boolean {
    return this.hasSession({ source: '', repository }, { path, isRoot: true });
  }

  /** By its projects, its files, and the stored sessions that it quotes. */
  hasRecord({ kind, value }: Omit<StoredRecord, 'id'>): boolean {
    if (this.isEmpty) return false;
    const row = rowOf(kind);
    const { projects, files } = row.placeOf(value);
    const quoted = row.quotesOf(value).flatMap(({ sessionId }) => this.inventory.catalog.sessions.get(sessionId) ?? []);
    return (
      this.hasPlace({ projects: [], files }) ||
      projects.some(({ path, repository }) => this.hasProject(path, repository)) ||
      quoted.some(({ summary, shard }) => this.hasSession(summary, shard.project))
    );
  }

  /** Undefined unless the session's project is excluded. Otherwise what that tells of other sessions, as hashes. */
  marksOf(session: Whereabouts, root: ProjectRoot): string[] | undefined {
    if (!this.hasProjects) return undefined;
    const home = { path: this.inventory.map.homeOf(root), isRoot: true };
    return this.marksAt(session, root) ?? (home.path === root.path ? undefined : this.marksAt(session, home));
  }

  /** For a transcript that states no folder: by the name that its agent made of the folder's path. */
  marksOfFolderName(name: string): string[] | undefined {
    const marks = this.rules.filter((rule) => rule.matchesName(name)).map(({ entry }) => this.mark('entry', entry));
    return marks.length > 0 ? marks : undefined;
  }

  /** Whether the turn was made in an excluded folder, or on a file in one. */
  hasTurn(turn: Omit<ReadTurn, 'text'>): boolean {
    return this.hasProjects && this.hasPlace(KINDS.turn.placeOf({ text: '', ...turn }));
  }

  hasFolder(folder: string): boolean {
    return folder !== '' && this.rules.some(({ matches }) => matches(folder));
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
    const { shards, positions } = this.inventory.catalog;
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

  private marksAt(session: Whereabouts, root: ProjectRoot): string[] | undefined {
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

  private hasPlace({ projects, files }: Place): boolean {
    return [...projects.map(({ path }) => path), ...foldersOf(files)].some((folder) => this.hasFolder(folder));
  }

  private ownMarksOf(session: Whereabouts, root: ProjectRoot): string[] {
    const { repository } = session;
    const folders = KINDS.session.placeOf({ ...session, id: '' }).projects.map(({ path }) => path);
    const top = [root.path, worktreeLayoutOf(root.path)?.folder];
    const hits = (folders: (string | undefined)[]): Rule[] =>
      this.rules.filter(({ matches }) => folders.some((folder) => folder !== undefined && matches(folder)));
    const marks = hits([...top, ...folders]).map(({ entry }) => this.mark('entry', entry));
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

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
