import { plainSpellingOf } from '../indexing/spelling';
import { termsOf } from '../indexing/terms';
import type { Evidence } from './evidence';

/** Reading a chunk's text is the slow part of a question. */
const MAX_READ_CHUNKS = 600;

/** The chunks that hold a quoted phrase word for word, with the share of the phrases that each holds. */
export function findPhrases(evidence: Evidence, phrases: string[], shortlisted: number[]): Map<number, number> {
  const { corpus, keywords, terms } = evidence;
  const shares = new Map<number, number>();
  for (const phrase of phrases) {
    const own = new Set(termsOf(phrase));
    const needed = terms.reduce((mask, { term }, at) => (own.has(term) ? mask | (1 << at) : mask), 0);
    const holdsTerms = (chunk: number): boolean => (keywords.masks[chunk] & needed) === needed;
    const suspects = new Set(shortlisted.filter(holdsTerms));
    for (let chunk = corpus.size - 1; needed !== 0 && chunk >= 0 && suspects.size < MAX_READ_CHUNKS; chunk--) {
      if (holdsTerms(chunk)) suspects.add(chunk);
    }
    const wanted = flatten(phrase);
    for (const chunk of suspects) {
      if (flatten(corpus.passageOf(chunk).text).includes(wanted))
        shares.set(chunk, (shares.get(chunk) ?? 0) + 1 / phrases.length);
    }
  }
  return shares;
}

function flatten(text: string): string {
  return plainSpellingOf(text).toLowerCase().replace(/[`*]/g, '').replace(/\s+/g, ' ');
}
