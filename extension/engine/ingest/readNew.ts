import { discoverInUsualPlaces, discoverTranscripts, type Discovery } from '../../sources/finding/discovery';
import type { Engine } from '../engine';
import type { IngestResult } from '../events';
import { markAsRead, noticePeriod, periodsIn } from '../incognito/periods';
import { repairStore, salvageSetAside } from './repair';
import { absolutePathOf } from '../scope/paths';
import { relocateSessions } from './relocate';
import { readFiles, refuseInIncognito } from './readFiles';

const MAX_PASSES = 3;

/** Brings the store up to date with `paths`, or with the usual places when there are none. Vectors are left to do. */
export async function readNew(engine: Engine, paths: string[], signal: AbortSignal): Promise<IngestResult> {
  const store = await engine.store();
  await noticePeriod(store, () => engine.config().incognito, signal);
  refuseInIncognito(engine);
  const periods = periodsIn(store.decisions());
  const result: IngestResult = { sessions: 0, chunks: 0, transcripts: 0, unread: 0, problems: [] };
  const changedSessions = new Set<string>();
  const found = await discover(engine, paths);
  result.problems.push(...found.problems);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    result.problems.push(...(await repairStore(engine, store, signal)));
    const read = await readFiles(engine, found.files, signal);
    result.problems = result.problems.concat(read.problems, await salvageSetAside(engine, store, signal));
    result.chunks += Math.max(0, read.gainedChunks);
    for (const id of read.changedSessions) changedSessions.add(id);
    // Reading opens shards, and so may find damage that their summaries hid.
    if (!read.needsRereading && store.catalog().damaged.length === 0) break;
  }
  await relocateSessions(engine, store, signal);
  if (paths.length === 0) await markAsRead(store, periods, signal);
  const { positions } = store.catalog();
  result.unread =
    found.problems.length +
    found.files.filter(({ path }) => engine.unreadFiles.has(path) || positions.get(path)?.isUnread).length;
  const sessions = engine.inventoryOf(store).mainSessions.filter(({ id }) => changedSessions.has(id)).length;
  return { ...result, sessions, transcripts: found.files.length };
}

export function addedFolders(engine: Engine): string[] {
  return engine.config()['sources.folders'].map((folder) => absolutePathOf(folder, {}, engine.environment.homeDir));
}

export async function discover(engine: Engine, paths: string[]): Promise<Discovery> {
  const named = paths.length > 0 ? paths : engine.options.onlyPaths;
  if (named) return discoverTranscripts(named);
  const usual = await discoverInUsualPlaces(engine.environment);
  const added = await discoverTranscripts(addedFolders(engine));
  const known = new Set(usual.files.map(({ path }) => path));
  return {
    files: [...usual.files, ...added.files.filter(({ path }) => !known.has(path))],
    problems: [...usual.problems, ...added.problems],
  };
}
