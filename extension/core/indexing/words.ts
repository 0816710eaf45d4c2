/** Chinese and Japanese. */
const IDEOGRAPHIC = String.raw`\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9f`;
const KOREAN = String.raw`\u1100-\u11ff\uac00-\ud7af`;
/** Thai, Lao, Burmese and Khmer, whose words only a dictionary tells apart. */
const UNSPACED = String.raw`\u0e01-\u0e3a\u0e40-\u0e4e\u0e81-\u0ece\u1000-\u103f\u1780-\u17d3`;
/** Symbols that Unicode counts as letters or marks, and all that takes two UTF-16 units. */
const NOT_LETTERS = String.raw`\u2000-\u2bff\ufe00-\ufe0f\u{10000}-\u{10ffff}`;
const LETTER = String.raw`[\p{L}\p{M}\p{Nd}_]--[${IDEOGRAPHIC}${KOREAN}${UNSPACED}${NOT_LETTERS}]`;
const JOINER = String.raw`\-.'’\u200c\u200d`;

const PLAIN_WORD = /\w+(?:[-.'’\u200c\u200d]\w+)*/g;
const BEYOND_PLAIN = /[^\0-\xa9\u2000-\u2bff]/;
/** Unicode's tables take a while to compile, and most questions never need them. */
let anyWord: RegExp | undefined;

/** In a script without spaces, a whole run of it counts as one word. */
export function wordsOf(text: string): string[] {
  if (!BEYOND_PLAIN.test(text)) return text.match(PLAIN_WORD) ?? [];
  anyWord ??= new RegExp(
    // eslint-disable-next-line no-misleading-character-class -- These are ranges, not sequences.
    `[${LETTER}]+(?:[${JOINER}][${LETTER}]+)*|[${IDEOGRAPHIC}]+|[${KOREAN}]+|[${UNSPACED}]+`,
    'gv',
  );
  return text.match(anyWord) ?? [];
}

export const CHARACTER = { other: 0, joiner: 1, letter: 2, ideographic: 3, korean: 4, unspaced: 5 };

const RUNS = [
  [IDEOGRAPHIC, CHARACTER.ideographic],
  [KOREAN, CHARACTER.korean],
  [UNSPACED, CHARACTER.unspaced],
] as const;
const RUN_STARTS = RUNS.map(([characters, kind]) => [new RegExp(`^[${characters}]`), kind] as const);

export function classOfWord(word: string): number {
  return RUN_STARTS.find(([start]) => start.test(word))?.[1] ?? CHARACTER.letter;
}

/** The class of each UTF-16 unit, for a scan that finds the words of `wordsOf` without a regular expression. */
export function characterClasses(): Uint8Array {
  const classes = new Uint8Array(0x10000);
  const units = Uint16Array.from(classes.keys(), (code) => (code >= 0xd800 && code < 0xe000 ? 0 : code));
  const everything = new TextDecoder('utf-16le').decode(units);
  for (const [characters, kind] of [[LETTER, CHARACTER.letter], [JOINER, CHARACTER.joiner], ...RUNS] as const) {
    for (const run of everything.matchAll(new RegExp(`[${characters}]+`, 'gv')))
      classes.fill(kind, run.index, run.index + run[0].length);
  }
  return classes;
}
