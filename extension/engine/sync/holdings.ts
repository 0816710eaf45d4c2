import type { Decision, DecisionKind } from '../../core/records/kinds';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import { factsOf } from '../../core/sessions/exportFormat';
import type { SessionFacts } from '../../core/sessions/session';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import type { Ledger } from './ledger';
import { hashOf, itemOf, REMOVED } from '../../core/sync/pack';

/** What briefings delivered, and when incognito was on, are true of one machine only. */
export const SYNCED_KINDS = ['note', 'merge', 'verdict', 'muted'] as const satisfies DecisionKind[];
export type SyncedKind = (typeof SYNCED_KINDS)[number];

/** An item as the store has it: a session's facts, a turn (with a `key`), a decision, or the removal of one. */
export interface Holding {
  hash: string;
  sessionId?: string;
  key?: string;
  decision?: { kind: SyncedKind; id: string };
}

const turnsByShard = new WeakMap<ShardSummary, [string, Holding][]>();

/** By item. */
export function holdingsOf(inventory: Inventory, store: Store, ledger: Ledger): Map<string, Holding> {
  const { catalog, decisions } = inventory;
  const holdings = new Map(catalog.shards.flatMap((shard) => turnsIn(store, shard)));
  for (const sessionId of inventory.sessions.keys())
    holdings.set(itemOf.session(sessionId), { hash: hashOf(sharedFactsOf(inventory, sessionId)), sessionId });
  for (const kind of SYNCED_KINDS) {
    for (const [id, value] of decisions.of(kind))
      holdings.set(itemOf.decision(kind, id), { hash: hashOfDecision(value), decision: { kind, id } });
  }
  for (const [item, { local, isUndoable }] of Object.entries(ledger.agreed)) {
    if (local === undefined || holdings.has(item)) continue;
    if (isUndoable || local === REMOVED || decisions.tombstones.has(tombstoneOf.retraction(item)))
      holdings.set(item, { hash: REMOVED });
  }
  return holdings;
}

export function isUndoable(kind: string): boolean {
  return kind === 'merge' || kind === 'muted';
}

/** An older note's repository is added on its way, and is no change to it. */
export function hashOfDecision(value: Decision<SyncedKind>): string {
  return hashOf({ ...value, repository: undefined });
}

/** With the repository even if the transcript stated none: by that, another machine knows the project. */
export function sharedFactsOf(inventory: Inventory, sessionId: string): SessionFacts {
  const parts = inventory.catalog.sessions.get(sessionId) ?? [];
  const facts = factsOf(parts[parts.length - 1].summary);
  return { ...facts, repository: facts.repository ?? inventory.repositoryOf(parts[0].shard.project.path) };
}

function turnsIn(store: Store, summary: ShardSummary): [string, Holding][] {
  const turns =
    turnsByShard.get(summary) ??
    store.withShard(summary, (shard) =>
      shard
        .content()
        .parts.flatMap(({ id: sessionId, turns: all }) =>
          all.map((turn): [string, Holding] => [
            itemOf.turn(sessionId, turn),
            { hash: hashOf(turn), sessionId, key: turn.key },
          ]),
        ),
    );
  turnsByShard.set(summary, turns);
  return turns;
}
