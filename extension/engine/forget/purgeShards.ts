import { applyPurge } from '../../core/forgetting/purge';
import { keepActivity } from '../../store/activityLog';
import type { Transaction } from '../../store/transaction';

const NAMING_CHARS = 8;

/** Carries out the stored purges. After a crash it is simply run again. */
export function finishForgetting(transaction: Transaction): void {
  const { store } = transaction;
  const { purges } = store.decisions();
  if (purges.length === 0) return;
  const bySession = new Map(purges.map((purge) => [purge.sessionId, purge]));
  for (const summary of store.catalog().shards) {
    if (!summary.parts.some(({ id }) => bySession.has(id))) continue;
    const { content, vectors } = store.withShard(summary, (shard) => ({
      content: shard.content(),
      vectors: shard.vectorsByKey(),
    }));
    const parts = content.parts.flatMap((part) => {
      const purge = bySession.get(part.id);
      return purge ? (applyPurge(part, purge) ?? []) : part;
    });
    // A transcript is named for its session, or for the start of its id.
    const gone = content.parts
      .filter(({ id }) => bySession.get(id)?.isWhole)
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
  transaction.changeDecisions((decisions) => (decisions.purges = []));
}

/** They would keep the name of a project that has been forgotten. A lost position costs one more read. */
function removeShardsOfPositionsOnly(transaction: Transaction): void {
  for (const { name, parts } of transaction.store.catalog().shards)
    if (parts.length === 0) transaction.removeShard(name);
}
