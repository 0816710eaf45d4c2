import { DECISION_KINDS, rowOf, type Decision } from '../../core/records/kinds';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import { factsOf } from '../../core/sessions/exportFormat';
import type { SessionFacts, Turn } from '../../core/sessions/session';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import type { Ledger } from './ledger';
import { hashOf, itemOf, REMOVED } from '../../core/sync/pack';
import type { Holding } from '../../core/sync/plan';

export const SYNCED_KINDS = DECISION_KINDS.filter((kind) => rowOf(kind).travels === 'sync');

const turnsByShard = new WeakMap<ShardSummary, [string, Holding][]>();

/** By item. */
export function holdingsOf(inventory: Inventory, store: Store, ledger: Ledger): Map<string, Holding> {
  const { catalog, decisions } = inventory;
  const holdings = new Map(catalog.shards.flatMap((shard) => turnsIn(store, shard)));
  for (const sessionId of inventory.sessions.keys())
    holdings.set(itemOf.session(sessionId), { hash: hashOf(sharedFactsOf(inventory, sessionId)), sessionId });
  for (const { kind, id, value } of decisions.records(SYNCED_KINDS)) {
    const { isUndoable } = rowOf(kind);
    holdings.set(itemOf.decision(kind, id), { hash: hashOfDecision(value), decision: { kind, id }, isUndoable });
  }
  for (const [item, { local, isUndoable }] of Object.entries(ledger.agreed)) {
    if (local === undefined || holdings.has(item)) continue;
    if (isUndoable || local === REMOVED || decisions.tombstones.has(tombstoneOf.retraction(item)))
      holdings.set(item, { hash: REMOVED });
  }
  return holdings;
}

export function holdingOfTurn(sessionId: string, turn: Turn): Holding {
  return { hash: hashOf(turn), sessionId, key: turn.key, lowestRank: turn.outcome ? 2 : 1 };
}

/** An older note's repository is added on its way, and is no change to it. */
export function hashOfDecision(value: Decision): string {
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
          all.map((turn): [string, Holding] => [itemOf.turn(sessionId, turn), holdingOfTurn(sessionId, turn)]),
        ),
    );
  turnsByShard.set(summary, turns);
  return turns;
}
