import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises';
import { hash53 } from '../../core/text/hash';
import { INDEX_VERSION } from '../../core/indexing/buildIndex';
import { chunksWithoutVector, embeddingInputOf } from '../../core/indexing/embeddingInput';
import type { PackedVector } from '../../core/indexing/vectors';
import type { Embedder } from '../../embedding/embedder';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { refreshTopics } from '../topics';

/** A few seconds of work: little to lose to a crash, and enough to be worth rewriting a shard for. */
const TEXTS_PER_SAVE = 1024;
const WAIT_FOR_OTHER_PROCESS_MS = 250;

export function countPending(store: Store): number {
  return embeddable(store).reduce((sum, shard) => sum + shard.pendingVectors, 0);
}

/** Returns once every chunk has its vector, whichever process made it, and its topic; or with the reason why the model cannot load. */
export async function embedPending(engine: Engine, signal: AbortSignal): Promise<Error | undefined> {
  const store = await engine.store();
  let total = 0;
  const report = (pending: number): void => {
    total = Math.max(total, pending);
    engine.emit({ type: 'progress', progress: { phase: 'embedding', done: total - pending, total } });
  };
  while (countPending(store) > 0) {
    const job = store.tryTakeJob('embed');
    if (!job) {
      report(countPending(store));
      await sleep(WAIT_FOR_OTHER_PROCESS_MS, undefined, { signal });
      continue;
    }
    try {
      // The model is asked for each time, which keeps the engine from letting go of it as idle.
      for (let embedder = await engine.embedder(); ; embedder = await engine.embedder()) {
        if (embedder instanceof Error) return embedder;
        if (!(await embedSome(store, embedder, report, signal))) break;
        engine.emit({ type: 'changed' });
      }
    } finally {
      job.release();
    }
  }
  await refreshTopics(engine, signal);
  return undefined;
}

/** False when nothing was left to do. */
async function embedSome(
  store: Store,
  embedder: Embedder,
  report: (pending: number) => void,
  signal: AbortSignal,
): Promise<boolean> {
  const work = store.retryOnChange(() => {
    const latestOf = ({ parts }: ShardSummary): number => parts.reduce((ms, part) => Math.max(ms, part.endedAtMs), 0);
    const summary = embeddable(store)
      .sort((a, b) => latestOf(b) - latestOf(a))
      .at(0);
    if (!summary) return undefined;
    return store.withShard(summary, (shard) => {
      const chunks = chunksWithoutVector(shard).slice(0, TEXTS_PER_SAVE);
      return { name: summary.name, texts: chunks.map((chunk) => embeddingInputOf(shard, chunk)) };
    });
  });
  if (!work) return false;

  const pending = countPending(store);
  const vectors = new Map<number, PackedVector>();
  for (const [done, text] of work.texts.entries()) {
    if (done % 32 === 0) report(pending - done);
    const key = hash53(text);
    if (!vectors.has(key)) vectors.set(key, await embedder.embed(text));
    // A question waits for one chunk at most.
    await nextTick(undefined, { signal });
  }
  // Vectors are matched by their text, so they fit even if the shard has changed meanwhile.
  await store.write((transaction) => {
    const summary = store.catalog().shards.find(({ name }) => name === work.name);
    if (summary) transaction.amendShard(summary, { addedVectors: vectors });
  }, signal);
  return true;
}

/** A later release's index is left alone: the two would otherwise undo each other's work for ever. */
function embeddable(store: Store): ShardSummary[] {
  return store.catalog().shards.filter((shard) => shard.pendingVectors > 0 && shard.indexVersion <= INDEX_VERSION);
}
