/** Accents, Hebrew and Arabic vowel marks, the Arabic stretch, the Devanagari dot, and the invisible joiner. */
// eslint-disable-next-line no-misleading-character-class -- Each mark is meant alone.
const OPTIONAL_MARKS = /[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u0640\u064b-\u065f\u0670\u093c\u200d]/g;

/** Letters that Unicode does not take apart, and what people type for them. */
const TYPED_AS: Record<string, string> = {
  ...{ ß: 'ss', ẞ: 'SS', ı: 'i', ł: 'l', Ł: 'L', ø: 'o', Ø: 'O', đ: 'd', Đ: 'D', æ: 'ae', Æ: 'AE', œ: 'oe', Œ: 'OE' },
  ...{ ς: 'σ', ة: 'ه', ى: 'ي', ی: 'ي', ک: 'ك', ٱ: 'ا', '\u0901': '\u0902' },
};
const HAS_PLAINER_FORM = new RegExp(Object.keys(TYPED_AS).join('|'), 'g');
/** In each of these scripts the last four bits of a digit are its value; Devanagari's start at six. */
const DIGIT = /[\u0660-\u0669\u06f0-\u06f9\u0966-\u096f]/g;
const DEVANAGARI_ZERO = 0x966;
/** Hindi writes a nasal before a consonant either in full or as a dot. */
const FULL_NASAL = /[ङञणन]्(?=[क-घच-झट-ढत-ध])|म्(?=[प-भ])/g;

/** The text as it is typed on a plain keyboard, or in a hurry. */
export function plainSpellingOf(text: string): string {
  if (!/[^\0-~]/.test(text)) return text;
  return text
    .normalize('NFKD')
    .replace(OPTIONAL_MARKS, '')
    .replace(HAS_PLAINER_FORM, (letter) => TYPED_AS[letter])
    .replace(DIGIT, (digit) => String(valueOf(digit.charCodeAt(0))))
    .replace(FULL_NASAL, '\u0902')
    .normalize('NFC');
}

function valueOf(digit: number): number {
  return digit >= DEVANAGARI_ZERO ? digit - DEVANAGARI_ZERO : digit & 15;
}

/** "Größe" as "Groesse". Undefined for a word with no umlaut. */
export function withUmlautsSpeltOut(word: string): string | undefined {
  const decomposed = word.normalize('NFD');
  const spelt = decomposed.replace(/(?<=[aou])\u0308/gi, 'e');
  return spelt === decomposed ? undefined : plainSpellingOf(spelt);
}

/** Arabic joins "the", and an "and", "with", "as" or "for" before it, to the word. */
export function withoutArticle(word: string): string {
  return word.replace(/^(?:[وف]?[بك]?ال|[وف]?لل)(?=...)/, '');
}

const KOREAN_PARTICLE =
  /(?:에서|에게|한테|으로|부터|까지|보다|처럼|이나|이랑|[에로와과랑])[는도만의]?$|[은는이가을를의도만]$/;

/** A Korean noun carries its particle. What looks like one may be its own last syllable, so a short word keeps both. */
export function koreanTermsOf(word: string): string[] {
  const stem = word.replace(KOREAN_PARTICLE, '');
  if (stem.length > 1) return pairsOf(stem);
  return stem === '' ? [] : [stem, ...pairsOf(word.slice(0, 2))];
}

/** Chinese and Japanese have no spaces, so a run is indexed as its overlapping pairs, and its ideographs alone. */
export function ideographicTermsOf(run: string): string[] {
  const terms: string[] = [];
  for (let at = 0; at < run.length; at++) {
    if (run.length === 1 || run.charCodeAt(at) >= 0x3400) terms.push(run[at]);
    if (at + 1 < run.length) terms.push(run.slice(at, at + 2));
  }
  return terms;
}

let segmenter: Intl.Segmenter | undefined;

export function dictionaryWordsOf(run: string): string[] {
  segmenter ??= new Intl.Segmenter('th', { granularity: 'word' });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}

function pairsOf(word: string): string[] {
  return Array.from({ length: word.length - 1 }, (_, at) => word.slice(at, at + 2));
}
