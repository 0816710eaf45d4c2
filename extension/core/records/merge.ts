import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { WORDLESS, type RecordKind } from './recordKind';

const MERGE = z.object({ from: z.string(), into: z.string(), atMs: z.number().optional() });

/** A folder that moved, by its project key. */
export const merge: RecordKind<z.output<typeof MERGE>> = {
  ...WORDLESS,
  noun: 'merge',
  schema: MERGE,
  travels: 'sync',
  // With its time, so that a folder can be merged again after its project was forgotten.
  keyOf: (id, { atMs }) => digest('merge', id, String(atMs ?? '')),
  placeOf: ({ from, into }) => ({ projects: [{ path: from }, { path: into }], files: [] }),
  timeOf: ({ atMs }) => atMs,
  isUndoable: true,
};
