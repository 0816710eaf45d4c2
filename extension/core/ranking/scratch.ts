import type { Corpus } from '../indexing/corpus';

interface Scratch {
  keywordScores: Float32Array;
  termMasks: Int32Array;
  distances: Uint16Array;
  cosines: Float32Array;
}

const byCorpus = new WeakMap<Corpus, Scratch>();

/**
 * An array with a cell for each chunk, filled with `value`. Fresh memory costs a page fault for every 4 kB, so the
 * arrays are used again: a ranking is valid only until the next one of the same corpus is made.
 */
export function scratchOf<Name extends keyof Scratch>(corpus: Corpus, name: Name, value = 0): Scratch[Name] {
  let scratch = byCorpus.get(corpus);
  if (!scratch) {
    const { size } = corpus;
    scratch = {
      keywordScores: new Float32Array(size),
      termMasks: new Int32Array(size),
      distances: new Uint16Array(size),
      cosines: new Float32Array(size),
    };
    byCorpus.set(corpus, scratch);
  }
  scratch[name].fill(value);
  return scratch[name];
}
