import { bodyOf, type SessionPart, type Turn } from '../sessions/session';
import type { Span } from '../indexing/wholeBlocks';
import { tombstoneOf } from './tombstones';

const CUT_MARK = '[forgotten]';

/** What to remove from one session. It holds no text, so it can be stored until the removal is complete. */
export interface Purge {
  sessionId: string;
  isWhole: boolean;
  dropsTitle: boolean;
  dropsBranch?: boolean;
  /** A turn goes whole unless it has spans. They apply to one wording only, so applying a purge twice is safe. */
  turns: { key: string; wording: string; spans?: Span[] }[];
}

/** Undefined when nothing is left of the part. */
export function applyPurge(part: SessionPart, purge: Purge): SessionPart | undefined {
  if (purge.isWhole) return undefined;
  const cuts = new Map(purge.turns.map((cut) => [cut.key, cut]));
  const turns = part.turns.flatMap((turn) => {
    const cut = cuts.get(turn.key);
    if (!cut) return [turn];
    if (!cut.spans) return [];
    return [cut.wording === tombstoneOf.wording(part.id, turn) ? withoutSpans(turn, cut.spans) : turn];
  });
  if (turns.length === 0) return undefined;
  return {
    ...part,
    turns,
    title: purge.dropsTitle ? undefined : part.title,
    branch: purge.dropsBranch ? undefined : part.branch,
  };
}

export function withoutSpans(turn: Turn, spans: Span[]): Turn {
  const cut = (text: string, offset: number): string => {
    let kept = '';
    let from = 0;
    for (const span of spans) {
      const [start, end] = [Math.max(0, span.start - offset), Math.min(text.length, span.end - offset)];
      if (start >= end) continue;
      kept += text.slice(from, start) + CUT_MARK;
      from = end;
    }
    return kept + text.slice(from);
  };
  const text = cut(turn.text, 0);
  const output = turn.output && cut(turn.output, turn.text.length + 1);
  return {
    ...turn,
    text,
    output,
    diffRest: undefined,
    files: text === turn.text ? turn.files : undefined,
    isPartlyForgotten: true,
  };
}

/** What is left of a turn that two machines have cut into: the lines and sentences that both have kept. */
export function commonRemainder(one: Turn, other: Turn): Turn {
  // Both machines must come to the same text.
  const [shorter, longer] = [one, other].sort(
    (a, b) => bodyOf(a).length - bodyOf(b).length || (bodyOf(a) < bodyOf(b) ? -1 : 1),
  );
  const theirs = bodyOf(longer);
  const spans: Span[] = [];
  let start = 0;
  let followsCut = false;
  for (const piece of bodyOf(shorter).split(/(?<=\n|[.!?] |\[forgotten\])|(?=\[forgotten\])/)) {
    const isCut = !theirs.includes(piece.trim());
    if (isCut)
      spans.push({
        start: (followsCut ? spans.pop()?.start : undefined) ?? start,
        end: start + piece.trimEnd().length,
      });
    followsCut = isCut;
    start += piece.length;
  }
  return withoutSpans({ ...shorter, files: longer.files && shorter.files }, spans);
}
