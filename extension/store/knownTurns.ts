import type { PartSummary, TurnColumns } from '../core/indexing/segment';
import type { Turn } from '../core/sessions/session';
import { hash53 } from '../core/text/hash';
import type { ShardSummary } from './shardSummary';
import type { StoreReader } from './storeReader';

interface ShardTurns extends Pick<TurnColumns, 'keyHash' | 'identity'> {
  sortedKeys: Float64Array;
  sortedIdentities: Float64Array;
}

/** A summary stands for one version of a shard, so what is kept by it goes when the shard changes. */
const turnsByShard = new WeakMap<ShardSummary, ShardTurns>();

/** Tells which turns a project's shards hold, from their hashes alone. */
export class KnownTurns {
  constructor(
    private readonly store: StoreReader,
    private readonly shards: ShardSummary[],
  ) {}

  /** The session that holds this very turn. */
  ownerOfIdentity(identity: number): string | undefined {
    for (const shard of this.shards) {
      const turns = this.turnsOf(shard);
      if (contains(turns.sortedIdentities, identity)) return ownerOfRow(shard, turns.identity.indexOf(identity));
    }
    return undefined;
  }

  ownerOfKey(keyHash: number): string | undefined {
    for (const shard of this.shards) {
      const row = this.turnsOf(shard).keyHash.indexOf(keyHash);
      if (row >= 0) return ownerOfRow(shard, row);
    }
    return undefined;
  }

  holdsKey(shard: ShardSummary, { firstTurn, turnCount }: PartSummary, keyHash: number): boolean {
    const turns = this.turnsOf(shard);
    return (
      contains(turns.sortedKeys, keyHash) && turns.keyHash.subarray(firstTurn, firstTurn + turnCount).includes(keyHash)
    );
  }

  private turnsOf(shard: ShardSummary): ShardTurns {
    return (
      turnsByShard.get(shard) ??
      rememberTurns(
        shard,
        this.store.withShard(shard, ({ index }) => index.turns),
      )
    );
  }
}

export function isStored(store: StoreReader, sessionId: string, key: string): boolean {
  const known = new KnownTurns(store, []);
  const parts = store.catalog().sessions.get(sessionId) ?? [];
  return parts.some(({ shard, summary }) => known.holdsKey(shard, summary, hash53(key)));
}

export function storedTurn(store: StoreReader, sessionId: string, key: string): Turn | undefined {
  for (const { shard: stored, summary } of store.catalog().sessions.get(sessionId) ?? []) {
    const shard = store.openShard(stored);
    const row = shard.index.turns.keyHash.indexOf(hash53(key), summary.firstTurn);
    if (row >= 0 && row < summary.firstTurn + summary.turnCount) return shard.turnAt(row);
  }
  return undefined;
}

/** Given a shard that has just been written, it spares the next commit from opening that again. */
export function rememberTurns(shard: ShardSummary, { keyHash, identity }: TurnColumns): ShardTurns {
  const turns = { keyHash, identity, sortedKeys: keyHash.toSorted(), sortedIdentities: identity.toSorted() };
  turnsByShard.set(shard, turns);
  return turns;
}

function ownerOfRow(shard: ShardSummary, row: number): string | undefined {
  const part = shard.parts.find(({ firstTurn, turnCount }) => row >= firstTurn && row < firstTurn + turnCount);
  return part?.id;
}

function contains(sorted: Float64Array, value: number): boolean {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value;
}
