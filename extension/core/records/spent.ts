import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const SPENT = z.object({ tokens: z.number(), requests: z.number(), atMs: z.number() });

/** What learning has cost on this machine, by the local day. */
export const spent: RecordKind<z.output<typeof SPENT>> = {
  ...WORDLESS,
  noun: 'daily token count',
  schema: SPENT,
  travels: 'backup',
  isWithFacts: true,
  keyOf: (id) => digest('spent', id),
  placeOf: () => NOWHERE,
  timeOf: ({ atMs }) => atMs,
};
