import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises';
import { hash53 } from '../../core/text/hash';
import { INDEX_VERSION } from '../../core/indexing/buildIndex';
import { chunksWithoutVector, embeddingInputOf, isEmbeddedFirst } from '../../core/indexing/embeddingInput';
import type { PackedVector } from '../../core/indexing/vectors';
import type { Embedder } from '../../embedding/embedder';
import { holderOf, PATIENCE_MS, SILENT_WAIT_MS, stuckOn, type Lock } from '../../store/lock';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { projectRootOf } from '../scope/projectRoots';
import { refreshTopics } from '../topics';
import { keepLessons } from './keepLessons';
import { embedFacts } from '../facts/embedFacts';

/** A few seconds of work: little to lose to a crash, and enough to be worth rewriting a shard for. */
const TEXTS_PER_SAVE = 1024;
/** On a slow machine it is saved sooner, so that a process that waits sees the work go on. */
const SAVE_AFTER_MS = 30_000;
/** Equal text in another shard takes the vector that was made for this one. So many take some 30 MB. */
const MAX_REMEMBERED_VECTORS = 50_000;
const WAIT_FOR_OTHER_PROCESS_MS = 250;

export function countPending(store: Store): number {
  return embeddable(store).reduce((sum, shard) => sum + shard.pendingVectors, 0);
}

/** Returns once every chunk has its vector, whichever process made it, and its topic; or with the reason why the model cannot load. */
export async function embedPending(engine: Engine, signal: AbortSignal): Promise<Error | undefined> {
  const store = await engine.store();
  const made = new Map<number, PackedVector>();
  await keepLessons(store, signal);
  const modelError = await embedFacts(engine, signal);
  if (modelError) return modelError;
  while (countPending(store) > 0) {
    const job = await takeEmbedding(engine, store, signal);
    if (!job) break;
    try {
      // The model is asked for each time, which keeps the engine from letting go of it as idle.
      for (let embedder = await engine.embedder(); ; embedder = await engine.embedder()) {
        if (embedder instanceof Error) return embedder;
        if (!(await embedSome(engine, embedder, made, signal))) break;
        engine.emit({ type: 'changed' });
      }
    } finally {
      job.release();
    }
  }
  await keepLessons(store, signal);
  await refreshTopics(engine, signal);
  return undefined;
}

/** Waits for as long as another process gets on with the work. Undefined once that has done all of it. */
async function takeEmbedding(engine: Engine, store: Store, signal: AbortSignal): Promise<Lock | undefined> {
  let [lastPending, stalledMs] = [0, 0];
  for (let waitedMs = 0; countPending(store) > 0; waitedMs += WAIT_FOR_OTHER_PROCESS_MS) {
    const job = store.tryTakeJob('embed');
    if (job) return job;
    const pending = countPending(store);
    stalledMs = pending < lastPending ? 0 : stalledMs + WAIT_FOR_OTHER_PROCESS_MS;
    lastPending = pending;
    if (stalledMs > PATIENCE_MS) throw stuckOn(store.lockOf('embed'));
    if (waitedMs === SILENT_WAIT_MS) {
      const message = `Waiting for ${holderOf(store.lockOf('embed'))}, which is making the vectors. Keywords already answer.`;
      engine.emit({ type: 'waiting', message });
    }
    report(engine, store, 0);
    await sleep(WAIT_FOR_OTHER_PROCESS_MS, undefined, { signal });
  }
  return undefined;
}

/** Of the whole store, so that the total is the same from one run and process to the next. */
function report(engine: Engine, store: Store, unsaved: number): void {
  const saved = store.catalog().shards.reduce((sum, { vectorCount }) => sum + vectorCount, 0);
  const total = saved + countPending(store);
  engine.emit({ type: 'progress', progress: { phase: 'embedding', done: Math.min(total, saved + unsaved), total } });
}

/** Prompts and replies before the rest; within each, the open project first, and then the latest work. */
function nextShard(engine: Engine, store: Store): ShardSummary | undefined {
  const { openFolder } = engine.options;
  const open = openFolder && engine.inventoryOf(store).projectAt(projectRootOf(openFolder, engine.environment.homeDir));
  const isOpen = (shard: ShardSummary): number => Number(!!open && open.shards.includes(shard));
  const latestOf = ({ parts }: ShardSummary): number => parts.reduce((ms, part) => Math.max(ms, part.endedAtMs), 0);
  return embeddable(store)
    .sort(
      (a, b) =>
        Math.sign(b.pendingFirst) - Math.sign(a.pendingFirst) || isOpen(b) - isOpen(a) || latestOf(b) - latestOf(a),
    )
    .at(0);
}

/** False when nothing was left to do. */
async function embedSome(
  engine: Engine,
  embedder: Embedder,
  made: Map<number, PackedVector>,
  signal: AbortSignal,
): Promise<boolean> {
  const store = await engine.store();
  const work = store.retryOnChange(() => {
    const summary = nextShard(engine, store);
    if (!summary) return undefined;
    return store.withShard(summary, (shard) => {
      const chunks = chunksWithoutVector(shard).filter(
        (chunk) => summary.pendingFirst === 0 || isEmbeddedFirst(shard.index, chunk),
      );
      return {
        name: summary.name,
        texts: chunks.slice(0, TEXTS_PER_SAVE).map((chunk) => embeddingInputOf(shard, chunk)),
      };
    });
  });
  if (!work) return false;

  if (made.size > MAX_REMEMBERED_VECTORS) made.clear();
  const vectors = new Map<number, PackedVector>();
  const saveAtMs = Date.now() + SAVE_AFTER_MS;
  for (const [done, text] of work.texts.entries()) {
    if (done > 0 && Date.now() > saveAtMs) break;
    if (done % 32 === 0) report(engine, store, done);
    const key = hash53(text);
    const vector = made.get(key) ?? (await embedder.embed(text));
    made.set(key, vector);
    vectors.set(key, vector);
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
