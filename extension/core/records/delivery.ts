import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const DELIVERY = z.object({ noteIds: z.array(z.string()), strategyIds: z.array(z.string()), atMs: z.number() });

/** What a briefing sent, by a hash of the target session, group, role and iteration. */
export const delivery: RecordKind<z.output<typeof DELIVERY>> = {
  ...WORDLESS,
  noun: 'delivered briefing',
  schema: DELIVERY,
  travels: 'export',
  keyOf: (id) => digest('delivery', id),
  placeOf: () => NOWHERE,
  timeOf: ({ atMs }) => atMs,
  merge: (kept, other) => [
    {
      noteIds: [...new Set([...kept.noteIds, ...other.noteIds])],
      strategyIds: [...new Set([...kept.strategyIds, ...other.strategyIds])],
      atMs: Math.max(kept.atMs, other.atMs),
    },
  ],
};
