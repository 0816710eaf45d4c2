import * as z from 'zod';
import { tombstoneOf } from '../forgetting/tombstones';
import type { RecordKind } from './recordKind';

export const PRIORITIES = ['critical', 'high', 'medium', 'low'] as const;

const NOTE = z.object({
  /** Empty on a pin that shows its passage. */
  text: z.string(),
  /** Absent on a note for every project. */
  project: z.string().optional(),
  /** That of the project, by which another machine knows it. */
  repository: z.string().optional(),
  file: z.string().optional(),
  priority: z.enum(PRIORITIES),
  group: z.string().optional(),
  roles: z.array(z.string()),
  createdAtMs: z.number().min(0).max(8e15),
  /** A span of a turn. Its text is kept too, because a better reader or new rules of redaction can change the turn. */
  pin: z
    .object({ sessionId: z.string(), turnKey: z.string(), start: z.int(), end: z.int(), text: z.string().optional() })
    .optional(),
});

/** A note, a pinned passage, or a kept rule, which is a pin on the words that state it. */
export const note: RecordKind<z.output<typeof NOTE>> = {
  noun: 'note',
  schema: NOTE,
  travels: 'sync',
  keyOf: (id) => tombstoneOf.note(id),
  placeOf: ({ project, repository, file }) => ({
    projects: project ? [{ path: project, repository }] : [],
    files: file ? [file] : [],
  }),
  timeOf: ({ createdAtMs }) => createdAtMs,
  withText: (value, change) => ({
    ...value,
    text: change(value.text),
    file: value.file && change(value.file),
    group: value.group && change(value.group),
    pin: value.pin && { ...value.pin, text: value.pin.text && change(value.pin.text) },
  }),
  quotesOf: ({ pin }) => (pin ? [pin] : []),
  merge: (kept, other) => (kept.text === other.text ? [kept] : [kept, other]),
};
