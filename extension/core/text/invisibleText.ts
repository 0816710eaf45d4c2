// Characters that draw nothing can reorder what a person sees, or spell out what only a model reads.

/** With the marks of interlinear annotation. The bound keeps a long run off the matcher's stack. */
const INVISIBLE_RUN = /[\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]{1,1000}/gu;
/** Far quicker to look for, and every invisible character has one of these code units. */
const SUSPECT =
  // eslint-disable-next-line no-misleading-character-class -- Each unit is meant alone.
  /[\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufffb\ud82f\ud834\udb40-\udb43]/;

const RIGHT_TO_LEFT = /[\u0590-\u061b\u061d-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
/** Hebrew, Arabic, the scripts of South and South-East Asia, and Mongolian. */
const SHAPED =
  /[\u0590-\u109f\u1780-\u1cff\ua800-\uabff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{11fff}\u{1e900}-\u{1e95f}]/u;
const UNSPACED = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;
const PICTURE = /[\p{Extended_Pictographic}\p{Emoji_Modifier}]/u;
/** Those of England, Scotland and Wales, which are all that Unicode recommends. */
const FLAG_TAGS = ['gbeng', 'gbsct', 'gbwls'].map((code) =>
  String.fromCodePoint(...Array.from(`${code}\x7f`, (letter) => 0xe0000 + letter.charCodeAt(0))),
);

interface Surroundings {
  before: string;
  after: string;
  isRightToLeft: boolean;
}

/** What ordinary writing needs, and where. One of each is kept at a place, which is too little to hide a text in. */
const NEEDED: [RegExp, (place: Surroundings) => boolean][] = [
  [new RegExp(FLAG_TAGS.join('|'), 'u'), ({ before }): boolean => before === '🏴'],
  [/[\ufe0e\ufe0f]/, ({ before, after }): boolean => PICTURE.test(before) || after === '\u20e3'],
  [/[\ufe00-\ufe02\u{e0100}-\u{e011f}]/u, ({ before }): boolean => /[\p{sc=Han}\p{sc=Myanmar}]/u.test(before)],
  [/[\u180b-\u180f]/, ({ before }): boolean => /\p{sc=Mongolian}/u.test(before)],
  [/\u034f/, ({ before }): boolean => SHAPED.test(before)],
  [/\u200b/, ({ before, after }): boolean => UNSPACED.test(before) && UNSPACED.test(after)],
  [/\u200c/, ({ before, after }): boolean => SHAPED.test(before + after)],
  [
    /\u200d/,
    ({ before, after }): boolean => SHAPED.test(before + after) || (PICTURE.test(before) && PICTURE.test(after)),
  ],
  [/[\u200e\u200f\u061c]/, ({ isRightToLeft }): boolean => isRightToLeft],
];

/** Removes them, but for the joiners, selectors and marks that a script or an emoji needs where they stand. */
export function withoutInvisible(text: string): string {
  return SUSPECT.test(text) ? text.replace(/.+/g, visibleLine) : text;
}

/** For comparing two texts, of which either may have lost some. */
export function withoutAnyInvisible(text: string): string {
  return SUSPECT.test(text) ? text.replace(INVISIBLE_RUN, '') : text;
}

/** The same JSON value, spelt so that nothing in it is hidden. */
export function withInvisibleEscaped(json: string): string {
  if (withoutInvisible(json) === json) return json;
  const escapeOf = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(INVISIBLE_RUN, (run) => run.replace(/[^]/g, escapeOf));
}

function visibleLine(line: string): string {
  if (!SUSPECT.test(line)) return line;
  const isRightToLeft = RIGHT_TO_LEFT.test(line);
  return line.replace(INVISIBLE_RUN, (run, at: number) => {
    const [before = ''] = Array.from(line.slice(Math.max(0, at - 2), at)).slice(-1);
    const [after = ''] = line.slice(at + run.length, at + run.length + 2);
    // It is only the rest of a longer run.
    if (withoutAnyInvisible(before) !== before) return '';
    return NEEDED.map(([pattern, isNeeded]) => (isNeeded({ before, after, isRightToLeft }) ? pattern.exec(run) : null))
      .filter((kept) => kept !== null)
      .sort((one, other) => one.index - other.index)
      .map(([kept]) => kept)
      .join('');
  });
}
