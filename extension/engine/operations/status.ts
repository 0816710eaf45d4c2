import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { Config } from '../../core/config';
import type { Problem } from '../../core/sessions/transcript';
import { AGENT_IDS, AGENTS } from '../../core/sessions/agents';
import { isoTime } from '../../core/time/dates';
import { usualPlaces } from '../../sources/finding/discovery';
import { readActivity } from '../../store/activityLog';
import { namesIn } from '../../store/files';
import { readHookFailures } from '../../store/hookFailures';
import type { Health } from '../connect/health';
import { spentToday } from '../facts/saveReply';
import type { Inventory } from '../inventory/inventory';
import { recentFailuresOf, type HookFailures } from '../hooks/failures';
import { misreadingsOf, type Misreading } from '../ingest/misreadings';
import { settingProblemsOf } from '../ingest/settingProblems';
import { addedFolders, discover } from '../ingest/readNew';
import { DAMAGE_WARNING } from '../../store/catalog';
import { syncReportOf, type SyncReport } from '../sync/report';
import { stats, type Stats } from './listings';
import { defineOperation } from './operation';

/** The fields of `Health` are absent for an agent that Retrace does not set up. */
export interface SourceStatus extends Misreading, Partial<Health> {
  id: string;
  label: string;
  isExcluded: boolean;
  /** Those of its usual places that exist. */
  places: string[];
  /** On disk now. */
  transcripts: number;
  /** In memory, whether or not their transcripts are still there. */
  sessions: number;
  hookFailures?: HookFailures;
  /** When it last started a session with the hooks, was given something, or called a tool. */
  lastUsedAt?: string;
}

/** What learning has spent on this machine, in tokens sent and received. */
interface LearningStatus {
  /** It is turned on, and has a command to run. */
  isAutomatic: boolean;
  todayTokens: number;
  /** Where automatic learning stops for the day. */
  dailyTokens: number;
  totalTokens: number;
  requests: number;
  /** The sessions whose last request failed, the latest failure first. */
  failed: { sessionId: string; title: string; failedAt: string }[];
}

export interface Status extends Stats {
  sources: SourceStatus[];
  /** Read besides, or in place of, the usual places. */
  folders: string[];
  problems: Problem[];
  /** The default budget. */
  budget: number;
  incognito: boolean;
  learning: LearningStatus;
  /** Absent while sync is off. */
  sync?: SyncReport;
}

export const status = defineOperation({
  description: 'Tell what was found for each agent, what is stored, and what could not be read.',
  input: z.strictObject({}),
  async run(engine, _input, caller): Promise<Status> {
    const config = engine.config();
    const { onlyPaths } = engine.options;
    const found = await discover(engine, []);
    const totals = await stats.run(engine, {}, caller);
    const places = onlyPaths ? [] : usualPlaces(engine.environment).filter(({ path }) => existsSync(path));
    const health = onlyPaths ? {} : await (await import('../connect/health')).healthOf(engine);
    return engine.read((inventory, store) => {
      const { mainSessions, catalog } = inventory;
      const { layout } = store;
      const uses = readActivity(layout).filter(({ isMissed }) => !isMissed);
      const hookFailures = readHookFailures(layout);
      const lastUses = new Map(uses.map(({ source, atMs }) => [source, isoTime(atMs)]));
      const sources = AGENT_IDS.map((id) => ({
        id,
        label: AGENTS[id].label,
        isExcluded: config['sources.exclude'].includes(id),
        places: places.filter(({ source }) => source === id).map(({ path }) => path),
        transcripts: found.files.filter(({ source }) => source === id).length,
        sessions: mainSessions.filter(({ source }) => source === id).length,
        ...health[id],
        hookFailures: recentFailuresOf(id, hookFailures),
        lastUsedAt: lastUses.get(id),
        ...misreadingsOf(id, catalog.positions.values()),
      }));
      const sync = syncReportOf(engine);
      const problems = [
        ...sources.flatMap((source) => connectionProblemsOf(source, layout.hookFailures)),
        ...(sync?.problems ?? []),
        ...sources.flatMap(({ label, places: [file = label], misreading }) =>
          misreading ? { file, message: misreading } : [],
        ),
        ...settingProblemsOf(engine, store),
        ...catalog.damaged.map(({ name }) => ({ file: join(layout.shards, name), message: DAMAGE_WARNING })),
        ...namesIn(layout.damaged).map((name) => ({
          file: join(layout.damaged, name),
          message: 'This damaged file was set aside. It is yours to delete.',
        })),
        ...found.problems,
        ...found.files.flatMap(({ path }) => engine.unreadFiles.get(path) ?? []),
        ...[...catalog.positions.values()].flatMap(({ path, problems }) =>
          problems.map((message) => ({ file: path, message })),
        ),
      ];
      return {
        ...totals,
        sources,
        folders: onlyPaths ?? addedFolders(engine),
        problems,
        budget: config.budget,
        incognito: config.incognito,
        learning: learningStatusOf(inventory, config),
        sync,
      };
    });
  },
});

function learningStatusOf(inventory: Inventory, config: Config): LearningStatus {
  const days = [...inventory.decisions.of('spent').values()];
  const failed = [...inventory.decisions.of('learnt').values()].flatMap(({ sessionId, failedAtMs }) => {
    const session = inventory.sessions.get(sessionId);
    return session && failedAtMs ? { sessionId, title: session.title, failedAt: isoTime(failedAtMs) } : [];
  });
  return {
    isAutomatic: config['learn.automatic'] && config['learn.command'].trim() !== '',
    todayTokens: spentToday(inventory),
    dailyTokens: config['learn.dailyTokens'],
    totalTokens: days.reduce((sum, { tokens }) => sum + tokens, 0),
    requests: days.reduce((sum, { requests }) => sum + requests, 0),
    failed: failed.sort((a, b) => b.failedAt.localeCompare(a.failedAt)),
  };
}

function connectionProblemsOf({ label, connectionFaults = [], hookFailures }: SourceStatus, log: string): Problem[] {
  return [...connectionFaults, ...(hookFailures ? [{ file: log, message: hookFailures.message }] : [])].map(
    ({ file, message }) => ({ file, message: `${label}: ${message}` }),
  );
}
