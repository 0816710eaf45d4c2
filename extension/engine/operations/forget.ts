import * as z from 'zod';
import type { Context } from '../../core/answers/context';
import { RetraceError } from '../../core/envelope';
import { projectKeyOf, spellingOf } from '../../core/projects';
import { passesFilter, type SessionFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { setAsideFilesOf } from '../forget/setAside';
import { repairStore, salvageSetAside } from '../ingest/repair';
import type { Inventory } from '../inventory/inventory';
import { erase } from '../forget/erase';
import { forgottenRecords } from '../forget/forgottenRecords';
import { planPurge, textMatcherOf, type Selector, type SessionPlan } from '../forget/planPurge';
import { finishForgetting } from '../forget/purgeShards';
import { cautionsAbout, report, type Forgotten, type Plan } from '../forget/report';
import { findChunk, findSession, notFound, turnsOf } from '../inventory/lookup';
import { realPathOf } from '../scope/projectRoots';
import { absolutePathOf } from '../scope/paths';
import { FILTERS, findProject, resolveFilter } from '../scope/scope';
import { workplaceOf } from '../scope/workplace';
import { defineOperation, signalOf } from './operation';
import type { Caller } from '../scope/caller';
import { search } from './questions';

const CLOSE_MATCH = 0.7;
const QUESTION = /^(?:wh(?:at|y|en|ere|ich|o)|how)\s|\s\S+\?$/i;

const INPUT = z.strictObject({
  session: z.string().min(1).optional().describe('A session, with its subagents. Its later turns stay out too.'),
  chunk: z.string().min(1).optional().describe('One passage, by its id.'),
  project: z.string().min(1).optional().describe('A project, by path or name. Without it, every project is looked in.'),
  allProjects: z.boolean().default(false).describe('Look in every project, as is the default here.'),
  query: z
    .string()
    .trim()
    .min(2)
    .max(2000)
    .optional()
    .describe('Every passage that holds all of these words; for a question that none holds, its close matches.'),
  ...FILTERS,
  yes: z.boolean().default(false).describe('Delete. Without it, this is a preview.'),
});

type Input = z.output<typeof INPUT>;

export const forget = defineOperation({
  description:
    'Remove text from the store for good, so that no later ingest brings it back. Selectors narrow each other.',
  input: INPUT,
  async run(engine, input, caller): Promise<Forgotten> {
    const { session, chunk, project, query, since, until } = input;
    if ([session, chunk, project, query, since, until].every((selector) => selector === undefined)) {
      throw new RetraceError(
        'invalid-input',
        'Say what to forget: --session, --chunk, --project, --query, --since or --until.',
      );
    }
    const filter = await resolveFilter(input, Date.now());
    const { sinceMs, untilMs } = filter;
    let selector: Selector = {
      sinceMs,
      untilMs,
      chunkIds: chunk === undefined ? undefined : new Set([chunk]),
      matchesText: query === undefined ? undefined : textMatcherOf(query),
    };
    const plan = (inventory: Inventory, store: Store): Plan => {
      const path =
        project && workplaceOf(inventory, { project, allProjects: false }, caller, engine.environment.homeDir).path;
      if (project && path) refuseSubfolder(project, path, caller, engine.environment.homeDir);
      const sessions = sessionsInScope(inventory, store, { ...input, filter, project: path }).flatMap((info) => {
        const stated = inventory.catalog.sessions.get(info.id)?.findLast(({ summary }) => summary.title)?.summary.title;
        return planPurge({ ...info, title: stated }, turnsOf(inventory, store, info), selector) ?? [];
      });
      const isForTranscripts = [session, input.source, input.agent].some((given) => given !== undefined);
      const records = forgottenRecords(inventory, sessions, { ...selector, project: path, isForTranscripts });
      // A path that names nothing is more likely a slip than a wish to forget nothing.
      if (project && sessions.length + records.length === 0)
        findProject(inventory, project, caller, engine.environment.homeDir);
      // What stands only in a damaged file is in no plan.
      const isAnywhere = [session, chunk, project].every((given) => given === undefined);
      const ids = sessions.map(({ purge }) => purge.sessionId);
      const setAside = setAsideFilesOf(store, isAnywhere ? 'all' : ids, isAnywhere || records.length > 0);
      return { sessions, records, setAside, warnings: cautionsAbout(inventory, sessions, selector) };
    };
    const isEmpty = ({ sessions, records }: Plan): boolean => sessions.length + records.length === 0;

    const store = await engine.store();
    let planned = await engine.read(plan);
    const repaired = input.yes ? await takeBackFromDamage(engine, store, signalOf(engine, caller)) : [];
    if (repaired.length > 0) planned = await engine.read(plan);
    // Asked again, the same question would reach for the next closest passages, which nobody meant.
    const question = query && QUESTION.test(query) ? tombstoneOf.question(query) : undefined;
    if (isEmpty(planned) && query && question && chunk === undefined && !store.decisions().tombstones.has(question)) {
      const scope = { project, allProjects: project === undefined, since, until };
      selector = {
        sinceMs,
        untilMs,
        chunkIds: closeMatchesOf(await search.run(engine, { ...scope, query, sized: false }, caller)),
      };
      planned = await engine.read(plan);
    }
    // The sync folder may hold an earlier wording, which no plan finds.
    const isSynced = input.yes && engine.config()['sync.folder'] !== '';
    if (input.yes && (isSynced || !isEmpty(planned) || planned.setAside.length + store.decisions().purges.length > 0)) {
      // A retry inside the write would plan again on what the first attempt had already removed.
      let decided: Plan | undefined;
      await store.write(
        (transaction) => {
          finishForgetting(transaction);
          if (decided) return;
          const current = plan(engine.inventoryOf(store), store);
          const tombstones = current.sessions.flatMap((one) => one.tombstones);
          const purges = [
            ...current.sessions.map(({ purge }) => purge),
            ...announcedSubagents(store, current.sessions),
          ];
          if (question && !isEmpty(current)) tombstones.push(question);
          planned = decided = current;
          erase(transaction, { ...current, tombstones, purges });
        },
        signalOf(engine, caller),
      );
      engine.releaseText();
      engine.emit({ type: 'changed' });
    }
    const remarks = [
      ...repaired,
      ...(isSynced && !isEmpty(planned)
        ? ['It goes from the sync folder and the other machines as each next syncs.']
        : []),
    ];
    return report({ ...planned, warnings: [...planned.warnings, ...remarks] }, input.yes);
  },
});

export const lastForgetting = defineOperation({
  description: 'Give a mark that changes whenever something is forgotten.',
  input: z.strictObject({}),
  run: async (engine) => ({ mark: (await engine.store()).lastForgetting() }),
});

/** A damaged file is deleted only after all that can be read of it is in the store. Returns what the user must know. */
async function takeBackFromDamage(engine: Engine, store: Store, signal: AbortSignal): Promise<string[]> {
  if (store.catalog().damaged.length > 0) await repairStore(engine, store, signal);
  if ((await salvageSetAside(engine, store, signal)).length === 0) return [];
  return [
    'A damaged part of the store will be read again from its transcripts. Index ("retrace ingest"), then forget this once more.',
  ];
}

/** Elsewhere a subfolder stands for its project. Here that would remove far more than was named. */
function refuseSubfolder(named: string, project: string, caller: Caller, homeDir: string): void {
  const folder = projectKeyOf(realPathOf(absolutePathOf(named, caller, homeDir)));
  if (spellingOf(named) === 'name' || !folder.startsWith(`${projectKeyOf(project)}/`)) return;
  throw new RetraceError(
    'invalid-input',
    `${named} is only a part of the project ${project}. Name the project itself to forget from all of it.`,
  );
}

function sessionsInScope(inventory: Inventory, store: Store, input: Input & { filter: SessionFilter }): SessionInfo[] {
  let sessions = [...inventory.sessions.values()];
  if (input.session !== undefined) {
    const session = findSession(inventory, input.session);
    if (!session && !store.decisions().tombstones.has(tombstoneOf.session(input.session)))
      throw notFound('session', input.session);
    sessions = session ? inventory.familyOf(session) : [];
  }
  if (input.chunk !== undefined) {
    const holder = findChunk(inventory, store, input.chunk)?.session;
    if (!holder) throw notFound('passage', input.chunk);
    sessions = sessions.filter((session) => session === holder);
  }
  const { project } = input;
  return sessions.filter((session) => (!project || session.project === project) && passesFilter(session, input.filter));
}

/** A subagent that its parent named, but whose own turns were never read, is a title with no turns. */
function announcedSubagents(store: Store, plans: SessionPlan[]): SessionPlan['purge'][] {
  const parents = new Set(plans.map(({ purge }) => purge.sessionId));
  return [...store.catalog().sessions]
    .filter(([, parts]) => parts.every(({ summary }) => summary.turnCount === 0 && parents.has(summary.parentId ?? '')))
    .map(([sessionId]) => ({ sessionId, isWhole: true, dropsTitle: true, turns: [] }));
}

function closeMatchesOf({ items }: Context): Set<string> {
  return new Set(items.filter(({ score }) => score >= CLOSE_MATCH).map(({ id }) => id));
}
