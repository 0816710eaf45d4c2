import { MIN_GOAL_CHARS } from '../sessions/session';
import type { Corpus } from '../indexing/corpus';
import { CHUNK_FLAGS } from '../indexing/segment';
import type { Ranking } from '../ranking/ranking';

const MAX_EXCHANGES_BACK = 3;
const MAX_SCANNED_CHUNKS = 400;
const MAX_EDIT_CHARS = 700;
const MAX_COMMANDS_READ = 80;
const MAX_COMPARED = 12;
const PEER_RANGE = 2.5;
const PREDICTED_STEPS = 8;

export const ROLES = {
  problem: 'It states the problem.',
  failure: 'It shows the failure.',
  change: 'It is the change that followed.',
  proof: 'The command that had failed passes here.',
  outcome: 'It tells how that ended.',
  next: 'It came next.',
  match: 'It is another of the best matches in this session.',
};

/** The chunks that make a story of a seed, whatever their words: what was asked, what changed, how it ended. */
export type Landmarks = Map<number, keyof typeof ROLES>;

export function landmarksAround(ranking: Ranking, seed: number, seeds: number[]): Landmarks {
  const { corpus } = ranking;
  const isPeer = (other: number): boolean =>
    other !== seed && isNear(corpus, seed, other) && ranking.relevanceOf(other) >= ranking.bestRelevance - PEER_RANGE;
  const landmarks: Landmarks = new Map(seeds.filter(isPeer).map((other) => [other, 'match']));
  const problem = problemBefore(ranking, seed);
  if (problem !== undefined) landmarks.set(problem, 'problem');

  const exchange = exchangeFrom(corpus, seed);
  const failure = exchange
    .slice(0, MAX_COMPARED)
    .find((chunk) => hasFlag(corpus, chunk, 'failed') && corpus.kindOf(chunk) === 'command');
  const isSymptom = failure === seed || corpus.kindOf(seed) === 'prompt';
  const proof = isSymptom && failure !== undefined ? passingRunOf(corpus, failure, exchange) : undefined;
  if (proof !== undefined && failure !== undefined) landmarks.set(failure, 'failure').set(proof, 'proof');

  const isSmallEdit = (chunk: number): boolean =>
    corpus.kindOf(chunk) === 'edit' && !hasFlag(corpus, chunk, 'failed') && corpus.charsOf(chunk) <= MAX_EDIT_CHARS;
  const change = bestOf(
    ranking,
    exchange.filter((chunk) => chunk < (proof ?? Infinity) && isSmallEdit(chunk)),
  );
  if (change !== undefined && (isSymptom || !hasFlag(corpus, seed, 'conclusion'))) landmarks.set(change, 'change');

  const outcome = bestOf(
    ranking,
    exchange.filter((chunk) => hasFlag(corpus, chunk, 'conclusion')),
  );
  if (outcome !== undefined) landmarks.set(outcome, 'outcome');
  return landmarks;
}

/** For `predict`: what was run, changed, concluded and asked after the seed. */
export function landmarksAfter({ corpus }: Ranking, seed: number): Landmarks {
  const landmarks: Landmarks = new Map();
  for (let chunk = seed + 1; isNear(corpus, seed, chunk) && landmarks.size < PREDICTED_STEPS; chunk++) {
    const kind = corpus.kindOf(chunk);
    const isAction =
      kind === 'prompt' || kind === 'command' || (kind === 'edit' && corpus.charsOf(chunk) <= MAX_EDIT_CHARS);
    if (corpus.opensTurn(chunk) && (isAction || hasFlag(corpus, chunk, 'conclusion'))) landmarks.set(chunk, 'next');
  }
  return landmarks;
}

function problemBefore(ranking: Ranking, seed: number): number | undefined {
  const { corpus } = ranking;
  let exchanges = 0;
  for (let chunk = seed; isNear(corpus, seed, chunk) && exchanges < MAX_EXCHANGES_BACK; chunk--) {
    const isRequest =
      corpus.kindOf(chunk) === 'prompt' || (corpus.kindOf(chunk) === 'task' && !isNear(corpus, seed, chunk - 1));
    if (!isRequest || !corpus.opensTurn(chunk)) continue;
    if (corpus.charsOf(chunk) >= MIN_GOAL_CHARS) return chunk;
    exchanges++;
  }
  return undefined;
}

function exchangeFrom(corpus: Corpus, seed: number): number[] {
  const { groupOf } = corpus.byExchange;
  const chunks: number[] = [];
  for (let chunk = seed; isNear(corpus, seed, chunk) && groupOf[chunk] === groupOf[seed]; chunk++) chunks.push(chunk);
  return chunks;
}

function passingRunOf(corpus: Corpus, failure: number, exchange: number[]): number | undefined {
  let opening = failure;
  while (!corpus.opensTurn(opening)) opening--;
  const commandOf = (chunk: number): string => corpus.passageOf(chunk).text.split('\n', 1)[0];
  return exchange
    .filter((chunk) => chunk > failure && corpus.kindOf(chunk) === 'command' && corpus.opensTurn(chunk))
    .slice(0, MAX_COMMANDS_READ)
    .find((chunk) => !hasFlag(corpus, chunk, 'failed') && commandOf(chunk) === commandOf(opening));
}

function bestOf(ranking: Ranking, chunks: number[]): number | undefined {
  return chunks
    .slice(0, MAX_COMPARED)
    .sort((a, b) => ranking.relevanceOf(b) - ranking.relevanceOf(a))
    .at(0);
}

function isNear(corpus: Corpus, seed: number, chunk: number): boolean {
  const isInScope = chunk >= 0 && chunk < corpus.size && Math.abs(chunk - seed) <= MAX_SCANNED_CHUNKS;
  return isInScope && corpus.bySession.groupOf[chunk] === corpus.bySession.groupOf[seed];
}

function hasFlag(corpus: Corpus, chunk: number, flag: keyof typeof CHUNK_FLAGS): boolean {
  return (corpus.flags[chunk] & CHUNK_FLAGS[flag]) !== 0;
}
