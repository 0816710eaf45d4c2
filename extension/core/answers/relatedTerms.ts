import { termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import { rarity } from '../ranking/bm25';
import type { Ranking } from '../ranking/ranking';
import { findTerm } from '../ranking/termHits';

const READ_CHUNKS = 24;
/** Each costs a look-up in every shard. */
const LOOKED_UP = 40;
const MAX_TERMS = 6;
const MAX_WORD_CHARS = 40;
const NAME = /\p{Ll}\p{Lu}|\p{L}[-_.]\p{L}|^\p{Lu}[\p{Lu}\d]{2}/u;
const NAME_WEIGHT = 2.5;

/** The project's own words for what the question is about: those that its best matches share, and few others have. */
export function relatedTermsOf(ranking: Ranking): string[] {
  const { corpus, evidences } = ranking;
  const asked = new Set(evidences.flatMap(({ terms }) => terms.map(({ term }) => term)));
  const found = new Map<string, { word: string; weight: number; holders: number }>();
  for (const chunk of ranking.candidates.slice(0, READ_CHUNKS)) {
    const seen = new Set<string>();
    for (const word of wordsOf(corpus.passageOf(chunk).text)) {
      const terms = termsOfWord(word);
      const whole = /[-_.]/.test(word) ? terms.at(-1) : terms.at(0);
      if (!whole || seen.has(whole) || asked.has(whole) || !isTelling(word)) continue;
      seen.add(whole);
      const entry = found.get(whole) ?? { word, weight: 0, holders: 0 };
      entry.weight += Math.sqrt(ranking.chanceOf(chunk)) * (NAME.test(word) ? NAME_WEIGHT : 1);
      entry.holders++;
      found.set(whole, entry);
    }
  }
  return [...found]
    .filter(([, { word, holders }]) => holders > 1 || NAME.test(word))
    .sort(([, a], [, b]) => b.weight - a.weight)
    .slice(0, LOOKED_UP)
    .map(([term, { word, weight }]) => ({
      word,
      value: weight * rarity(findTerm(corpus, term).frequency, corpus.size) ** 2,
    }))
    .sort((a, b) => b.value - a.value)
    .slice(0, MAX_TERMS)
    .map(({ word }) => word);
}

/** Not a number, a hash, a contraction or a redacted secret. */
function isTelling(word: string): boolean {
  return (
    word.length > 2 &&
    word.length <= MAX_WORD_CHARS &&
    /^\p{L}/u.test(word) &&
    !/['’]|\d.*\d.*\d.*\d.*\d|^REDACTED$/.test(word)
  );
}
