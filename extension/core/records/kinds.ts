import { delivery } from './delivery';
import { fact } from './fact';
import { incognito } from './incognito';
import { judgement } from './judgement';
import { learnt } from './learnt';
import { merge } from './merge';
import { muted } from './muted';
import { note } from './note';
import type { RecordKind } from './recordKind';
import { session } from './session';
import { spent } from './spent';
import { turn } from './turn';
import { verdict } from './verdict';

/** Stored by kind and id. No rebuild touches them. A row's name is stored and synced, so it must never change. */
const DECISIONS = { note, merge, verdict, muted, delivery, incognito, fact, judgement, learnt, spent };

/** Every kind of record. Sessions and turns stand in the shards. */
export const KINDS = { session, turn, ...DECISIONS };

export type Kind = keyof typeof KINDS;
export type DecisionKind = keyof typeof DECISIONS;
export type Decision<Name extends DecisionKind = DecisionKind> = {
  [One in DecisionKind]: (typeof DECISIONS)[One] extends RecordKind<infer Value> ? Value : never;
}[Name];

export interface StoredRecord<Name extends DecisionKind = DecisionKind> {
  kind: Name;
  id: string;
  value: Decision<Name>;
}

export const DECISION_KINDS = Object.keys(DECISIONS) as DecisionKind[];

function isDecisionKind(kind: string): kind is DecisionKind {
  return Object.hasOwn(DECISIONS, kind);
}

export function rowOf<Name extends DecisionKind>(kind: Name): RecordKind<Decision<Name>> {
  return DECISIONS[kind] as RecordKind<Decision<Name>>;
}

/** Undefined for one that this release cannot read, such as a later release's. */
export function parseRecord(stated: { kind: string; id: string; value: unknown }): StoredRecord | undefined {
  const { kind, id } = stated;
  if (!isDecisionKind(kind)) return undefined;
  const value = rowOf(kind).schema.safeParse(stated.value).data;
  return value && { kind, id, value };
}

export function keyOfRecord({ kind, id, value }: StoredRecord): string {
  return rowOf(kind).keyOf(id, value);
}
