import type { TurnKind } from '../sessions/session';
import { shorten } from '../text/shorten';

const CALL_CHARS = 80;
const MAX_LEAD_IN_CHARS = 300;
const MAX_TABLE_CHARS = 20_000;

const TABLE_RULE = /^\s*\|?[\s:|]*-[-\s:|]*$/;
const LIST_ITEM = /^\s*(?:[-*+]|\d{1,3}[.)]) /;

/**
 * What a passage from the middle of a turn needs in order to be understood: the call whose output it is, the header
 * of its table, or the line that introduces its list.
 */
export function leadInOf(kind: TurnKind, body: string, start: number): string | undefined {
  if (start === 0) return undefined;
  if (kind === 'command' || kind === 'tool' || kind === 'edit') return shorten(body.split('\n', 1)[0], CALL_CHARS);
  const own = body.slice(start, start + MAX_LEAD_IN_CHARS).split('\n', 2);
  const isRow = isTableRow(own[0]) && !TABLE_RULE.test(own.at(1) ?? '');
  if (!isRow && !LIST_ITEM.test(own[0])) return undefined;
  const before = body
    .slice(Math.max(0, start - MAX_TABLE_CHARS), start)
    .trimEnd()
    .split('\n');
  const leadIn = isRow ? tableHeaderIn(before) : listHeadingIn(before);
  return leadIn && leadIn.length <= MAX_LEAD_IN_CHARS ? leadIn : undefined;
}

function isTableRow(line: string): boolean {
  return line.trimStart().startsWith('|');
}

function tableHeaderIn(lines: string[]): string {
  const [header, rule = ''] = lines.slice(lines.findLastIndex((line) => !isTableRow(line)) + 1);
  // A rule may be as wide as its table, and says nothing.
  return TABLE_RULE.test(rule) ? `${header.replace(/ {2,}/g, ' ')}\n${rule.replace(/-{2,}/g, '-')}` : header;
}

function listHeadingIn(lines: string[]): string | undefined {
  const line = lines.findLast((one) => /^\S/.test(one) && !LIST_ITEM.test(one));
  return line && /^#|:\**$|^\*\*.*\*\*$/.test(line.trimEnd()) ? line : undefined;
}
