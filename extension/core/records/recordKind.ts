import type * as z from 'zod';

/** The projects and files that a record tells of. */
export interface Place {
  projects: { path: string; repository?: string }[];
  files: string[];
}

/** Words of a turn that a record rests on. It goes when they are forgotten. */
export interface Quote {
  sessionId: string;
  turnKey: string;
  text?: string;
  /** Where they end in the turn, if that is known. */
  end?: number;
}

/** All that the gate, export, import, sync, forget, `check` and `stats` know of one kind of record. */
export interface RecordKind<Value> {
  /** What a person calls one. */
  noun: string;
  schema: z.ZodType<Value>;
  /** How far it goes: to synced machines, in any export, or only back from this machine's own backup. */
  travels: 'sync' | 'export' | 'backup';
  /** The hash that keeps it out once it is forgotten. It is stored, so it must never change. */
  keyOf(id: string, value: Value): string;
  placeOf(value: Value): Place;
  timeOf(value: Value): number | undefined;
  /** A copy in which each text field has been through `change`. */
  withText<Stated extends Value>(value: Stated, change: (text: string) => string): Stated;
  quotesOf(value: Value): Quote[];
  /**
   * What becomes of two versions that were made apart, of which `kept` has won. The first of the result takes the
   * record's place, and a second becomes a record of its own. Without it, the loser is dropped.
   */
  merge?(kept: Value, other: Value): [Value, Value?];
  /** Removing one leaves no tombstone, so it can be made again under its id. */
  isUndoable?: boolean;
  /** It stands in the file of facts, which can be large, and is read only when it is needed. */
  isWithFacts?: boolean;
}

export const NOWHERE: Place = { projects: [], files: [] };

/** For a kind that holds only ids, numbers and paths. */
export const WORDLESS = {
  withText: <Stated>(value: Stated): Stated => value,
  quotesOf: (): Quote[] => [],
};

export function textsOf<Value>(kind: RecordKind<Value>, value: Value): string[] {
  const texts: string[] = [];
  kind.withText(value, (text) => (texts.push(text), text));
  return texts;
}
