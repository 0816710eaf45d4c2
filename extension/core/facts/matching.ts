import { seekTerm, termAt, type Postings } from '../indexing/postings';
import { termsOf } from '../indexing/terms';
import { DIMENSIONS, dotAt, signsOf, type PackedVector } from '../indexing/vectors';
import { measureDistances } from '../ranking/hamming';
import { TopScores } from '../ranking/topScores';
import type { FactIndex } from './factIndex';
import type { Knowledge } from './knowledge';

const BM25 = { saturation: 1.2, lengthShare: 0.6 };
const SHORTLIST = { byWords: 24, byMeaning: 60 };

/** How one wording of a question matches the facts. `isAllowed` has a 1 for each slot in scope. */
export class FactMatch {
  /** Slots, the best by words and the nearest by meaning. */
  readonly shortlist: number[];
  private readonly scores: Float32Array;
  private readonly covered: Float32Array;
  private totalWeight = 0;
  private bestScore = 0;

  constructor(
    private readonly index: FactIndex,
    private readonly isAllowed: Uint8Array,
    text: string,
    private readonly vector: PackedVector | undefined,
  ) {
    this.scores = new Float32Array(isAllowed.length);
    this.covered = new Float32Array(isAllowed.length);
    this.shortlist = [...this.matchWords(text), ...(vector ? this.nearestTo(vector) : [])];
  }

  /** Its BM25 score as a share of the best. */
  wordsOf(slot: number): number {
    return this.scores[slot] / (this.bestScore || 1);
  }

  /** The share of the question's words that it has, the rare ones counting most. */
  coverageOf(slot: number): number {
    return this.covered[slot] / (this.totalWeight || 1);
  }

  /** With its statement, and with the nearest of its questions. Undefined while either side lacks a vector. */
  cosinesOf(slot: number): { statement: number; question: number } | undefined {
    const { vector, index } = this;
    const [first, end] = [index.firstVector[slot], index.firstVector[slot + 1]];
    if (!vector || first === end) return undefined;
    const cosineAt = (at: number): number =>
      dotAt(vector.values, index.vectors.values, at * DIMENSIONS) * vector.scale * index.vectors.scales[at];
    const statement = cosineAt(first);
    let question = end - first > 1 ? -1 : statement;
    for (let at = first + 1; at < end; at++) question = Math.max(question, cosineAt(at));
    return { statement, question };
  }

  private matchWords(text: string): number[] {
    const { isAllowed, scores, covered } = this;
    const { postings, termCounts } = this.index;
    let [count, length] = [0, 0];
    for (let slot = 0; slot < isAllowed.length; slot++) {
      count += isAllowed[slot];
      length += isAllowed[slot] * termCounts[slot];
    }
    for (const term of new Set(termsOf(text))) {
      const [from, to] = listOf(postings, term);
      let frequency = 0;
      for (let entry = from; entry < to; entry++) frequency += isAllowed[postings.chunks[entry]];
      const weight = Math.log(1 + (count + 0.5) / (frequency + 0.5));
      this.totalWeight += weight;
      for (let entry = from; entry < to; entry++) {
        const slot = postings.chunks[entry];
        const times = postings.counts[entry] * isAllowed[slot];
        if (times === 0) continue;
        const norm = 1 - BM25.lengthShare + (BM25.lengthShare * termCounts[slot] * count) / length;
        scores[slot] += (weight * times * (BM25.saturation + 1)) / (times + BM25.saturation * norm);
        covered[slot] += weight;
      }
    }
    const top = new TopScores(SHORTLIST.byWords);
    for (let slot = 0; slot < scores.length; slot++)
      if (scores[slot] > 0 && scores[slot] > top.threshold) top.offer(slot, scores[slot]);
    const best = top.best();
    this.bestScore = scores[best[0]] ?? 0;
    return best;
  }

  private nearestTo(vector: PackedVector): number[] {
    const { vectors } = this.index;
    const { places, distances } = scratchFor(this.index);
    measureDistances(
      signsOf(vector.values),
      { ...vectors, chunks: places },
      distances,
      new Uint32Array(DIMENSIONS + 1),
    );
    const top = new TopScores(SHORTLIST.byMeaning);
    for (let at = 0; at < distances.length; at++)
      if (-distances[at] > top.threshold && this.isAllowed[vectors.chunks[at]])
        top.offer(vectors.chunks[at], -distances[at]);
    return top.best();
  }
}

/** Whether a fact of the project has the name, which is in lower case. */
export function mentions(knowledge: Knowledge, project: string, name: string): boolean {
  const { index } = knowledge.facts;
  const [rarest = []] = termsOf(name)
    .map((term) => slotsWith(index.postings, term))
    .sort((a, b) => a.length - b.length);
  return rarest.some(
    (slot) =>
      knowledge.sessionAt(slot)?.project === project &&
      !knowledge.has(slot, 'outside') &&
      knowledge.facts.rowAt(slot).text.toLowerCase().includes(name),
  );
}

export function slotsWith(postings: Postings, term: string): Postings['chunks'] {
  return postings.chunks.subarray(...listOf(postings, term));
}

function listOf(postings: Postings, term: string): [from: number, to: number] {
  const at = seekTerm(postings, term);
  const isKnown = at < postings.termStarts.length - 1 && termAt(postings, at) === term;
  return isKnown ? [postings.listStarts[at], postings.listStarts[at + 1]] : [0, 0];
}

const scratches = new WeakMap<FactIndex, { places: Uint32Array; distances: Uint16Array }>();

function scratchFor(index: FactIndex): { places: Uint32Array; distances: Uint16Array } {
  const { length } = index.vectors.keys;
  const scratch = scratches.get(index) ?? {
    places: new Uint32Array(length).map((_, at) => at),
    distances: new Uint16Array(length),
  };
  scratches.set(index, scratch);
  return scratch;
}
