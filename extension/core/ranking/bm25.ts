import type { Corpus, Grouping } from '../indexing/corpus';
import type { Scratch } from './scratch';
import type { TermHits } from './termHits';
import { TopScores } from './topScores';

/** Chunks are of much the same length and seldom repeat a word, so both count for less than is usual. */
const CHUNK = { k1: 0.9, b: 0.4 };
const GROUP = { k1: 1.4, b: 0.6 };

const LEADERS = 100;

export interface KeywordScores {
  /** BM25 as a share of the best chunk's. */
  scores: Float32Array;
  /** The best chunks, best first. */
  leaders: number[];
  /** Bit `i` is set where the chunk holds term `i`. */
  masks: Int32Array;
  /** Each term's share of the question, by its rarity. */
  shares: number[];
  /** Masks of the terms that any chunk within reach holds, and that a prompt or a reply does. */
  known: number;
  spoken: number;
}

/** Statistics span the whole scope, so a score does not depend on how the scope is sharded. */
export function scoreChunks(corpus: Corpus, terms: TermHits[], scratch: Scratch, allowed?: Uint8Array): KeywordScores {
  const { keywordScores: scores, termMasks: masks } = scratch;
  const { termCount } = corpus;
  const floor = CHUNK.k1 * (1 - CHUNK.b);
  const slope = (CHUNK.k1 * CHUNK.b * corpus.size) / corpus.totalTerms;
  const rarities = terms.map(({ weight, frequency }) => weight * rarity(frequency, corpus.size));
  const matched: number[] = [];
  for (const [position, { lists }] of terms.entries()) {
    const weight = rarities[position];
    for (const { base, chunks, counts } of lists) {
      for (let at = 0; at < chunks.length; at++) {
        const chunk = base + chunks[at];
        if (allowed !== undefined && allowed[chunk] === 0) continue;
        if (masks[chunk] === 0) matched.push(chunk);
        scores[chunk] += (weight * counts[at]) / (counts[at] + floor + slope * termCount[chunk]);
        masks[chunk] |= 1 << position;
      }
    }
  }
  const top = new TopScores(LEADERS);
  for (const chunk of matched) if (scores[chunk] > top.threshold) top.offer(chunk, scores[chunk]);
  const leaders = top.best();
  const scale = 1 / scores[leaders[0]];
  let known = 0;
  let spoken = 0;
  for (const chunk of matched) {
    scores[chunk] *= scale;
    known |= masks[chunk];
    if (corpus.isDialogue(chunk)) spoken |= masks[chunk];
  }
  const total = rarities.reduce((sum, value) => sum + value, 0);
  return { scores, leaders, masks, known, spoken, shares: rarities.map((value) => value / total) };
}

/** BM25 of each exchange and each session as if it were one text, as a share of the best one's. */
export function scoreGroups(corpus: Corpus, terms: TermHits[]): { exchanges: Float32Array; sessions: Float32Array } {
  const exchanges = new GroupScorer(corpus.byExchange, corpus.totalTerms);
  const sessions = new GroupScorer(corpus.bySession, corpus.totalTerms);
  const exchangeOf = corpus.byExchange.groupOf;
  const sessionOf = corpus.bySession.groupOf;
  for (const term of terms) {
    for (const { base, chunks, counts } of term.lists) {
      // An exchange's chunks are consecutive, and lie in one session.
      for (let at = 0; at < chunks.length;) {
        const first = base + chunks[at];
        const exchange = exchangeOf[first];
        let count = counts[at++];
        while (at < chunks.length && exchangeOf[base + chunks[at]] === exchange) count += counts[at++];
        exchanges.count(exchange, count);
        sessions.count(sessionOf[first], count);
      }
    }
    exchanges.finishTerm(term.weight);
    sessions.finishTerm(term.weight);
  }
  return { exchanges: relativeToBest(exchanges.scores), sessions: relativeToBest(sessions.scores) };
}

class GroupScorer {
  readonly scores: Float32Array;
  private readonly counted: Float32Array;
  private readonly holders: number[] = [];
  private readonly lengths: Float32Array;
  private readonly slope: number;

  constructor({ termCounts }: Grouping, totalTerms: number) {
    this.lengths = termCounts;
    this.scores = new Float32Array(termCounts.length);
    this.counted = new Float32Array(termCounts.length);
    this.slope = (GROUP.k1 * GROUP.b * termCounts.length) / totalTerms;
  }

  count(group: number, occurrences: number): void {
    if (this.counted[group] === 0) this.holders.push(group);
    this.counted[group] += occurrences;
  }

  finishTerm(termWeight: number): void {
    const { scores, counted, holders, lengths, slope } = this;
    const weight = termWeight * rarity(holders.length, lengths.length);
    const floor = GROUP.k1 * (1 - GROUP.b);
    for (const group of holders) {
      scores[group] += (weight * counted[group]) / (counted[group] + floor + slope * lengths[group]);
      counted[group] = 0;
    }
    holders.length = 0;
  }
}

export function rarity(holders: number, total: number): number {
  return Math.log(1 + (total - holders + 0.5) / (holders + 0.5));
}

function relativeToBest(scores: Float32Array): Float32Array {
  let best = 0;
  for (let at = 0; at < scores.length; at++) if (scores[at] > best) best = scores[at];
  if (best > 0) for (let at = 0; at < scores.length; at++) scores[at] /= best;
  return scores;
}
