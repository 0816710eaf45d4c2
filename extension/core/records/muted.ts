import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const MUTED = z.object({ atMs: z.number() });

/** A passage, note or known error, by its id, that no hook is to bring up again. */
export const muted: RecordKind<z.output<typeof MUTED>> = {
  ...WORDLESS,
  noun: 'muted reminder',
  schema: MUTED,
  travels: 'sync',
  keyOf: (id, { atMs }) => digest('muted', id, String(atMs)),
  placeOf: () => NOWHERE,
  timeOf: ({ atMs }) => atMs,
  isUndoable: true,
};
