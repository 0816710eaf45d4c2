/** White space as it stands in JSON, in a diff of it, or in a string that holds it. */
const GAP = String.raw`(?:[\s+]|\\{1,4}[nrt]){0,60}`;
const key = (name: string): string => String.raw`\\{0,4}["']?${name}\\{0,4}["']?${GAP}:${GAP}`;
const OPENING = String.raw`\{${GAP}${key('facts')}\[${GAP}\{`;
const CLOSING = String.raw`\}${GAP}(?:,${GAP})?\]${GAP}(?:,${GAP})?\}`;
const BOUNDARY = new RegExp(`(${OPENING})|${CLOSING}`, 'g');
const SIGNS = [
  new RegExp(String.raw`${key('kind')}\\{0,4}["'](?:decision|rule|fix|procedure|fact|deadend|open)\b`),
  new RegExp(String.raw`${key('quotes')}\[`),
];

/**
 * Removes a model's replies to Retrace's requests, which an agent may put in a file or a message on their way. They
 * quote other sessions, and a stored one would be the proof of its own quotations.
 */
export function withoutFactReplies(text: string): string {
  if (!text.includes('quotes') || !text.includes('facts')) return text;
  let kept = '';
  let from = 0;
  let opening: number | undefined;
  for (const { index, 0: boundary, 1: isOpening } of text.matchAll(BOUNDARY)) {
    if (isOpening) opening = index;
    else if (opening !== undefined) {
      const candidate = text.slice(opening, index);
      if (SIGNS.every((sign) => sign.test(candidate))) {
        kept += text.slice(from, opening);
        from = index + boundary.length;
      }
      opening = undefined;
    }
  }
  return kept + text.slice(from);
}
