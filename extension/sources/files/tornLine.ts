import { isObject, parseJson, type JsonObject } from '../../core/json';

const FIRST_FIELD = /^\{\s*"[^"]{1,40}"/;

/** After a crash, an agent appends its next record to the line that it had not finished. These are the whole ones. */
export function recordsEnding(line: string): { records: JsonObject[]; isWhole: boolean } {
  const records: JsonObject[] = [];
  const firstField = FIRST_FIELD.exec(line)?.[0];
  let end = line.length;
  while (line[end - 1] === '}') {
    const start = openingBefore(line, end);
    const text = line.slice(Math.max(0, start), end);
    // A line that was cut just after an inner object ends in one too.
    const mayBeInner = /[:,[]\s*$/.test(line.slice(Math.max(0, start - 4), start));
    const isLikeFirst = firstField !== undefined && text.startsWith(firstField) && /"(?:timestamp|uuid|id)"/.test(text);
    const record = start >= 0 && (!mayBeInner || isLikeFirst) ? parseJson(text) : undefined;
    if (!isObject(record)) break;
    records.unshift(record);
    end = start;
    while (line[end - 1] === '\0') end--;
  }
  return { records, isWhole: end === 0 };
}

/** Where the object that ends at `end` opens, or -1. */
function openingBefore(line: string, end: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = end - 1; at >= 0; at--) {
    const character = line[at];
    if (character === '"') {
      let backslashes = 0;
      while (line[at - 1 - backslashes] === '\\') backslashes++;
      if (backslashes % 2 === 0) isInString = !isInString;
    } else if (isInString) continue;
    else if (character === '}') depth++;
    else if (character === '{' && --depth === 0) return at;
  }
  return -1;
}
