import { projectKeyOf, projectNameOf } from '../../core/projects';
import { passesFilter, sessionInfoOf, type SessionFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import type { Catalog } from '../../store/catalog';
import type { Decisions } from '../../store/decisions';
import type { ShardSummary } from '../../store/shardSummary';
import { repositoryAt } from '../scope/checkouts';
import type { FoundRoot } from '../scope/projectRoots';
import { ProjectMap } from './projectMap';

export interface Project {
  path: string;
  name: string;
  shards: ShardSummary[];
}

export interface Confinement {
  /** A folder, or a project's name. Absent for every project. */
  project?: string;
  filter?: SessionFilter;
}

/** The catalog as users see it: projects, into which subfolders, worktrees and other checkouts are folded, and whole sessions. */
export class Inventory {
  readonly projects: Project[];
  readonly map: ProjectMap;
  private readonly byKey = new Map<string, Project>();
  private sessionsById?: Map<string, SessionInfo>;

  constructor(
    readonly catalog: Catalog,
    readonly decisions: Decisions,
    /** What is outside it is not there: no operation can list it, open it or name it in an error. */
    readonly confinement?: Confinement,
  ) {
    this.map = new ProjectMap(catalog.shards, [...decisions.of('merge').values()], [...decisions.of('note').values()]);
    for (const shard of catalog.shards) {
      if (shard.parts.every(({ turnCount }) => turnCount === 0)) continue;
      const path = this.homeOf(shard.project);
      if (!this.reaches(path)) continue;
      const project = this.byKey.get(projectKeyOf(path)) ?? { path, name: projectNameOf(path), shards: [] };
      project.shards.push(shard);
      this.byKey.set(projectKeyOf(path), project);
    }
    this.projects = [...this.byKey.values()];
  }

  get sessions(): ReadonlyMap<string, SessionInfo> {
    this.sessionsById ??= new Map(
      Array.from(this.catalog.sessions, ([id, parts]) => {
        const summaries = parts.map(({ summary }) => summary);
        return [id, sessionInfoOf(summaries, this.homeOf(parts[0].shard.project))] as const;
      }).filter(
        ([, session]) =>
          session.turnCount > 0 &&
          this.reaches(session.project) &&
          passesFilter(session, this.confinement?.filter ?? {}) &&
          // Its title would quote a turn from before the period.
          this.reachesTime(session.startedAtMs),
      ),
    );
    return this.sessionsById;
  }

  /** Sessions that stand alone in a list: all but the subagents of a session that is stored. */
  get mainSessions(): SessionInfo[] {
    return [...this.sessions.values()].filter(({ parentId }) => !parentId || !this.sessions.has(parentId));
  }

  /** The session, then its subagents and theirs. */
  familyOf(session: SessionInfo): SessionInfo[] {
    const family = new Set([session]);
    for (const member of family) {
      for (const other of this.sessions.values()) if (other.parentId === member.id) family.add(other);
    }
    return [...family];
  }

  hasSessionsFrom(folder: string): boolean {
    return this.map.has(folder);
  }

  reaches(projectPath: string): boolean {
    const only = this.confinement?.project;
    return only === undefined || projectKeyOf(only) === projectKeyOf(projectPath);
  }

  reachesTime(timeMs: number): boolean {
    const { sinceMs = -Infinity, untilMs = Infinity } = this.confinement?.filter ?? {};
    return timeMs >= sinceMs && timeMs <= untilMs;
  }

  /** The filter, and no more than the confinement allows. */
  narrowed(filter: SessionFilter): SessionFilter {
    const outer = this.confinement?.filter ?? {};
    if (Object.values(outer).every((bound) => bound === undefined)) return filter;
    return {
      ...filter,
      sinceMs: Math.max(filter.sinceMs ?? -Infinity, outer.sinceMs ?? -Infinity),
      untilMs: Math.min(filter.untilMs ?? Infinity, outer.untilMs ?? Infinity),
      sessionIds: filter.sessionIds ?? new Set(this.sessions.keys()),
    };
  }

  /** As its sessions state it, else as its checkout does. */
  repositoryOf(projectPath: string): string | undefined {
    return this.map.repositoryOf(projectPath) ?? repositoryAt(projectPath);
  }

  projectAt(root: FoundRoot): Project | undefined {
    return this.byKey.get(projectKeyOf(this.homeOf(root)));
  }

  /** The path of the project that a folder counts as. */
  homeOf(folder: FoundRoot): string {
    return this.map.homeOf(folder);
  }
}
