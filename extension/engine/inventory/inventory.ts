import { projectKeyOf, projectNameOf } from '../../core/projects';
import { passesFilter, sessionInfoOf, type SessionFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import type { Catalog } from '../../store/catalog';
import type { Decisions } from '../../store/decisions';
import type { ShardSummary } from '../../store/shardSummary';
import { repositoryAt } from '../scope/checkouts';
import type { FoundRoot } from '../scope/projectRoots';
import { ProjectMap } from './projectMap';
import { rowOf, type Decision, type DecisionKind } from '../../core/records/kinds';
import type { Turn } from '../../core/sessions/session';
import type { Exclusions } from '../gate/exclusions';

export interface Project {
  path: string;
  name: string;
  shards: ShardSummary[];
}

export interface Confinement {
  /** A folder, or a project's name. Absent for every project. */
  project?: string;
  filter?: SessionFilter;
  /** The owner chose it, with a command's flags, so nothing within it is withheld. */
  isOwners?: boolean;
}

/** The catalog as users see it: projects, into which subfolders, worktrees and other checkouts are folded, and whole sessions. */
export class Inventory {
  readonly projects: Project[];
  readonly map: ProjectMap;
  private readonly byKey = new Map<string, Project>();
  private sessionsById?: Map<string, SessionInfo>;
  private partlyWithheldIds?: Set<string>;
  private readonly excludedProjects = new Map<string, boolean>();

  constructor(
    readonly catalog: Catalog,
    readonly decisions: Decisions,
    /** What is outside it is not there: no operation can list it, open it or name it in an error. */
    readonly confinement?: Confinement,
    /** Set for an agent or a model, from which all that they cover is withheld. */
    private readonly exclusions?: Exclusions,
  ) {
    this.map = new ProjectMap(catalog.shards, [...decisions.of('merge').values()], [...decisions.of('note').values()]);
    for (const shard of catalog.shards) {
      if (shard.parts.every((part) => part.turnCount === 0 || exclusions?.hasSession(part, shard.project))) continue;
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
        ([id, session]) =>
          session.turnCount > 0 &&
          !this.withholdsSession(id) &&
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
    return (only === undefined || projectKeyOf(only) === projectKeyOf(projectPath)) && !this.withholds(projectPath);
  }

  reachesTurn(turn: Turn): boolean {
    return this.reachesTime(turn.timeMs) && !this.exclusions?.hasTurn(turn);
  }

  /** False if some of the session's turns may be out of reach. */
  seesAllOf({ id, endedAtMs }: Pick<SessionInfo, 'id' | 'endedAtMs'>): boolean {
    return this.reachesTime(endedAtMs) && !this.partlyWithheld.has(id);
  }

  /** Those of every project, and of the projects in reach. */
  recordsOf<Kind extends DecisionKind>(kind: Kind): ReadonlyMap<string, Decision<Kind>> {
    const all = this.decisions.of(kind);
    if (!this.confinement) return all;
    const isInReach = (value: Decision<Kind>): boolean =>
      !this.exclusions?.hasRecord({ kind, value }) &&
      rowOf(kind)
        .placeOf(value)
        .projects.every(({ path }) => this.reaches(this.homeOf({ path, isRoot: false })));
    return new Map([...all].filter(([, value]) => isInReach(value)));
  }

  reachesTime(timeMs: number): boolean {
    const { sinceMs = -Infinity, untilMs = Infinity } = this.confinement?.filter ?? {};
    return timeMs >= sinceMs && timeMs <= untilMs;
  }

  /** The filter, and no more than the confinement allows. */
  narrowed(filter: SessionFilter): SessionFilter {
    const outer = this.confinement?.filter ?? {};
    const { exclusions, partlyWithheld: sessionIds } = this;
    if (!exclusions && Object.values(outer).every((bound) => bound === undefined)) return filter;
    return {
      ...filter,
      sinceMs: Math.max(filter.sinceMs ?? -Infinity, outer.sinceMs ?? -Infinity),
      untilMs: Math.min(filter.untilMs ?? Infinity, outer.untilMs ?? Infinity),
      sessionIds: filter.sessionIds ?? new Set(this.sessions.keys()),
      withheld: exclusions && { sessionIds, hasTurn: (turn) => exclusions.hasTurn(turn) },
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

  private withholds(projectPath: string): boolean {
    if (!this.exclusions || projectPath === '') return false;
    const isExcluded = this.excludedProjects.get(projectPath) ?? this.exclusions.hasProject(projectPath);
    this.excludedProjects.set(projectPath, isExcluded);
    return isExcluded;
  }

  private withholdsSession(id: string): boolean {
    const parts = (this.exclusions && this.catalog.sessions.get(id)) ?? [];
    return parts.some(({ summary, shard }) => this.exclusions?.hasSession(summary, shard.project));
  }

  /** The sessions that worked in a folder that has been excluded since, or on a file there. */
  private get partlyWithheld(): Set<string> {
    const { exclusions, catalog } = this;
    return (this.partlyWithheldIds ??= new Set(
      (exclusions?.hasProjects ? catalog.shards : [])
        .flatMap(({ parts }) => parts)
        .flatMap(({ id, folders }) => (folders.some((folder) => exclusions?.hasFolder(folder)) ? id : [])),
    ));
  }
}
