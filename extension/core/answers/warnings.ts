import type { Selection } from '../packing/selection';
import { isName, unknownWordsOf } from '../ranking/quality';
import type { Ranking } from '../ranking/ranking';
import { shorten } from '../text/shorten';
import type { Fallback, Quality } from './context';
import { tooSmallWarning } from './describe';

const MAX_NAMED_WORDS = 3;
const MAX_WORD_CHARS = 40;

const FALLBACKS: Record<Fallback, string | undefined> = {
  'nothing-in-memory': undefined,
  'no-edges': 'No chain was found, because nothing leads to or from the best matches. These are search results.',
  'chains-too-short': 'No chain of two or more steps was found. These are search results.',
};

/** What a reader must know before trusting the passages. It goes into the text, which may travel without the warnings. */
export function caveatOf(ranking: Ranking, quality: Quality, hasFacts: boolean): string | undefined {
  const isDoubted = quality.level === 'low';
  if (isDoubted && ranking.question.intent.namesNothing)
    return 'The question names no subject. These are only the nearest passages.';
  const doubt =
    isDoubted &&
    `Memory probably does not hold the answer. These are only the nearest ${hasFacts ? 'matches' : 'passages'}.`;
  return [missingFrom(ranking, isDoubted), doubt].filter(Boolean).join(' ') || undefined;
}

export function warningsOf(
  ranking: Ranking,
  selection: Selection,
  { caveat, itemCount, fallback }: { caveat?: string; itemCount: number; fallback?: Fallback },
): string[] {
  if (ranking.candidates.length === 0) {
    const missing = missingFrom(ranking, true);
    return itemCount > 0
      ? []
      : [`Nothing in memory matches. Try other words, fewer filters, or all projects.`, ...(missing ? [missing] : [])];
  }
  const wanted = ranking.candidates.find((chunk) => !selection.isExcluded(chunk));
  if (itemCount === 0) return wanted === undefined ? [] : [tooSmallWarning(ranking.corpus, selection.packer, wanted)];
  const { time, phrases } = ranking.question.intent;
  const isOutsidePeriod =
    time &&
    selection.chunks.length > 0 &&
    selection.chunks.every((chunk) => time.fitOf(ranking.corpus.timeMs[chunk]) === 0);
  return [
    caveat && `${caveat} Try other words, or all projects.`,
    phrases.length > 0 && ranking.phraseShares.size === 0 && 'No passage holds the quoted words exactly.',
    isOutsidePeriod && `Nothing that matches is from "${time.text}". These are from other times.`,
    fallback && FALLBACKS[fallback],
  ].filter((warning) => typeof warning === 'string');
}

/** An everyday word that is missing matters only when the rest matches poorly too. A missing name always does. */
function missingFrom({ evidence, question }: Ranking, isDoubted: boolean): string | undefined {
  const { subject } = question.intent;
  const unknown = unknownWordsOf(evidence, subject);
  const names = unknown.filter((word) => isName(word, subject));
  const words = (names.length > 0 || !isDoubted ? names : unknown.map((word) => `"${word}"`))
    .slice(0, MAX_NAMED_WORDS)
    .map((word) => shorten(word, MAX_WORD_CHARS));
  if (words.length === 0) return undefined;
  const { askedFrom, ...narrowing } = question.filter;
  const where = Object.values(narrowing).some((bound) => bound !== undefined) ? 'that was searched' : 'in memory';
  return `Nothing ${where} mentions ${[words.slice(0, -1).join(', '), words.at(-1)].filter(Boolean).join(' or ')}.`;
}
