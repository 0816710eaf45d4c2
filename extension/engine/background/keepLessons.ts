import { setImmediate as nextTick } from 'node:timers/promises';
import { INDEX_VERSION } from '../../core/indexing/buildIndex';
import { LESSONS_VERSION, lessonsOf } from '../../core/learning/lessons';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';

export function shardsWithoutLessons(store: Store): ShardSummary[] {
  return store
    .catalog()
    .shards.filter(
      ({ lessons, indexVersion }) => indexVersion === INDEX_VERSION && (lessons?.version ?? 0) < LESSONS_VERSION,
    );
}

/** Puts each shard's lessons in its summary, which goes whenever the shard's text changes. */
export async function keepLessons(store: Store, signal: AbortSignal): Promise<void> {
  for (const { name } of shardsWithoutLessons(store)) {
    await nextTick(undefined, { signal });
    const summary = store.retryOnChange(() => {
      const current = shardsWithoutLessons(store).find((shard) => shard.name === name);
      const parts = current ? store.withShard(current, (shard) => shard.content().parts) : [];
      const bySession = Object.fromEntries(
        parts.map((part) => [part.id, lessonsOf({ ...part, project: current?.project.path ?? '' }, part.turns)]),
      );
      return current && Object.assign(current, { lessons: { version: LESSONS_VERSION, bySession } });
    });
    await store.write(
      (transaction) => summary && store.catalog().shards.includes(summary) && transaction.saveSummary(summary),
      signal,
    );
  }
}
