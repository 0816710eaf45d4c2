import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const VERDICT = z.object({ patternId: z.string(), isRight: z.boolean(), atMs: z.number() });

/** A known error's solution was confirmed or marked wrong. Each has an id of its own. */
export const verdict: RecordKind<z.output<typeof VERDICT>> = {
  ...WORDLESS,
  noun: 'verdict',
  schema: VERDICT,
  travels: 'sync',
  keyOf: (id) => digest('verdict', id),
  placeOf: () => NOWHERE,
  timeOf: ({ atMs }) => atMs,
};
