import type { Corpus } from '../indexing/corpus';

/** Arrays with a cell for each chunk. */
export interface Scratch {
  keywordScores: Float32Array;
  termMasks: Int32Array;
  distances: Uint16Array;
  cosines: Float32Array;
}

const byCorpus = new WeakMap<Corpus, Scratch[]>();

/**
 * Zeroed arrays for one wording of a question. Fresh memory costs a page fault for every 4 kB, so the arrays are used
 * again: a ranking is valid only until the next one of the same corpus is made.
 */
export function scratchOf(corpus: Corpus, wording: number): Scratch {
  const { size } = corpus;
  const kept = byCorpus.get(corpus) ?? [];
  byCorpus.set(corpus, kept);
  const scratch = (kept[wording] ??= {
    keywordScores: new Float32Array(size),
    termMasks: new Int32Array(size),
    distances: new Uint16Array(size),
    cosines: new Float32Array(size),
  });
  for (const array of [scratch.keywordScores, scratch.termMasks, scratch.cosines]) array.fill(0);
  return scratch;
}
