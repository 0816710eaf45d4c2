import { applyPurge, type Purge } from '../../core/forgetting/purge';
import { keepActivity } from '../../store/activityLog';
import type { Transaction } from '../../store/transaction';
import { keyOfRecord } from '../../core/records/kinds';
import { lostRecordsIn } from './lostRecords';
import { setAsideFilesOf } from './setAside';

const NAMING_CHARS = 8;

/** Carries out the stored purges, and removes the records that rested on what went. After a crash it is simply run again. */
export function finishForgetting(transaction: Transaction): void {
  const { store } = transaction;
  const { purges } = store.decisions();
  if (purges.length === 0) return;
  const bySession = new Map<string, Purge[]>();
  for (const purge of purges) bySession.set(purge.sessionId, [...(bySession.get(purge.sessionId) ?? []), purge]);
  for (const summary of store.catalog().shards) {
    if (!summary.parts.some(({ id }) => bySession.has(id))) continue;
    const { content, vectors } = store.withShard(summary, (shard) => ({
      content: shard.content(),
      vectors: shard.vectorsByKey(),
    }));
    const parts = content.parts.flatMap((part) =>
      (bySession.get(part.id) ?? []).reduce(
        (left, purge) => left.flatMap((one) => applyPurge(one, purge) ?? []),
        [part],
      ),
    );
    // A transcript is named for its session, or for the start of its id.
    const gone = content.parts
      .filter(({ id }) => bySession.get(id)?.some(({ isWhole }) => isWhole))
      .map(({ id }) => id.slice(0, NAMING_CHARS));
    const positions = content.positions.filter(({ path }) => !gone.some((start) => path.includes(start)));
    if (parts.length > 0) transaction.writeShard(summary.name, { ...content, parts, positions }, vectors);
    else transaction.removeShard(summary.name);
  }
  removeShardsOfPositionsOnly(transaction);
  transaction.removeTopics();
  keepActivity(
    store.layout,
    (entry) => ![entry, ...entry.given].some(({ sessionId = '' }) => bySession.has(sessionId)),
  );
  const lost = lostRecordsIn(store, store.decisions().tombstones);
  for (const path of setAsideFilesOf(store, [], lost.length > 0)) transaction.remove(path);
  transaction.changeDecisions((decisions) => {
    decisions.addTombstones(lost.map(keyOfRecord));
    for (const { kind, id } of lost) decisions.remove(kind, id);
    decisions.purges = [];
  });
}

/** They would keep the name of a project that has been forgotten. A lost position costs one more read. */
function removeShardsOfPositionsOnly(transaction: Transaction): void {
  for (const { name, parts } of transaction.store.catalog().shards)
    if (parts.length === 0) transaction.removeShard(name);
}
