import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import type { RecordKind } from './recordKind';

const JUDGEMENT = z.object({
  isKept: z.boolean(),
  /** The words that the user kept: the fact's, or their own. They stay when it is dropped, for when that is undone. */
  text: z.string(),
  atMs: z.number().min(0).max(8e15),
  /** Those of the fact, so that it is excluded and forgotten with it. */
  project: z.string(),
  repository: z.string().optional(),
  sessionId: z.string(),
  quotes: z.array(z.object({ turnKey: z.string(), text: z.string() })),
});

export type Judgement = z.output<typeof JUDGEMENT>;

/** A verdict that was forgotten stays out under its id, so the next on that fact takes another. */
export function judgementIdOf(factId: string, keptOut: ReadonlySet<string>): string {
  let id = factId;
  for (let next = 1; keptOut.has(keyOf(id)); next++) id = `${factId}.${next}`;
  return id;
}

export function judgedFactOf(judgementId: string): string {
  return judgementId.split('.')[0];
}

function keyOf(id: string): string {
  return digest('judgement', id);
}

/** The user kept, reworded or dropped the fact with this id. It outlasts learning again. */
export const judgement: RecordKind<Judgement> = {
  noun: 'fact verdict',
  schema: JUDGEMENT,
  travels: 'sync',
  isWithFacts: true,
  keyOf,
  placeOf: ({ project, repository }) => ({ projects: [{ path: project, repository }], files: [] }),
  timeOf: ({ atMs }) => atMs,
  withText: (value, change) => ({
    ...value,
    text: change(value.text),
    quotes: value.quotes.map((quote) => ({ ...quote, text: change(quote.text) })),
  }),
  quotesOf: ({ sessionId, quotes }) => quotes.map((quote) => ({ sessionId, ...quote })),
  merge: (kept, other) => [other.atMs > kept.atMs ? other : kept],
};
