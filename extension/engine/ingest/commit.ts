import { withoutForgotten } from '../../core/forgetting/tombstones';
import type { ReadSession, TranscriptBatch } from '../../core/sessions/transcript';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Transaction } from '../../store/transaction';
import { KnownTurns } from './knownTurns';
import { SessionMerger } from './sessionMerger';
import { ShardDrafts, type Draft } from './shardDrafts';

/** Sanitised sessions, with the position that reading them reached. */
export interface Reading {
  sessions: ReadSession[];
  retracted?: TranscriptBatch['retracted'];
  /** The transcript is being read again, and what it gives takes the place of what is stored. */
  isReread?: boolean;
  /** From an export or a damaged shard, which may be older than what is stored: it only fills gaps. */
  isRestored?: boolean;
  position?: Omit<SavedPosition, 'revision'>;
  /** The path of the transcript, if reading went on from a saved position. */
  resumes?: string;
}

export type SuggestedTitles = NonNullable<TranscriptBatch['titles']>;

interface Committed {
  changedSessions: Set<string>;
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
  redactedBy: string[],
): Committed {
  const catalog = transaction.store.catalog();
  // Read under the lock, since a forget may have finished while these transcripts were being read.
  const { tombstones } = transaction.store.decisions();
  const shards = catalog.shardsOf(project.path);
  const drafts = new ShardDrafts(transaction, catalog, project, redactedBy);
  const merger = new SessionMerger(catalog, drafts, new KnownTurns(transaction.store, shards), tombstones);
  const reached = new Map<string, { position: NonNullable<Reading['position']>; holders: Draft[] }>();
  // A position that is gone may have gone with a damaged shard, and the turns before it too.
  const grounded = readings.filter(({ resumes }) => resumes === undefined || catalog.positions.has(resumes));
  for (const { sessions, retracted = [], position, isRestored, isReread } of grounded) {
    const manner = isRestored ? 'restore' : isReread ? 'reread' : 'add';
    const kept = withoutForgotten(
      sessions,
      tombstones,
      isRestored ? undefined : (one): string[] => catalog.originsOf(one),
    );
    const holders = [
      ...retracted.flatMap(({ sessionId, key }) => merger.retract(sessionId, key) ?? []),
      ...kept.flatMap((session) => [...merger.merge(session, manner)]),
    ];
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
  drafts.save();
  return { changedSessions: merger.changedSessions, unplacedTitles, needsRereading: grounded.length < readings.length };
}
