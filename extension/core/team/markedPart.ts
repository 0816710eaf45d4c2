// Finding Retrace's part of a Markdown file, and putting it back with all around it unchanged.
import { RetraceError } from '../envelope';

const BEGIN = '<!-- retrace:begin. You may edit, add and delete lines here. "retrace facts share" keeps that. -->';
const END = '<!-- retrace:end -->';
const HEADING = '## What this project has learnt';
const ANY_MARKER = /^\s*<!--\s*retrace:/i;
const MARKER = /^\s*<!--\s*retrace:(begin|end|wrote)\b(.*?)-->\s*$/i;
const LEDGER = /^\s+([0-9a-f]+)((?:\s+[0-9a-f]+\.[0-9a-f]+)*)\s*$/;
const FENCE = /^\s*(?:(?:[-*+]|\d+\.)\s+)?(`{3,}(?!.*`)|~{3,})(.*)/;

/** That a store once wrote a fact's line, and the hash of that line. */
export interface Written {
  factId: string;
  hash: string;
}

/** Every line has its own ending. */
interface MarkedPart {
  /** Up to and with the opening marker. */
  before: string;
  lines: string[];
  /** By the store that wrote them. Kept in the file, so that it holds for each branch and clone. */
  ledgers: Map<string, Written[]>;
  /** From the closing marker on. */
  after: string;
  lineEnd: string;
}

/** A file without a part is given an empty one at its end. */
export function markedPartOf(text: string): MarkedPart {
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  const lines = text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
  const bounds = boundsIn(lines);
  if (!bounds) {
    const isEnded = text === '' || /[\r\n]$/.test(text);
    const gap = lineEnd.repeat(Number(!isEnded) + Number(!!lines.at(-1)?.trim()));
    return {
      before: text + gap + BEGIN + lineEnd,
      lines: ['', HEADING, '', ''].map((line) => line + lineEnd),
      ledgers: new Map(),
      after: END + (isEnded ? lineEnd : ''),
      lineEnd,
    };
  }
  const [begin, end] = bounds;
  const ledgers = new Map<string, Written[]>();
  const inner = lines.slice(begin + 1, end).filter((line, at) => {
    const [, kind, rest] = MARKER.exec(line) ?? [];
    if (!kind) return true;
    const [, writer, entries] = LEDGER.exec(rest) ?? [];
    if (!writer) throw damage(begin + 1 + at, 'is a damaged list of what Retrace wrote');
    const written = Array.from(entries.matchAll(/(\w+)\.(\w+)/g), ([, factId, hash]) => ({ factId, hash }));
    // A merge may leave two lists of one store.
    const all = [...(ledgers.get(writer) ?? []), ...written];
    ledgers.set(writer, [...new Map(all.map((one) => [`${one.factId}.${one.hash}`, one])).values()]);
    return false;
  });
  return {
    before: lines.slice(0, begin + 1).join(''),
    lines: inner,
    ledgers,
    after: lines.slice(end).join(''),
    lineEnd,
  };
}

export function textOfPart({ before, lines, ledgers, after, lineEnd }: MarkedPart): string {
  const lists = [...ledgers]
    .filter(([, written]) => written.length > 0)
    .map(([writer, written]) => {
      const entries = written.map(({ factId, hash }) => `${factId}.${hash}`).sort();
      return `<!-- retrace:wrote ${writer} ${entries.join(' ')} -->${lineEnd}`;
    });
  return [before, ...lines, ...lists, after].join('');
}

/** For a search of the working tree, in which a shared fact must not vouch for itself. */
export function withoutMarkedPart(text: string): string {
  const [begin, end] = [text.indexOf('<!-- retrace:begin'), text.lastIndexOf('<!-- retrace:end')];
  return begin >= 0 && end > begin ? text.slice(0, begin) + text.slice(end) : text;
}

/** Markers in a code block outside the part are an example. */
function boundsIn(lines: string[]): [begin: number, end: number] | undefined {
  let begin: number | undefined;
  let end: number | undefined;
  let fence: { mark: string; at: number } | undefined;
  for (const [at, line] of lines.entries()) {
    const isInside = begin !== undefined && end === undefined;
    if (isInside && /^(?:<{7}|>{7})(?:\s|$)/.test(line)) throw damage(at, 'belongs to a merge conflict');
    const [, mark, info] = (isInside ? undefined : FENCE.exec(line)) ?? [];
    if (mark && !fence) fence = { mark, at };
    else if (mark && fence && mark.startsWith(fence.mark) && !info.trim()) fence = undefined;
    if (fence || !ANY_MARKER.test(line)) continue;
    const kind = MARKER.exec(line)?.[1].toLowerCase();
    if (!kind) throw damage(at, 'is a damaged marker');
    if (kind === 'begin' && begin !== undefined) throw damage(at, 'is a second retrace:begin');
    if (kind !== 'begin' && !isInside)
      throw damage(
        at,
        kind === 'end' && end !== undefined ? 'is a second retrace:end' : `has a retrace:${kind} outside the part`,
      );
    if (kind === 'begin') begin = at;
    if (kind === 'end') end = at;
  }
  if (begin === undefined && fence)
    throw new RetraceError('invalid-input', `Line ${fence.at + 1} opens a code block that never ends. Close it.`);
  if (begin === undefined) return undefined;
  if (end === undefined) throw damage(begin, 'has a retrace:begin that no retrace:end follows');
  return [begin, end];
}

function damage(at: number, fault: string): RetraceError {
  return new RetraceError(
    'invalid-input',
    `Line ${at + 1} ${fault}. Mend it, so that one part runs from <!-- retrace:begin --> to ${END}, or delete the whole part.`,
  );
}
