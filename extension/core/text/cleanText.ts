/* eslint-disable no-control-regex -- Control characters are this file's subject. */

/** Matching what is clean in one run is faster than searching for what is not. */
const CLEAN_RUN = /[\t\n -~\xa0-\uffff]*/y;

const TERMINAL_NOISE = new RegExp(
  [
    // Colours and cursor movement (CSI).
    /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/,
    // Titles, links and images (OSC, DCS, SOS, PM, APC). The terminator must be there, or real text would go too.
    /\x1b[\]PX^_][^\x07\x1b\x9c\n]*(?:\x07|\x9c|\x1b\\)/,
    // Character sets, keypad modes, saved cursors and resets. After any other stray ESC the next character is text.
    /\x1b(?:[()*+][0-9A-Z]|#[3-8]|%[@G]|[78=>DEHMc\\])/,
    /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'g',
);

/** A terminal turns CRLF into CR CR LF, which is still one line break. */
const CARRIAGE_RETURN = /\r(?:\r?\n)?/g;

/** Removes terminal escapes and control characters, makes every line break LF, and repairs lone surrogates. */
export function cleanText(text: string): string {
  const wellFormed = text.toWellFormed();
  CLEAN_RUN.lastIndex = 0;
  CLEAN_RUN.test(wellFormed);
  if (CLEAN_RUN.lastIndex === wellFormed.length) return wellFormed;
  return wellFormed.replace(TERMINAL_NOISE, '').replace(CARRIAGE_RETURN, '\n');
}
