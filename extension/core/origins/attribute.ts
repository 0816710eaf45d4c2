import { DAY_MS } from '../time/dates';
import { keyOf, TELLING_KEY_CHARS } from './lineKeys';
import type { Writing } from './writings';

const NEIGHBOURS = 6;
const MAX_SAMPLED_LINES = 40;
const MAX_SCANNED_LINES = 50_000;
/** Two machines' clocks may differ by this much. */
const CLOCK_SLACK_MS = 120_000;
/** Work is committed soon after it is done. An edit long before the commit needs more to speak for it. */
const SOON_MS = 3 * DAY_MS;
/** A line this long is seldom written twice by chance. */
const UNIQUE_KEY_CHARS = 45;
/** The share of a line's neighbours that an edit has too, when it wrote that passage and not merely such a line. */
const SAME_PASSAGE = 0.5;

/** What git says of a line. */
export interface Blame {
  /** Absent while it is not committed. */
  commit?: string;
  authoredAtMs: number;
  /** Later than that after an amendment or a rebase. */
  committedAtMs: number;
  /** The file's name in that commit. */
  path: string;
}

export interface Target {
  lines: string[];
  /** From 0, both included. */
  from: number;
  to: number;
  isPathOf: (writing: Writing, formerPath?: string) => boolean;
  /** By line. Empty without git. */
  blames: ReadonlyMap<number, Blame>;
}

export interface Attribution {
  writing: Writing;
  /** The lines that it wrote, of those that were sampled. */
  lines: number[];
  isSure: boolean;
  isSameFile: boolean;
  blame?: Blame;
}

/** The lines of the target that say something; of a long one, an even sample. A lone brace stands for itself. */
export function sampledLinesOf({ lines, from, to }: Pick<Target, 'lines' | 'from' | 'to'>): number[] {
  const stride = Math.ceil((to - from + 1) / MAX_SCANNED_LINES);
  const all = Array.from({ length: Math.ceil((to - from + 1) / stride) }, (_, at) => from + at * stride);
  const telling = all.filter((line) => keyOf(lines[line]).length >= TELLING_KEY_CHARS);
  const pool = telling.length > 0 ? telling : all;
  return pool.filter((_, at) => at % Math.ceil(pool.length / MAX_SAMPLED_LINES) === 0);
}

/** The edits that wrote the target's lines, the one that wrote most of them first. */
export function attribute(writings: Writing[], target: Target): Attribution[] {
  const byWriting = new Map<Writing, Attribution>();
  for (const line of sampledLinesOf(target)) {
    const found = originOf(writings, target, line);
    if (!found) continue;
    const known = byWriting.get(found.writing);
    byWriting.set(found.writing, known ? { ...(known.isSure ? known : found), lines: [...known.lines, line] } : found);
  }
  return [...byWriting.values()].sort((a, b) => b.lines.length - a.lines.length || b.writing.timeMs - a.writing.timeMs);
}

/** The other edits of the file that put these lines in or took them out, or later took out what was written with them. */
export function otherChangesTo(
  writings: Writing[],
  target: Target,
  { writing: origin, lines, blame }: Attribution,
): Writing[] {
  const keys = lines.map((line) => keyOf(target.lines[line])).filter((key) => key.length >= TELLING_KEY_CHARS);
  const beside = neighboursOf(target, lines[0], 2);
  return writings.filter((writing) => {
    if (writing === origin || writing.isCommand || !target.isPathOf(writing, blame?.path)) return false;
    const isHere = beside.length === 0 || beside.some((key) => writing.after.includes(key));
    const touches = keys.some((key) => writing.removed.includes(key) !== writing.added.includes(key));
    const isLater = writing.timeMs > origin.timeMs;
    const changesBeside = isLater && writing.removed !== '' && keys.some((key) => writing.after.includes(key));
    return (isHere && touches) || changesBeside;
  });
}

function originOf(writings: Writing[], target: Target, line: number): Attribution | undefined {
  const key = keyWithEnough(target.lines, line);
  const blame = target.blames.get(line);
  const neighbours = neighboursOf(target, line, NEIGHBOURS);
  const surroundings = keyOf(target.lines.slice(Math.max(0, line - NEIGHBOURS), line + NEIGHBOURS + 1).join(''));
  const latestMs = blame?.commit ? Math.max(blame.authoredAtMs, blame.committedAtMs) + CLOCK_SLACK_MS : Infinity;
  const candidates = writings.flatMap((writing) => {
    if (writing.timeMs > latestMs || !key || !writing.added.includes(key)) return [];
    const isSameFile = target.isPathOf(writing, blame?.path);
    const likeness =
      neighbours.length === 0
        ? 1
        : neighbours.filter((other) => writing.after.includes(other)).length / neighbours.length;
    const isSoon = blame?.commit !== undefined && writing.timeMs > blame.authoredAtMs - SOON_MS;
    const isPassage = likeness >= SAME_PASSAGE;
    const isUnique = key.length >= UNIQUE_KEY_CHARS;
    // A small edit has few of a line's neighbours, but all that it added may stand here together.
    const isWhole = writing.added.length >= UNIQUE_KEY_CHARS && surroundings.includes(writing.added);
    const isAlone = likeness === 0 && !isUnique;
    const isCredible = isSameFile ? !isAlone || isSoon : isPassage && (isSoon || isUnique || likeness > SAME_PASSAGE);
    // It only moved or indented the line.
    const isKept = writing.removed.includes(key) && countIn(writing.removed, key) >= countIn(writing.added, key);
    if (!isCredible || (isKept && !isSoon)) return [];
    const isAfterAuthoring = blame?.commit !== undefined && writing.timeMs > blame.authoredAtMs + CLOCK_SLACK_MS;
    const score =
      2 * Number(isSameFile) + 2 * Number(isSoon) + 2 * likeness - Number(isKept) - Number(isAfterAuthoring);
    return {
      writing,
      score,
      isSameFile,
      isSure: isSameFile && (isPassage || isUnique || isWhole || (isSoon && !isAlone)) && !isKept,
    };
  });
  const best = candidates.reduce<(typeof candidates)[number] | undefined>(
    (leader, one) => (!leader || one.score >= leader.score ? one : leader),
    undefined,
  );
  if (!best) return undefined;
  // Writing a whole file again adds every line of it. Unless git tells, the first edit since it was last removed wrote it.
  const removal = writings.findLast(
    (one) =>
      one.timeMs <= best.writing.timeMs &&
      one.removed.includes(key) &&
      !one.added.includes(key) &&
      target.isPathOf(one),
  );
  const first = blame?.commit
    ? undefined
    : candidates.find(
        ({ writing, isSure }) => isSure && writing.timeMs > (removal?.timeMs ?? -1) && best.writing.removed === '',
      );
  const { writing, isSure, isSameFile } = first ?? best;
  return { writing, isSure, isSameFile, blame, lines: [line] };
}

/** A line that says too little is known by the lines around it. */
function keyWithEnough(lines: string[], line: number): string {
  let key = keyOf(lines[line]);
  for (let reach = 1; key.length < TELLING_KEY_CHARS && reach <= 3; reach++)
    key = line >= reach ? keyOf(lines[line - reach]) + key : key + keyOf(lines[line + reach] ?? '');
  return key;
}

/** With git, only those of the same commit, since the rest were written at another time. */
function neighboursOf({ lines, blames }: Target, line: number, reach: number): string[] {
  const around = Array.from({ length: 2 * reach + 1 }, (_, at) => line - reach + at).filter(
    (other) => other !== line && other in lines,
  );
  const keysOf = (some: number[]): string[] =>
    some.map((other) => keyOf(lines[other])).filter((key) => key.length >= TELLING_KEY_CHARS);
  const together = keysOf(around.filter((other) => blames.get(other)?.commit === blames.get(line)?.commit));
  return together.length > 0 ? together : keysOf(around.filter((other) => Math.abs(other - line) <= 1));
}

function countIn(text: string, key: string): number {
  return text.split(key).length - 1;
}
