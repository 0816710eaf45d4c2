import * as z from 'zod';
import { isoTime } from '../../core/time/dates';
import { passesFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import { DAMAGE_WARNING } from '../../store/catalog';
import { FILTERS, PROJECT_SCOPE, resolveFilter, resolveScope } from '../scope/scope';
import { defineOperation } from './operation';
import type { Counts } from '../../core/records/counts';
import { DECISION_KINDS } from '../../core/records/kinds';

export interface ProjectEntry {
  path: string;
  name: string;
  sessions: number;
  chunks: number;
  lastActiveAt: string;
  /** The folders whose history was merged into it. */
  mergedFrom: string[];
}

export interface SessionEntry {
  id: string;
  source: string;
  project: string;
  title: string;
  startedAt: string;
  endedAt: string;
  agent: string;
  branch?: string;
  parentId?: string;
  turns: number;
  chars: number;
  chunks: number;
}

export interface Stats {
  sessions: number;
  chunks: number;
  pendingEmbeddings: number;
  bytes: number;
  subagents: number;
  projects: number;
  store: string;
  /** By kind. */
  records: Counts;
}

export const projects = defineOperation({
  description: 'List the projects in memory, the most recently active first.',
  input: z.strictObject({}),
  run: (engine) =>
    engine.read((inventory): { projects: ProjectEntry[] } => {
      const { mainSessions } = inventory;
      const entries = inventory.projects.map(({ path, name, shards }) => {
        const own = mainSessions.filter(({ project }) => project === path);
        const chunks = shards.reduce((sum, shard) => sum + shard.chunkCount, 0);
        const lastActiveAt = isoTime(own.reduce((latest, { endedAtMs }) => Math.max(latest, endedAtMs), 0));
        const merges = [...inventory.recordsOf('merge').values()];
        const mergedFrom = merges
          .map(({ from }) => from)
          .filter((from) => inventory.homeOf({ path: from, isRoot: true }) === path);
        return { path, name, sessions: own.length, chunks, lastActiveAt, mergedFrom };
      });
      return {
        projects: entries
          .filter((entry) => entry.sessions > 0)
          .sort((a, b) => b.lastActiveAt.localeCompare(a.lastActiveAt)),
      };
    }),
});

export const sessions = defineOperation({
  description: 'List the sessions in memory, the latest first.',
  input: z.strictObject({
    ...PROJECT_SCOPE,
    ...FILTERS,
    subagents: z.boolean().default(false).describe('List subagents too.'),
    limit: z.int().min(1).optional().describe('The most sessions to list.'),
  }),
  async run(engine, input, caller): Promise<{ sessions: SessionEntry[]; total: number; warnings: string[] }> {
    const filter = await resolveFilter(input, Date.now());
    return engine.read((inventory) => {
      const scope = resolveScope(inventory, input, caller, engine.environment.homeDir);
      const paths = new Set(scope.projects.map(({ path }) => path));
      const listed = input.subagents || input.agent ? [...inventory.sessions.values()] : inventory.mainSessions;
      const matching = listed
        .filter((session) => paths.has(session.project) && passesFilter(session, filter))
        .sort((a, b) => b.endedAtMs - a.endedAtMs || a.id.localeCompare(b.id));
      const warnings = [inventory.catalog.damaged.length > 0 ? DAMAGE_WARNING : '', scope.whyEmpty ?? ''].filter(
        Boolean,
      );
      return { sessions: matching.slice(0, input.limit).map(sessionEntryOf), total: matching.length, warnings };
    });
  },
});

export const stats = defineOperation({
  description: 'Count what the store holds.',
  input: z.strictObject({}),
  run: (engine) =>
    engine.read((inventory): Stats => {
      const shards = inventory.confinement
        ? inventory.projects.flatMap((project) => project.shards)
        : inventory.catalog.shards;
      const total = (field: 'chunkCount' | 'pendingVectors' | 'bytes'): number =>
        shards.reduce((sum, shard) => sum + shard[field], 0);
      const mainCount = inventory.mainSessions.length;
      return {
        sessions: mainCount,
        chunks: total('chunkCount'),
        pendingEmbeddings: total('pendingVectors'),
        bytes: total('bytes'),
        subagents: inventory.sessions.size - mainCount,
        projects: inventory.projects.length,
        store: engine.storeDir,
        records: {
          session: inventory.sessions.size,
          turn: [...inventory.sessions.values()].reduce((sum, { turnCount }) => sum + turnCount, 0),
          ...Object.fromEntries(DECISION_KINDS.map((kind) => [kind, inventory.recordsOf(kind).size])),
        },
      };
    }),
});

export function sessionEntryOf(session: SessionInfo): SessionEntry {
  const { id, source, project, title, actor: agent, branch, parentId } = session;
  const [startedAt, endedAt] = [session.startedAtMs, session.endedAtMs].map(isoTime);
  return {
    id,
    source,
    project,
    title,
    startedAt,
    endedAt,
    agent,
    branch,
    parentId,
    turns: session.turnCount,
    chars: session.chars,
    chunks: session.chunkCount,
  };
}
