import { stemmer } from 'stemmer';
import {
  dictionaryWordsOf,
  ideographicTermsOf,
  koreanTermsOf,
  plainSpellingOf,
  withoutArticle,
  withUmlautsSpeltOut,
} from './spelling';
import { CHARACTER, classOfWord, wordsOf } from './words';

const IDENTIFIER_PART = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\p{Lu}\p{N}]+|\p{N}+/gu;
const MAX_TERM_CHARS = 64;

/** English function words: they are in nearly every chunk, so they cost the most and tell the least. */
const FUNCTION_WORDS = new Set(
  `a about am an and any are as at be been being but by can could did do does doing for from had has have having he her
  here hers him his how i if in into is it its me might my of on or our ours shall she should so some such than that the
  their theirs them then there these they this those to us was we were what when where which while who whom whose why
  will with would you your yours`.split(/\s+/),
);

export function termsOf(text: string): string[] {
  return wordsOf(text).flatMap(termsOfWord);
}

const MAX_REMEMBERED_WORDS = 30_000;
/** Splitting and stemming a word costs thirty times a look-up, and texts share most of their words. */
const termsByWord = new Map<string, readonly string[]>();

export function termsOfWord(word: string): readonly string[] {
  let terms = termsByWord.get(word);
  if (!terms) {
    if (termsByWord.size >= MAX_REMEMBERED_WORDS) termsByWord.clear();
    termsByWord.set(copyOf(word), (terms = termsOfWordAfresh(word)));
  }
  return terms;
}

export function termsOfWordAfresh(slice: string): string[] {
  const word = copyOf(slice);
  if (!/[^ -~]/.test(word)) return splitAndStem(word);
  const kind = classOfWord(word);
  if (kind === CHARACTER.ideographic) return ideographicTermsOf(word.normalize('NFKC'));
  if (kind === CHARACTER.korean) return koreanTermsOf(word.normalize('NFC'));
  if (kind === CHARACTER.unspaced) return dictionaryWordsOf(word);
  const terms = splitAndStem(withoutArticle(plainSpellingOf(word)));
  const speltOut = splitAndStem(withUmlautsSpeltOut(word) ?? '');
  return [...terms, ...speltOut.filter((term) => !terms.includes(term))];
}

/** A slice keeps the whole text that it was cut from alive; a copy does not. */
export function copyOf(slice: string): string {
  return ` ${slice}`.slice(1);
}

/** `getUserName`, `get_user_name` and `get-user-name` all give their three parts and the same whole. */
function splitAndStem(word: string): string[] {
  const bare = word.replace(/n['’]t$|['’](?:s|d|m|ll|re|ve)$/i, '');
  const pieces = bare.split(/[-._'’\u200c]+/).filter(Boolean);
  const terms = pieces.flatMap((piece) => {
    const parts = isHash(piece) ? [] : (piece.match(IDENTIFIER_PART) ?? []);
    return parts.length > 1 ? [piece, ...parts.filter((part) => part.length > 1)] : [piece];
  });
  if (pieces.length > 1 && pieces.length <= 8) terms.push(pieces.join(''));
  return terms
    .map((term) => term.toLowerCase())
    .filter((term) => !FUNCTION_WORDS.has(term))
    .map((term) => (term.length > MAX_TERM_CHARS ? term.slice(0, MAX_TERM_CHARS) : stemmer(term)));
}

function isHash(piece: string): boolean {
  return piece.length > MAX_TERM_CHARS || (/\d/.test(piece) && /^[\da-f]{4,}$/.test(piece));
}
