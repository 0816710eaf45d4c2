import { bodyOf, speakerOf, type Turn } from '../sessions/session';
import { findWholeBlocks, type Span } from './wholeBlocks';

const PROSE_CHARS = 400;
const TOOL_CHARS = 400;

/** Where to cut, best first: a paragraph, a line, a sentence, a clause, a word. */
const BREAKS = [/\n\s*\n/g, /\n/g, /[.!?]["')*`]{0,3}\s|[。！？]|\\n/g, /[,;:]\s|,(?=["{])|[、，]/g, /\s/g];

/** Cuts a turn's body into spans that together hold all of it but the white space between them. */
export function chunkTurn(turn: Turn): Span[] {
  // That a file was read is a fact about the session, and nothing to quote.
  if (turn.kind === 'read' && !turn.output) return [];
  const body = bodyOf(turn);
  const targetChars = speakerOf(turn.kind) === 'tool' ? TOOL_CHARS : PROSE_CHARS;
  const spans: Span[] = [];
  let from = 0;
  for (const block of body.length > targetChars ? findWholeBlocks(body, turn.kind) : []) {
    cutEvenly(body, { start: from, end: block.start }, targetChars, spans);
    addTrimmed(body, block, spans);
    from = block.end;
  }
  cutEvenly(body, { start: from, end: body.length }, targetChars, spans);
  return joinFragments(spans, targetChars);
}

function cutEvenly(body: string, { start, end }: Span, targetChars: number, spans: Span[]): void {
  for (let from = start; from < end;) {
    const to = end - from <= targetChars * 1.25 ? end : from + bestBreak(body.slice(from, from + targetChars));
    addTrimmed(body, { start: from, end: to }, spans);
    from = to;
  }
}

function bestBreak(window: string): number {
  for (const pattern of BREAKS) {
    let last = 0;
    pattern.lastIndex = window.length >> 2;
    while (pattern.test(window)) last = pattern.lastIndex;
    if (last > 0) return last;
  }
  return /[\ud800-\udbff]$/.test(window) ? window.length - 1 : window.length;
}

/** Indentation stays with its line, so that code reads as it was written. */
function addTrimmed(body: string, { start, end }: Span, spans: Span[]): void {
  const text = body.slice(start, end);
  const kept = text.trimEnd();
  if (!kept) return;
  const blankChars = kept.length - kept.trimStart().length;
  spans.push({ start: start + kept.lastIndexOf('\n', blankChars) + 1, end: start + kept.length });
}

/** A heading or a lead-in means nothing alone, so it joins what it introduces. */
function joinFragments(spans: Span[], targetChars: number): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    const previous = joined.at(-1);
    const isShort = previous && previous.end - previous.start < targetChars / 4;
    const isNear = previous && span.start - previous.end < targetChars;
    if (previous && ((isShort && isNear) || span.end - previous.start <= targetChars)) previous.end = span.end;
    else joined.push(span);
  }
  return joined;
}
