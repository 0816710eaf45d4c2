import * as z from 'zod';

export const PRIORITIES = ['critical', 'high', 'medium', 'low'] as const;

/** What the user decided, by kind. No rebuild touches these, and an export carries them. */
export const DECISIONS = {
  /** By the key of the project that moved. */
  merge: z.object({ from: z.string(), into: z.string() }),
  note: z.object({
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
  }),
  /** What a briefing sent, by a hash of the target session, group, role and iteration. */
  delivery: z.object({ noteIds: z.array(z.string()), strategyIds: z.array(z.string()), atMs: z.number() }),
  /** A known error's solution was confirmed or marked wrong. Each has an id of its own. */
  verdict: z.object({ patternId: z.string(), isRight: z.boolean(), atMs: z.number() }),
  /** A passage, note or known error, by its id, that no hook is to bring up again. */
  muted: z.object({ atMs: z.number() }),
  /** A time whose turns are never stored. */
  incognito: z.object({
    fromMs: z.number(),
    untilMs: z.number().optional(),
    /** Stands for each known transcript without times that had changed by its end. */
    changed: z.array(z.string()).optional(),
    /** The usual places have been read since its end. */
    isRead: z.boolean().optional(),
  }),
};

export type DecisionKind = keyof typeof DECISIONS;
export type Decision<Kind extends DecisionKind> = z.output<(typeof DECISIONS)[Kind]>;

export function isDecisionKind(kind: string): kind is DecisionKind {
  return Object.hasOwn(DECISIONS, kind);
}
