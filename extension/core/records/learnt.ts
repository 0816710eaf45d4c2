import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const LEARNT = z.object({
  sessionId: z.string(),
  /** The last turn that a model has been shown. Absent if no request has succeeded. */
  through: z.object({ turnKey: z.string(), timeMs: z.number() }).optional(),
  /** How many turns the session had when nothing of it was left to learn. */
  wholeAt: z.number().optional(),
  failedAtMs: z.number().optional(),
});

export type Learnt = z.output<typeof LEARNT>;

/** How far a session has been learnt, by its id. It is synced, so that no second machine pays for the same. */
export const learnt: RecordKind<Learnt> = {
  ...WORDLESS,
  noun: 'learning mark',
  schema: LEARNT,
  travels: 'sync',
  isWithFacts: true,
  keyOf: (id) => digest('learnt', id),
  placeOf: () => NOWHERE,
  timeOf: ({ through }) => through?.timeMs,
  quotesOf: ({ sessionId }) => [{ sessionId, turnKey: '' }],
  merge: (kept, other) => [(other.through?.timeMs ?? -1) > (kept.through?.timeMs ?? -1) ? other : kept],
};
