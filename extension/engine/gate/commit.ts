import { existsSync } from 'node:fs';
import { tombstoneOf, withoutForgotten } from '../../core/forgetting/tombstones';
import type { TranscriptBatch } from '../../core/sessions/transcript';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Transaction } from '../../store/transaction';
import { KnownTurns } from '../../store/knownTurns';
import { SessionMerger, type Manner } from './sessionMerger';
import { ShardDrafts, type Draft } from './shardDrafts';
import { WAYS, type Admitted, type Way } from './ways';

/** Sessions, with the position that reading them reached. */
export interface Reading {
  sessions: Admitted[];
  retracted?: TranscriptBatch['retracted'];
  manner?: Manner;
  position?: Omit<SavedPosition, 'revision'>;
  /** The path of the transcript, if reading went on from a saved position. */
  resumes?: string;
}

export type SuggestedTitles = NonNullable<TranscriptBatch['titles']>;

interface Committed {
  changedSessions: Set<string>;
  changedTurns: number;
  forgottenTurns: number;
  gainedChunks: number;
  /** Titles whose session has not been read yet. */
  unplacedTitles: SuggestedTitles;
  /** Some readings were left out, and their transcripts have to be read from the start. */
  needsRereading: boolean;
}

/** Stores one project's readings, each position together with or after the turns that it stands for. */
export function commit(
  transaction: Transaction,
  project: ProjectRoot,
  readings: Reading[],
  titles: SuggestedTitles,
  way: Way,
  redactedBy: string[],
): Committed {
  const catalog = transaction.store.catalog();
  // Read under the lock, since a forget may have finished while these transcripts were being read.
  const tombstones = transaction.store.decisions()[WAYS[way].heeds];
  const shards = catalog.shardsOf(project.path);
  const drafts = new ShardDrafts(transaction, catalog, project, redactedBy);
  const merger = new SessionMerger(catalog, drafts, new KnownTurns(transaction.store, shards), tombstones);
  const reached = new Map<string, { position: NonNullable<Reading['position']>; holders: Draft[] }>();
  // A position that is gone may have gone with a damaged shard, and the turns before it too.
  const grounded = readings.filter(({ resumes }) => resumes === undefined || catalog.positions.has(resumes));
  const retractions: string[] = [];
  let forgottenTurns = 0;
  for (const { sessions, retracted = [], position, manner = 'add' } of grounded) {
    const kept = withoutForgotten(
      sessions,
      tombstones,
      way === 'transcript' ? (one): string[] => catalog.originsOf(one) : undefined,
    );
    forgottenTurns += turnCountOf(sessions) - turnCountOf(kept);
    const holders: Draft[] = [];
    for (const { sessionId, key } of retracted) {
      const holder = merger.retract(sessionId, key);
      if (!holder) continue;
      holders.push(holder);
      retractions.push(tombstoneOf.retraction(tombstoneOf.turn(sessionId, { key })));
    }
    holders.push(...kept.flatMap((session) => [...merger.merge(session, manner)]));
    if (!position) continue;
    reached.set(position.path, { position, holders: [...(reached.get(position.path)?.holders ?? []), ...holders] });
  }
  const unplacedTitles = titles.filter(({ turnKey, title }) => !merger.suggestTitle(turnKey, title));

  for (const [path, { position, holders }] of reached) {
    const previous = shards.findLast(({ positions }) => positions.some((saved) => saved.path === path));
    const lastSaved = holders.sort((a, b) => (a.name < b.name ? -1 : 1)).at(-1);
    const draft = lastSaved ?? (previous ? drafts.open(previous) : drafts.withRoom());
    const revision = (catalog.positions.get(path)?.revision ?? 0) + 1;
    draft.positions = [...draft.positions.filter((saved) => saved.path !== path), { ...position, revision }];
    draft.isChanged = true;
  }
  if (retractions.length > 0 && existsSync(transaction.store.layout.sync))
    transaction.changeDecisions((decisions) => decisions.addTombstones(retractions));
  return {
    changedSessions: merger.changedSessions,
    changedTurns: merger.changedTurns,
    forgottenTurns,
    gainedChunks: drafts.save(),
    unplacedTitles,
    needsRereading: grounded.length < readings.length,
  };
}

function turnCountOf(sessions: Admitted[]): number {
  return sessions.reduce((sum, { turns }) => sum + turns.length, 0);
}
