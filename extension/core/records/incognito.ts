import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import { NOWHERE, WORDLESS, type RecordKind } from './recordKind';

const INCOGNITO = z.object({
  fromMs: z.number(),
  untilMs: z.number().optional(),
  /** Stands for each known transcript without times that had changed by its end. */
  changed: z.array(z.string()).optional(),
  /** The usual places have been read since its end. */
  isRead: z.boolean().optional(),
});

/** A time whose turns are never stored. It is true of one machine only. */
export const incognito: RecordKind<z.output<typeof INCOGNITO>> = {
  ...WORDLESS,
  noun: 'incognito period',
  schema: INCOGNITO,
  travels: 'backup',
  keyOf: (id) => digest('incognito', id),
  placeOf: () => NOWHERE,
  timeOf: ({ fromMs }) => fromMs,
};
