import { join } from 'node:path';
import { Shard } from './shard';

const MAX_CACHED_BYTES = 160e6;

/** Keeps the shards used last. A question whose scope is larger holds on to their indexes itself. */
export class ShardCache {
  /** From the least recently used. */
  private readonly shards = new Map<string, Shard>();

  constructor(private readonly folder: string) {}

  /** The shard as it is now, which is newer than `stamp` if it has just been replaced. */
  open(name: string, stamp: string): Shard {
    let shard = this.shards.get(name);
    if (shard?.stamp !== stamp) {
      this.drop(name);
      shard = new Shard(join(this.folder, name));
    }
    this.shards.delete(name);
    this.shards.set(name, shard);
    let excess = totalBytes(this.shards.values()) - MAX_CACHED_BYTES;
    for (const [oldName, old] of this.shards) {
      if (excess <= 0 || old === shard) break;
      excess -= old.bytes;
      this.drop(oldName);
    }
    return shard;
  }

  /** Lends a shard without keeping it, so that a pass over the whole store does not fill memory. */
  peek<Result>(name: string, stamp: string, use: (shard: Shard) => Result): Result {
    const wasCached = this.shards.has(name);
    try {
      return use(this.open(name, stamp));
    } finally {
      if (!wasCached) this.drop(name);
    }
  }

  drop(name: string): void {
    this.shards.delete(name);
  }

  clear(): void {
    this.shards.clear();
  }
}

function totalBytes(shards: Iterable<Shard>): number {
  let total = 0;
  for (const shard of shards) total += shard.bytes;
  return total;
}
