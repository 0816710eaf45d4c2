import { parse, type ParseError } from 'jsonc-parser';
import * as z from 'zod';
import { RetraceError } from '../envelope';
import { isObject } from '../json';
import { FACT_KINDS } from '../records/fact';
import { cleanText } from '../text/cleanText';
import { shorten } from '../text/shorten';
import { CLOSING } from './request';
import { CLOSING_MARKER } from '../text/ownOutput';

/** A whole sentence of Chinese can be this short. */
const LEAST_TEXT_CHARS = 5;
const MOST_TEXT_CHARS = 1000;

const line = z.string().transform((text) => cleanText(text).replace(/\s+/g, ' ').trim());
const optionalLine = line
  .optional()
  .catch(undefined)
  .transform((text) => (text ? shorten(text, 120) : undefined));
const lines = (most: number, chars: number): z.ZodType<string[]> =>
  z
    .array(z.unknown())
    .catch([])
    .transform((all) =>
      all.flatMap((one) => (typeof one === 'string' && one.trim() ? shorten(one, chars) : [])).slice(0, most),
    );

/** A fact as a model states it. Only what the check needs is required. */
export const STATED_FACT = z.object({
  kind: z
    .string()
    .transform((kind) => kind.toLowerCase().replace(/[^a-z]/g, ''))
    .pipe(z.enum(FACT_KINDS))
    .catch('fact'),
  subject: optionalLine,
  text: line.pipe(z.string().min(LEAST_TEXT_CHARS).max(MOST_TEXT_CHARS)),
  asks: lines(4, 200),
  quotes: z.array(z.unknown()).transform((all) => all.filter((one) => typeof one === 'string')),
  files: lines(8, 400),
  replaces: optionalLine,
  replacedBy: optionalLine,
  sameAs: optionalLine,
});

export type StatedFact = z.output<typeof STATED_FACT>;

/** The facts in a model's reply, unchecked. The JSON may stand in prose, a fence, or a program's own JSON. */
export function factsInReply(printed: string): unknown[] {
  // A program may echo the request, whose example is a reply too.
  const echoEnd = printed.lastIndexOf(CLOSING);
  const reply = echoEnd < 0 ? printed : printed.slice(echoEnd + CLOSING.length).replace(CLOSING_MARKER, '');
  const found = lastListIn(reply);
  if (found) return found;
  const cause = !reply.trim()
    ? 'The model gave no reply'
    : /"facts"\s*:/.test(reply)
      ? "The model's JSON is broken or cut short"
      : `The model's reply holds no {"facts": […]}. It begins "${shorten(reply, 120)}"`;
  throw new RetraceError('invalid-input', `${cause}.`);
}

/** The last, since a model may think aloud first. */
function lastListIn(reply: string): unknown[] | undefined {
  let found: unknown[] | undefined;
  let end = 0;
  for (const { index } of reply.matchAll(/\{\s*"/g)) {
    if (index < end) continue;
    end = endOfObjectAt(reply, index);
    const errors: ParseError[] = [];
    const value: unknown = parse(reply.slice(index, end), errors, { allowTrailingComma: true });
    found = (errors.length === 0 ? listIn(value) : undefined) ?? found;
  }
  return found ?? (/^\W*(?:json)?\s*\[\s*\]\W*$/.test(reply) ? [] : undefined);
}

function listIn(value: unknown): unknown[] | undefined {
  if (typeof value === 'string') return value.includes('"facts"') ? lastListIn(value) : undefined;
  if (isObject(value) && Array.isArray(value.facts)) return value.facts as unknown[];
  const inner = Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];
  return inner.map(listIn).findLast(Boolean);
}

function endOfObjectAt(text: string, start: number): number {
  const token = /"(?:[^"\\\n]|\\.)*"|[{}]|```/g;
  token.lastIndex = start;
  for (let depth = 0, match = token.exec(text); match; match = token.exec(text)) {
    depth += match[0] === '{' ? 1 : match[0] === '}' ? -1 : 0;
    if (depth === 0 || match[0] === '```') return token.lastIndex;
  }
  return text.length;
}
