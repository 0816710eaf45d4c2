import { seekTerm, termAt, type Postings } from '../indexing/postings';

const MAX_FORMS_PER_SHARD = 24;
const MIN_STEM_CHARS = 4;
/** How far a stem can be from its word: "authent" from "authenticatio", "sunucu" from "sunucudaki". */
const MAX_SUFFIX_CHARS = 6;
/** Shorter than this, a word is too often part of another by chance. */
const MIN_COMPOUND_PART_CHARS = 6;
const MAX_ENDING_CHARS = 3;

/** The terms that start with `prefix`, by index. */
export function termsStartingWith(postings: Postings, prefix: string): number[] {
  const matches: number[] = [];
  for (let at = seekTerm(postings, prefix); matches.length < MAX_FORMS_PER_SHARD; at++) {
    if (at >= postings.termStarts.length - 1 || !termAt(postings, at).startsWith(prefix)) break;
    matches.push(at);
  }
  return matches;
}

/** The longest term with which `word` starts, if there is one. */
export function stemOf(postings: Postings, word: string): number[] {
  for (let length = word.length - 1; length >= Math.max(MIN_STEM_CHARS, word.length - MAX_SUFFIX_CHARS); length--) {
    const at = seekTerm(postings, word.slice(0, length));
    if (termAt(postings, at) === word.slice(0, length)) return [at];
  }
  return [];
}

/** "Datenbankverbindung" for "Datenbank" or "Verbindung". */
export function compoundsOf(postings: Postings, term: string): number[] {
  if (term.length < MIN_COMPOUND_PART_CHARS) return [];
  const { terms, termStarts } = postings;
  const matches = termsStartingWith(postings, term);
  let index = 0;
  for (
    let at = terms.indexOf(term);
    at >= 0 && matches.length < MAX_FORMS_PER_SHARD;
    at = terms.indexOf(term, at + 1)
  ) {
    while (termStarts[index + 1] <= at) index++;
    const after = termStarts[index + 1] - at - term.length;
    if (at - termStarts[index] >= MIN_STEM_CHARS && after >= 0 && after <= MAX_ENDING_CHARS) matches.push(index);
  }
  return matches;
}

/** The word with other endings, for languages that have no stemmer here: "bazy" and "bazie" for "baza". */
export function inflectionsOf(postings: Postings, term: string): number[] {
  if (term.length < MIN_STEM_CHARS) return [];
  const root = term.slice(0, term.length > 6 ? -2 : -1);
  const isNear = (at: number): boolean => termAt(postings, at).length <= term.length + MAX_ENDING_CHARS;
  return [
    ...termsStartingWith(postings, term),
    ...termsStartingWith(postings, root).filter(isNear),
    ...stemOf(postings, term),
  ];
}
