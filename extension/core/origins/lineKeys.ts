import { cleanText } from '../text/cleanText';
import { withoutAnyInvisible } from '../text/invisibleText';

/** Shorter than this, a line such as `return nil` belongs to no edit in particular. */
export const TELLING_KEY_CHARS = 12;
const COMPARED_LINE_CHARS = 10_000;

/** A longer line is known by its start. Its whole key would take a hundred bytes of memory for each space in it. */
export function comparedPartOf(line: string): string {
  return line.length > COMPARED_LINE_CHARS ? line.slice(0, COMPARED_LINE_CHARS).replace(/[\ud800-\udbff]$/, '') : line;
}

/** Code without what storing it removes, or a formatter changes: white space, line breaks, the kind of quote, and commas and semicolons. */
export function keyOf(code: string): string {
  return withoutAnyInvisible(cleanText(code))
    .replace(/[\s,;]+/g, '')
    .replace(/['`]/g, '"');
}

/** The lines of a diff that have this mark, without it. */
export function linesMarked(diff: string, mark: '+' | '-'): string[] {
  return diff
    .split('\n')
    .flatMap((line) => (line.startsWith(mark) && !/^(?:\+\+\+|---) \S/.test(line) ? line.slice(1) : []));
}

/** Where an edit stands now: its first line that the file has once, or else any of its lines. From 0. */
export function lineOfEdit(lines: string[], diff: string): number | undefined {
  const keyOfLine = (line: string): string => keyOf(comparedPartOf(line));
  const keys = lines.map(keyOfLine);
  const context = diff.split('\n').filter((line) => line.startsWith(' '));
  const found = [...linesMarked(diff, '+'), ...context].map(keyOfLine).filter((key) => key && keys.includes(key));
  const key = found.find((one) => keys.indexOf(one) === keys.lastIndexOf(one)) ?? found.at(0);
  return key === undefined ? undefined : keys.indexOf(key);
}
