import type { Ranking } from './ranking';

const USUAL_TOKENS = 90;
const CHARS_PER_TOKEN = 3.7;
/** A label, and a share of a header. */
const FRAME_TOKENS = 10;
/** Below 1, since a longer passage also gives a reader more than the one fact that was asked for. */
const COST_EXPONENT = 0.8;

/** The logarithm of a chunk's chance of holding the answer, for the tokens that it takes. It reads no text. */
export function worthOf(ranking: Ranking, chunk: number): number {
  return Math.log(ranking.chanceOf(chunk)) - COST_EXPONENT * Math.log(relativeCostOf(ranking, chunk));
}

/** 1 for a passage of the usual length. */
export function relativeCostOf(ranking: Ranking, chunk: number): number {
  return ranking.question.config['ranking.lengthPenalty'] ? estimatedTokensOf(ranking, chunk) / USUAL_TOKENS : 1;
}

export function estimatedTokensOf({ corpus }: Ranking, chunk: number): number {
  return corpus.charsOf(chunk) / CHARS_PER_TOKEN + FRAME_TOKENS;
}

/** The candidates, the most worth first. */
export function byWorth(ranking: Ranking): number[] {
  return ranking.candidates
    .map((chunk) => ({ chunk, worth: worthOf(ranking, chunk) }))
    .sort((a, b) => b.worth - a.worth)
    .map(({ chunk }) => chunk);
}
