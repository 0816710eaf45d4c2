import { setImmediate as nextTick } from 'node:timers/promises';
import { embeddingInputsOf } from '../../core/facts/factIndex';
import type { PackedVector } from '../../core/indexing/vectors';
import { hash53 } from '../../core/text/hash';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { readableFactsOf } from './knowledgeOf';

/** Each save writes the whole index. */
const FACTS_PER_SAVE = 2000;

export function hasFactsToIndex(store: Store): boolean {
  const facts = store.retryOnChange(() => readableFactsOf(store));
  return facts !== undefined && (facts.index.pending > 0 || !facts.isSaved);
}

/** Returns once every fact can be found by its meaning, or with the reason why the model cannot load. */
export async function embedFacts(engine: Engine, signal: AbortSignal): Promise<Error | undefined> {
  const store = await engine.store();
  while (hasFactsToIndex(store)) {
    const texts = store.retryOnChange(() => {
      const facts = store.factIndex.current();
      const { firstVector = [], ids = [] } = facts?.index ?? {};
      const pending = [...ids.keys()]
        .filter((slot) => firstVector[slot] === firstVector[slot + 1])
        .slice(-FACTS_PER_SAVE);
      return new Set(facts && pending.flatMap((slot) => embeddingInputsOf(facts.rowAt(slot))));
    });
    const vectors = new Map<number, PackedVector>();
    for (const text of texts) {
      const embedder = await engine.embedder();
      if (embedder instanceof Error) return embedder;
      vectors.set(hash53(text), await embedder.embed(text));
      await nextTick(undefined, { signal });
    }
    await store.write((transaction) => transaction.reindexFacts(vectors), signal);
    engine.emit({ type: 'changed' });
  }
  return undefined;
}
