import type { Turn } from '../../core/sessions/session';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Inventory } from './inventory';
import { turnsOf } from './lookup';

/**
 * Remembers something worked out from a session's turns for as long as its shards stay as they are. Nothing of it is
 * stored, so there is nothing to migrate or to forget.
 */
export function memoBySession<Value>(
  derive: (session: SessionInfo, turns: Turn[]) => Value,
): (inventory: Inventory, store: Store, session: SessionInfo) => Value {
  const byShard = new WeakMap<ShardSummary, Map<string, Value>>();
  return (inventory, store, session) => {
    const work = (): Value => derive(session, turnsOf(inventory, store, session));
    // What is made of a part of the turns holds for one caller only.
    if (!inventory.seesAllOf(session) || !inventory.reachesTime(session.startedAtMs)) return work();
    const shards = inventory.catalog.sessions.get(session.id)?.map(({ shard }) => shard) ?? [];
    const values = byShard.get(shards[0]) ?? new Map<string, Value>();
    byShard.set(shards[0], values);
    const key = [session.id, session.project, ...shards.map(({ stamp }) => stamp)].join('\n');
    if (!values.has(key)) values.set(key, work());
    return values.get(key) as Value;
  };
}
