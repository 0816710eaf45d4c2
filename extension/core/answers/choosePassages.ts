import type { Quality } from './context';
import { selectByMmr } from '../packing/mmr';
import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { byWorth, relativeCostOf, worthOf } from '../ranking/worth';
import { MIN_GOAL_CHARS } from '../sessions/session';
import { laterStatementsOf, mayReplace } from './laterStatements';

const CONSIDERED = { least: 40, perToken: 1 / 30 };
/** About what a person reads before deciding whether the answer is there. */
const ANSWER_TOKENS = 430;
/** A passage about a twentieth as likely as the best one is no longer the answer, though it may add to it. */
const ANSWER_RANGE = 3;
/** A chunk some thousands of times less likely to hold the answer than the best one is noise. */
const NOISE_RANGE = 9;
/**
 * A sized answer takes a passage of the usual length that has this chance of holding the answer. The longer the passage
 * and the answer so far, the less often a passage adds what is not there yet, by these powers of their tokens.
 */
const SIZING = {
  leastChance: 0.0052,
  passage: 0.55,
  answer: 0.5,
  usualAnswerTokens: 900,
  longAnswerTokens: 2400,
  fromQuality: 0.4,
  sureDiscount: 0.47,
};
/** Narration is given only when little else matches as well. */
const NARRATION_RANGE = 1.5;
/** As the chance that memory has an answer falls below this, even a given budget is no longer filled. */
const HOPELESS = { fromChance: 0.08, leastItems: 3 };
/** How much worth MMR's range of 0 to 1 stands for. */
const VARIETY_SCALE = 4;

export interface Chosen {
  /** For each statement that a later one may have replaced, that later one. */
  laterByChunk: Map<number, number>;
  /** A larger budget would bring other passages. */
  hasMore: boolean;
}

/** Adds the best passages to what is chosen already: the rest of the answer, then what else may matter. */
export function choosePassages(ranking: Ranking, selection: Selection, quality: Quality, isSized: boolean): Chosen {
  const { corpus } = ranking;
  const { config } = ranking.question;
  const { packer } = selection;
  const stopsEarly = isSized && config['ranking.stopEarly'];
  const wanted = wantedChunks(ranking, quality, packer.budget);
  const bestWorth = wanted.length > 0 ? worthOf(ranking, wanted[0]) : 0;
  const candidates = wanted
    .filter((chunk) => !packer.has(chunk) && (!selection.isOversized(chunk) || selection.offer(chunk)))
    .map((chunk) => ({
      chunk,
      vector: corpus.vectorOf(chunk),
      relevance: 1 - (bestWorth - worthOf(ranking, chunk)) / VARIETY_SCALE,
    }));

  let laterByChunk: Map<number, number> | undefined;
  const completeAnswer = (): Map<number, number> => {
    const later = quality.level === 'low' ? new Map<number, number>() : addLaterStatements(ranking, selection);
    packer.completeAnswer();
    return later;
  };
  selectByMmr(
    candidates,
    config['ranking.mmr'] ? config['ranking.mmrLambda'] : 1,
    selection.chunks.flatMap((chunk) => corpus.vectorOf(chunk) ?? []),
    ({ chunk }) => {
      const isFirst = selection.chunks.length === 0;
      if (stopsEarly && !isFirst && !addsEnough(ranking, quality, chunk, packer.spent)) return false;
      const isAnswer = packer.spent < ANSWER_TOKENS && worthOf(ranking, chunk) >= bestWorth - ANSWER_RANGE;
      if (!isAnswer && !isFirst) laterByChunk ??= completeAnswer();
      return take(ranking, selection, chunk);
    },
  );
  laterByChunk ??= completeAnswer();
  const isUnwanted = (chunk: number): boolean =>
    selection.isExcluded(chunk) || selection.drops.get(chunk)?.reason === 'duplicate';
  return { laterByChunk, hasMore: wanted.some((chunk) => !packer.has(chunk) && !isUnwanted(chunk)) };
}

function wantedChunks(ranking: Ranking, { topScore }: Quality, budget: number): number[] {
  const ordered = byWorth(ranking).slice(0, Math.max(CONSIDERED.least, budget * CONSIDERED.perToken));
  if (!ranking.question.config['ranking.stopEarly']) return ordered;
  const share = Math.min(1, topScore / HOPELESS.fromChance) ** 2;
  return ordered.slice(0, Math.max(HOPELESS.leastItems, share * ordered.length)).filter((chunk) => {
    const range = ranking.corpus.hasFlag(chunk, 'narration') ? NARRATION_RANGE : NOISE_RANGE;
    return ranking.relevanceOf(chunk) >= ranking.bestRelevance - range;
  });
}

function addsEnough(ranking: Ranking, { topScore }: Quality, chunk: number, spent: number): boolean {
  // After a sure match the answer is likely there already, and after a very poor one it is likely nowhere.
  const stillWanted = Math.min(topScore / SIZING.fromQuality, 1 - SIZING.sureDiscount * topScore);
  const chance = Math.exp(worthOf(ranking, chunk)) * stillWanted;
  const length = relativeCostOf(ranking, chunk) ** SIZING.passage * (spent / SIZING.usualAnswerTokens) ** SIZING.answer;
  // Where very many passages match alike, none stands out, and a reader is better served by narrowing the question.
  const weariness = 1 + (spent / SIZING.longAnswerTokens) ** 6;
  return chance / (length * weariness) >= SIZING.leastChance;
}

function take({ corpus, evidence }: Ranking, selection: Selection, chunk: number): boolean {
  const { masks } = evidence.keywords;
  if (!selection.offer(chunk, undefined, (twin) => (masks[chunk] & ~masks[twin]) !== 0)) return false;
  // "Yes, the second one" means nothing without what it answers.
  const isAssent =
    corpus.kindOf(chunk) === 'prompt' && corpus.opensTurn(chunk) && corpus.charsOf(chunk) < MIN_GOAL_CHARS;
  const answered = chunk - 1;
  const isAnswered = isAssent && answered >= 0 && corpus.sessionOf(answered) === corpus.sessionOf(chunk);
  if (isAnswered && corpus.hasFlag(answered, 'asks') && evidence.allowed?.[answered] !== 0) selection.offer(answered);
  return true;
}

function addLaterStatements(ranking: Ranking, selection: Selection): Map<number, number> {
  const laterByChunk = new Map<number, number>();
  for (const [chunk, sequels] of laterStatementsOf(ranking, selection.chunks)) {
    const given = sequels.filter((sequel) => selection.packer.has(sequel) || selection.offer(sequel));
    const later = given.find((sequel) => mayReplace(ranking, chunk, sequel));
    if (later !== undefined) laterByChunk.set(chunk, later);
  }
  return laterByChunk;
}
