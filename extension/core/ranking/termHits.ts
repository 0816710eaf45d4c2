import type { Corpus } from '../indexing/corpus';
import { seekTerm, termAt, type Postings } from '../indexing/postings';
import { plainSpellingOf } from '../indexing/spelling';
import { termsOf, termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import { compoundsOf, inflectionsOf, stemOf, termsStartingWith } from './wordForms';

/** A bit each in a 32-bit mask. A longer question keeps its rarest terms. */
const MAX_TERMS = 31;
const MAX_REMEMBERED_TERMS = 500;
const MIN_PREFIX_CHARS = 3;
const COMPLETION_WEIGHT = 0.4;
/** Latin letters beyond English, and the scripts from Greek to those of India. */
const INFLECTED_LANGUAGE = /[\xc0-\xd6\xd8-\xf6\xf8-\u0dff]/;

export interface HitList {
  base: number;
  chunks: Uint16Array | Uint32Array;
  counts: Uint8Array;
}

/** A term of the question, and where it stands in the scope. */
export interface TermHits {
  term: string;
  weight: number;
  /** How many chunks hold it. */
  frequency: number;
  lists: HitList[];
  /** Other terms that count as this one. */
  forms?: Set<string>;
}

/** Each keystroke asks again for the terms before it. */
const hitsByCorpus = new WeakMap<Corpus, Map<string, TermHits>>();

export function findTerm(corpus: Corpus, term: string): TermHits {
  const known = hitsByCorpus.get(corpus) ?? new Map<string, TermHits>();
  hitsByCorpus.set(corpus, known);
  if (known.size >= MAX_REMEMBERED_TERMS) known.clear();
  const hits = known.get(term) ?? lookUp(corpus, term);
  known.set(term, hits);
  return hits;
}

function lookUp(corpus: Corpus, term: string): TermHits {
  const lists = corpus.segments.flatMap(({ base, segment: { index } }) => {
    const at = seekTerm(index.postings, term);
    return termAt(index.postings, at) === term ? [listAt(index.postings, at, base)] : [];
  });
  return hitsOf(term, 1, lists);
}

/** The question's terms, and what its last word may become if it is still being typed. */
export function findTerms(corpus: Corpus, text: string): TermHits[] {
  const isInflected = INFLECTED_LANGUAGE.test(text);
  let found = [...new Set(termsOf(text))].map((term) => withOtherForms(corpus, findTerm(corpus, term), isInflected));

  const lastWord = wordsOf(text).at(-1) ?? '';
  const lastPart = /(?:\p{Lu}?[\p{Ll}\d]+|[\p{Lu}\d]+)$/u.exec(lastWord.slice(-64))?.[0] ?? '';
  if (text.endsWith(lastWord) && lastPart.length >= MIN_PREFIX_CHARS) {
    const typed = termsOfWord(lastPart).at(0);
    const isKnown = typed !== undefined && findTerm(corpus, typed).frequency > 0;
    const completed = typed
      ? completions(corpus, plainSpellingOf(lastPart).toLowerCase(), isKnown ? typed : undefined)
      : [];
    if (completed.length > 0) {
      const unfinished = new Set(termsOfWord(lastWord));
      if (!isKnown) found = found.filter(({ term, frequency }) => frequency > 0 || !unfinished.has(term));
      found.push(hitsOf(`${lastPart.toLowerCase()}*`, isKnown ? COMPLETION_WEIGHT : 1, completed));
    }
  }
  if (found.length <= MAX_TERMS) return found;
  return found.sort((a, b) => (a.frequency || Infinity) - (b.frequency || Infinity) || 0).slice(0, MAX_TERMS);
}

/** English is stemmed, so only a word that stands nowhere as it is needs looking for inside others. */
function withOtherForms(corpus: Corpus, hits: TermHits, isInflected: boolean): TermHits {
  const { term, frequency } = hits;
  if ((frequency > 0 && !isInflected) || /\d/.test(term)) return hits;
  const forms = new Set<string>();
  const lists = listsOf(corpus, (postings) => {
    const matches = [...compoundsOf(postings, term), ...(isInflected ? inflectionsOf(postings, term) : [])];
    for (const at of matches) forms.add(termAt(postings, at));
    return matches;
  });
  forms.delete(term);
  return forms.size > 0 ? { ...hitsOf(term, 1, lists), forms } : hits;
}

/** The chunks that hold a word of which `prefix` may be the start. */
function completions(corpus: Corpus, prefix: string, knownTerm: string | undefined): HitList[] {
  return listsOf(corpus, (postings) => [
    ...termsStartingWith(postings, prefix).filter((at) => termAt(postings, at) !== knownTerm),
    ...(knownTerm ? [] : stemOf(postings, prefix)),
  ]);
}

/** The chunks that hold any of the chosen terms, as one list a shard. */
function listsOf(corpus: Corpus, choose: (postings: Postings) => number[]): HitList[] {
  return corpus.segments.flatMap(({ base, segment: { index } }) => {
    const held = choose(index.postings).flatMap((at) => [...listAt(index.postings, at, base).chunks]);
    const chunks = Uint32Array.from(new Set(held)).sort();
    return chunks.length > 0 ? [{ base, chunks, counts: new Uint8Array(chunks.length).fill(1) }] : [];
  });
}

function listAt({ listStarts, chunks, counts }: Postings, at: number, base: number): HitList {
  const [from, to] = [listStarts[at], listStarts[at + 1]];
  return { base, chunks: chunks.subarray(from, to), counts: counts.subarray(from, to) };
}

function hitsOf(term: string, weight: number, lists: HitList[]): TermHits {
  return { term, weight, lists, frequency: lists.reduce((sum, { chunks }) => sum + chunks.length, 0) };
}
