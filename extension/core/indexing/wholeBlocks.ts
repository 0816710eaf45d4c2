import type { TurnKind } from '../sessions/session';

export interface Span {
  start: number;
  end: number;
}

/** About 2,000 tokens of code. A longer block is cut like any other text. */
const MAX_BLOCK_CHARS = 8000;

const FENCE = /^ {0,8}(`{3,}|~{3,})[^`]*$/;
const DIFF_START = /^(?:diff --git |@@ -\d)/;
const DIFF_LINE = /^(?:[-+ \\]|@@|$|index |new file |deleted file )/;
const TRACE_START = /^(?:Traceback \(most recent call last\)|goroutine \d+ \[|stack backtrace:)/;
const TRACE_FRAME = /^\s{1,16}at \S.{0,400}(?:\d|\))$/;
const TRACE_LINE = /^(?:\s+\S|Caused by|created by |[\w./*()-]{1,200}\(.*\)$)/;
const ANY_BLOCK = /```|~~~|@@ -\d|Traceback \(|goroutine \d|stack backtrace:|\n[ \t]{1,16}at /;

/** The fenced code, diffs (a file each) and stack traces that must not be cut, in order. */
export function findWholeBlocks(body: string, kind: TurnKind): Span[] {
  if (kind === 'edit' && body.length <= MAX_BLOCK_CHARS) return [{ start: 0, end: body.length }];
  if (!ANY_BLOCK.test(body)) return [];
  const lines = body.split('\n');
  const starts = [0];
  for (const line of lines) starts.push(starts[starts.length - 1] + line.length + 1);
  const blocks: Span[] = [];
  for (let first = 0; first < lines.length;) {
    const after = endOfBlock(lines, first);
    const span = { start: starts[first], end: starts[after] - 1 };
    if (after > first + 1 && span.end - span.start <= MAX_BLOCK_CHARS) blocks.push(span);
    first = after;
  }
  return blocks;
}

/** The line after the block that starts at `first`; just the next line when none does. */
function endOfBlock(lines: string[], first: number): number {
  const skipWhile = (holds: (line: string) => boolean): number => {
    let next = first + 1;
    while (next < lines.length && holds(lines[next].slice(0, 500))) next++;
    return next;
  };
  const line = lines[first].slice(0, 500);
  const fence = FENCE.exec(line)?.[1];
  if (fence) return Math.min(lines.length, skipWhile((next) => !next.trimStart().startsWith(fence)) + 1);
  if (DIFF_START.test(line)) return skipWhile((next) => DIFF_LINE.test(next));
  if (TRACE_START.test(line) || TRACE_FRAME.test(lines[first + 1]?.slice(0, 500) ?? '')) {
    const after = skipWhile((next) => TRACE_LINE.test(next));
    // Python names the error after its frames.
    return line.startsWith('Traceback') ? Math.min(lines.length, after + 1) : after;
  }
  return first + 1;
}
