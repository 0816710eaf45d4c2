import type { Corpus } from '../indexing/corpus';
import { seekTerm, termAt, type Postings } from '../indexing/postings';
import { termsOf, termsOfWord, withoutAccents, wordsOf } from '../indexing/terms';

/** A bit each in a 32-bit mask. A longer question keeps its rarest terms. */
const MAX_TERMS = 31;
const MAX_REMEMBERED_TERMS = 500;
const MIN_PREFIX_CHARS = 3;
const COMPLETIONS_PER_SHARD = 24;
/** How far a stem can be from its word: "authent" from "authenticatio". */
const MAX_SUFFIX_CHARS = 6;
const COMPLETION_WEIGHT = 0.4;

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
  let found = [...new Set(termsOf(text))].map((term) => findTerm(corpus, term));

  const lastWord = wordsOf(text).at(-1) ?? '';
  const lastPart = /(?:\p{Lu}?[\p{Ll}\d]+|[\p{Lu}\d]+)$/u.exec(lastWord.slice(-64))?.[0] ?? '';
  if (text.endsWith(lastWord) && lastPart.length >= MIN_PREFIX_CHARS) {
    const typed = termsOfWord(lastPart).at(0);
    const isKnown = found.some(({ term, frequency }) => term === typed && frequency > 0);
    const completed = typed
      ? completions(corpus, withoutAccents(lastPart).toLowerCase(), isKnown ? typed : undefined)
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

/** The chunks that hold a word of which `prefix` may be the start, as one list a shard. */
function completions(corpus: Corpus, prefix: string, knownTerm: string | undefined): HitList[] {
  return corpus.segments.flatMap(({ base, segment: { index } }) => {
    const { postings } = index;
    const matches: number[] = [];
    for (let at = seekTerm(postings, prefix); matches.length < COMPLETIONS_PER_SHARD; at++) {
      if (at >= postings.termStarts.length - 1 || !termAt(postings, at).startsWith(prefix)) break;
      if (termAt(postings, at) !== knownTerm) matches.push(at);
    }
    const shortest = Math.max(4, prefix.length - MAX_SUFFIX_CHARS);
    for (let length = prefix.length - 1; !knownTerm && length >= shortest; length--) {
      const at = seekTerm(postings, prefix.slice(0, length));
      if (termAt(postings, at) !== prefix.slice(0, length)) continue;
      matches.push(at);
      break;
    }
    const chunks = Uint32Array.from(new Set(matches.flatMap((at) => [...listAt(postings, at, base).chunks])));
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
