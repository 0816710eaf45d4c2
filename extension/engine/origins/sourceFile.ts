import { existsSync, readFileSync, statSync } from 'node:fs';
import { messageOf, RetraceError } from '../../core/envelope';
import { comparedPartOf } from '../../core/origins/lineKeys';
import { decodeText } from '../../core/text/decodeText';
import { plural } from '../../core/text/shorten';
import type { Caller } from '../scope/caller';
import { absolutePathOf } from '../scope/paths';

export const MAX_SOURCE_BYTES = 10_000_000;

interface Place {
  file: string;
  /** From 1, as typed. */
  first?: number;
  last?: number;
}

/** `FILE`, `FILE:LINE` or `FILE:LINE-LINE`. A column after the line, as compilers print it, is passed over. */
export function placeOf(spelt: string, caller: Caller, homeDir: string): Place {
  const whole = absolutePathOf(spelt, caller, homeDir);
  const [, name, first, last = first] = /^(.+?):(\d+)(?:-(\d+)|:\d+:?)?$/.exec(spelt) ?? [];
  if (!name || (!/^[\\/]{2}/.test(whole) && existsSync(whole))) return { file: whole };
  return { file: absolutePathOf(name, caller, homeDir), first: Number(first), last: Number(last) };
}

/** `from` and `to` count from 0. */
export function readLines(
  { file, first, last }: Place,
  text = textOf(file),
): { lines: string[]; from: number; to: number } {
  const lines = text.split(text.includes('\n') ? '\n' : '\r');
  if (text.endsWith('\n')) lines.pop();
  // In place, since there can be millions. A carriage return that is left is white space to a line's key.
  lines.forEach((line, at) => (lines[at] = comparedPartOf(line)));
  if (first === undefined || last === undefined) return { lines, from: 0, to: lines.length - 1 };
  if (first < 1 || first > lines.length || last < first)
    throw new RetraceError(
      'invalid-input',
      `${file} has ${plural(lines.length, 'line')}. Give a line, or the first and the last, from 1 to that.`,
    );
  return { lines, from: first - 1, to: Math.min(last, lines.length) - 1 };
}

function textOf(file: string): string {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error('it is no file');
    if (stats.size > MAX_SOURCE_BYTES) throw new Error('it is over 10 MB');
    const text = decodeText(readFileSync(file));
    if (text.includes('\0')) throw new Error('it is not text');
    return text;
  } catch (error) {
    if (!existsSync(file))
      throw new RetraceError(
        'not-found',
        `There is no file ${file}. For one that is gone, "retrace history" lists the sessions that touched it.`,
      );
    throw new RetraceError(
      'file-error',
      `Cannot read ${file}: ${messageOf(error)}. Name a source file, as in src/cart.ts:12.`,
    );
  }
}
