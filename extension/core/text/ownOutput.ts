import { withoutFactReplies } from './factReplies';
import { withoutInvisible } from './invisibleText';

/** Retrace's output stands between these, so that it is known again when it turns up in a transcript. */
export const OPENING_MARKER = '<retrace-memory>';
export const CLOSING_MARKER = '</retrace-memory>';

const ANY_MARKER =
  /(?:<|&(?:amp;)?(?:lt|#60|#x3c);|\\{1,4}u003c)(?=\s{0,8}(?:\\{0,4}\/|&#(?:47|x2f);)?\s{0,8}retrace-memory)/gi;
/** Agents escape a marker for HTML or for JSON, and some twice. */
const [LESS, GREATER] = [
  String.raw`(?:<|&(?:amp;)?(?:lt|#60|#x3c);|\\{1,4}u003c|\\<)`,
  String.raw`(?:\\?>|&(?:amp;)?(?:gt|#62|#x3e);|\\{1,4}u003e)`,
];
/** An opening, which ends its line, or a closing. */
const BOUNDARY = new RegExp(
  String.raw`${LESS}(?:retrace-memory${GREATER}(?:\n|\\{1,4}[rn]|&#(?:10|xa);)|(\\{0,4}/|&#(?:47|x2f);)retrace-memory${GREATER})`,
  'gi',
);
/** A line of `--json` output that holds a context, or a line of an export. */
const OWN_JSON_LINE =
  /^[ \t]{0,16}\{"(?:ok":true,"(?:data":\{"text":"<retrace-memory>|notice":"Everything in data)|type":"turn","sessionId":").*$/gm;

/** Removes pasted or returned Retrace output, which would otherwise be remembered a second time. */
export function withoutOwnOutput(given: string): string {
  const pasted = withoutFactReplies(given);
  if (!/retrace-memory|"type":"turn","sessionId"/i.test(pasted)) return pasted;
  const text = pasted.replace(OWN_JSON_LINE, '');
  let kept = '';
  let from = 0;
  // After an opening that is never closed, what follows may be the user's own words. So only the last one counts.
  let opening: number | undefined;
  for (const { index, 0: marker, 1: slash } of text.matchAll(BOUNDARY)) {
    if (!slash) opening = index;
    else if (opening !== undefined) {
      kept += text.slice(from, opening);
      from = index + marker.length;
      opening = undefined;
    }
  }
  return (kept + text.slice(from)).replace(ANY_MARKER, '‹');
}

/** Marked text is not indexed again when pasted, and Chat does not read its first word as a command. */
export function betweenMarkers(text: string): string {
  return `${OPENING_MARKER}\n${defuseMarkers(text)}\n${CLOSING_MARKER}`;
}

/** Text that has been through this cannot close the marker that it is quoted in, and has nothing hidden in it. */
export function defuseMarkers(text: string): string {
  return withoutInvisible(text).replace(ANY_MARKER, '‹');
}
