import type { Quality } from '../answers/context';
import { termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import type { Evidence } from './evidence';
import { SCALE } from './outline';
import type { Ranking } from './ranking';
import { weighed } from './weights';

/** Logistic models of whether memory holds an answer. `npm run bench:fit` prints them. */
export const QUALITY_MODELS = {
  semantic: {
    bias: -6.3,
    scale: -1.84,
    cosine: 5.59,
    bestCoverage: 2.15,
    coverage: 1.93,
    unknownName: -1.44,
    cosineAtScale: -1.94,
    coverageAtScale: -2.56,
    unspokenAtScale: -1.44,
    lengthAtScale: 1.17,
  },
  keywords: {
    bias: -5.34,
    scale: -2.22,
    cosine: 0,
    bestCoverage: 0.29,
    coverage: 5.56,
    unknownName: -1.56,
    cosineAtScale: 0,
    coverageAtScale: -3.65,
    unspokenAtScale: -1.35,
    lengthAtScale: 1.41,
  },
};

type QualitySignals = (typeof QUALITY_MODELS)['semantic'];

const JUDGED_CHUNKS = 10;
const COVERAGE_REACH = 12;
const MOST_FITTED_TERMS = 14;
/** A question that is matched by meaning alone is neither helped nor hurt by its words. */
const WITHOUT_WORDS = 0.5;
const HIGH = 0.7;
const LOW = 0.3;
const EXACT_PHRASE_CHANCE = 0.8;
const NO_SUBJECT_CHANCE = 0.01;

export function judgeQuality(ranking: Ranking): Quality {
  const { candidates, evidence, evidences, question, phraseShares } = ranking;
  if (candidates.length === 0) return qualityOf(0);
  // A low cosine says nothing while the best chunk has no vector yet.
  const model = QUALITY_MODELS[evidence.vectors?.cosineOf(candidates[0]) === undefined ? 'keywords' : 'semantic'];
  const odds = evidences.map((_, wording) => weighed(qualitySignalsOf(ranking, wording), model));
  const chance = 1 / (1 + Math.exp(-odds.reduce((sum, one) => sum + one) / odds.length));
  if (phraseShares.size > 0) return qualityOf(Math.max(chance, EXACT_PHRASE_CHANCE));
  return qualityOf(
    question.intent.namesNothing && evidences.length === 1 ? Math.min(chance, NO_SUBJECT_CHANCE) : chance,
  );
}

export function qualityOf(topScore: number): Quality {
  const rounded = Math.round(topScore * 1000) / 1000;
  return { level: rounded >= HIGH ? 'high' : rounded >= LOW ? 'medium' : 'low', topScore: rounded };
}

/** Ranking compares chunks with each other. These signals are absolute, so they can say that even the best is poor. */
export function qualitySignalsOf(ranking: Ranking, wording: number): QualitySignals {
  const evidence = ranking.evidences[wording];
  const { terms, keywords, vectors, outline } = evidence;
  const judged = ranking.candidates.slice(0, JUDGED_CHUNKS);
  const total = judged.reduce((sum, chunk) => sum + ranking.chanceOf(chunk), 0);
  const expected = (valueOf: (chunk: number) => number): number =>
    judged.reduce((sum, chunk) => sum + (valueOf(chunk) * ranking.chanceOf(chunk)) / total, 0);
  const coverageOf = (chunk: number): number =>
    terms.length === 0 ? WITHOUT_WORDS : evidence.coverageAround(chunk, COVERAGE_REACH);
  const { text } = ranking.question.wordings[wording];
  const cosine = expected((chunk) => vectors?.cosineOf(chunk) ?? 0);
  const coverage = expected(coverageOf);
  // A word that only ever stood in a tool's output was never the subject of the work.
  const unspoken = evidence.shareOf(~keywords.spoken);
  // A long question has more words that can miss.
  const length = Math.log(Math.min(MOST_FITTED_TERMS, Math.max(1, terms.length)));
  // The more there is, the nearer something comes by chance.
  const { scale } = outline;
  // In a small scope most words are missing from any question, answerable or not.
  const growth = scale - SCALE.least + SCALE.usual;
  return {
    bias: 1,
    scale,
    cosine,
    bestCoverage: Math.max(0, ...judged.map(coverageOf)),
    coverage,
    unknownName: Number(unknownWordsOf(evidence, text).some((word) => isName(word, text))),
    cosineAtScale: cosine * scale,
    coverageAtScale: coverage * scale,
    unspokenAtScale: unspoken * growth,
    lengthAtScale: length * growth,
  };
}

/** The words of the question that nothing within its scope holds, as the question spells them. */
export function unknownWordsOf({ terms, keywords }: Evidence, text: string): string[] {
  const unknown = new Set(terms.filter((_, at) => !(keywords.known & (1 << at))).map(({ term }) => term));
  return [...new Set(wordsOf(text))].filter((word) => {
    const own = termsOfWord(word);
    // "real-agent" is known by its two parts, though nobody wrote them together.
    return (/[-'’]/.test(word) && own.length > 1 ? own.slice(0, -1) : own).some((term) => unknown.has(term));
  });
}

/** A name cannot have been put in other words, as an everyday word can. */
export function isName(word: string, text: string): boolean {
  const opensSentence = /(?:^|[.?!:])\W*$/.test(text.slice(0, text.indexOf(word)).slice(-8));
  return /.\p{Lu}|\p{L}.*[\d_]/u.test(word) || (/^\p{Lu}/u.test(word) && !opensSentence);
}
