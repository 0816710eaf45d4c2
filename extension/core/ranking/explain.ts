import type { Why } from '../answers/context';
import type { Passage } from '../indexing/corpus';
import { termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import type { Boosts, Ranking } from './ranking';

const MAX_WORDS = 24;
const NOTABLE_BOOST = 0.05;

const BOOST_NAMES: Record<Exclude<keyof Boosts, 'match'>, string> = {
  session: 'its session matches',
  neighbours: 'the turns around it match',
  kind: 'its kind of turn',
  form: 'the kind of answer asked for',
  period: 'the time asked for',
  length: 'its length',
  recency: 'recent',
  phrase: 'exact phrase',
  topic: 'same topic',
};

/** `role` says what the passage does in a chain, or that it was pinned. */
export function explain(ranking: Ranking, { chunk, text }: Passage, role: string | undefined): Why {
  const { evidence } = ranking;
  const keywordRank = evidence.keywordRankOf(chunk);
  const vectorRank = evidence.vectors?.rankOf(chunk);
  const cosine = evidence.vectors?.cosineOf(chunk);
  const values = ranking.boostsOf(chunk);
  const boosts = (Object.keys(BOOST_NAMES) as (keyof typeof BOOST_NAMES)[])
    .filter((group) => Math.abs(values[group]) >= NOTABLE_BOOST)
    .map((group) => ({ name: BOOST_NAMES[group], value: rounded(values[group]) }));
  const ranks = [keywordRank && `#${keywordRank} by words`, vectorRank && `#${vectorRank} by meaning`].filter(Boolean);
  const match = ranks.length > 0 ? `Ranked ${ranks.join(' and ')}.` : 'Its session and the turns around it match.';
  const topic = ranking.siblings.get(chunk);
  return {
    summary: role ? `${role} ${ranks.length > 0 ? match : ''}`.trim() : match,
    keywordRank,
    vectorRank,
    cosine: cosine && rounded(cosine),
    words: ranking.evidences.every(({ keywords }) => keywords.masks[chunk] === 0) ? [] : matchedWords(ranking, text),
    boosts,
    // A label may be made of passages that the filter keeps out.
    topic: evidence.allowed ? undefined : topic?.label,
  };
}

function matchedWords({ evidence, evidences }: Ranking, text: string): string[] {
  const whole = new Set(evidences.flatMap(({ terms }) => terms.flatMap(({ term, forms = [] }) => [term, ...forms])));
  const prefix = evidence.terms.find(({ term }) => term.endsWith('*'))?.term.slice(0, -1);
  const matches = (word: string): boolean =>
    termsOfWord(word).some((term) => whole.has(term)) || (!!prefix && word.toLowerCase().startsWith(prefix));
  return [...new Set(wordsOf(text))].filter(matches).slice(0, MAX_WORDS);
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
