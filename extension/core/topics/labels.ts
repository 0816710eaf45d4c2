import type { Corpus } from '../indexing/corpus';
import { termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import { findTerm } from '../ranking/termHits';
import type { Topic } from './topicMap';

const SAMPLED_CHUNKS = 30;
const WEIGHED_WORDS = 40;
const LABEL_WORDS = 3;

/** The words that many of the topic's chunks share and few others hold. */
export function labelOf(corpus: Corpus, topic: Topic): string {
  const stride = Math.ceil(topic.chunks.length / SAMPLED_CHUNKS);
  const byTerm = new Map<string, { word: string; chunks: Set<number> }>();
  for (const chunk of topic.chunks.filter((_, at) => at % stride === 0)) {
    for (const word of wordsOf(corpus.passageOf(chunk).text)) {
      const term = /^\p{L}.{2,27}$/u.test(word)
        ? termsOfWord(word).reduce((a, b) => (b.length > a.length ? b : a), '')
        : '';
      if (term)
        byTerm.set(term, {
          word: byTerm.get(term)?.word ?? word,
          chunks: (byTerm.get(term)?.chunks ?? new Set<number>()).add(chunk),
        });
    }
  }
  const ranked = [...byTerm]
    .sort(([, a], [, b]) => b.chunks.size - a.chunks.size)
    .slice(0, WEIGHED_WORDS)
    .map(([term, { word, chunks }]) => ({
      term,
      word,
      weight: chunks.size * Math.log(1 + corpus.size / (1 + findTerm(corpus, term).frequency)) ** 2,
    }))
    .sort((a, b) => b.weight - a.weight);
  const distinct = ranked.filter(({ term }, at) => !ranked.slice(0, at).some((other) => other.term.includes(term)));
  return distinct
    .slice(0, LABEL_WORDS)
    .map(({ word }) => word)
    .join(', ');
}
