import { join } from 'node:path';
import { Catalog, SHARD_NAME, type DamagedShard } from './catalog';
import type { Decisions } from './decisions';
import { DecisionsFile } from './decisionsFile';
import { FactIndexFile } from './factIndexFile';
import { namesIn, readText, removeIfPossible, settledStampOf, stampOf } from './files';
import { formatOf } from './format';
import { layoutOf, type Layout } from './layout';
import type { Shard } from './shard';
import { ShardChanged } from './shardFile';
import { ShardCache } from './shardCache';
import { readSummary, summarise, summaryPathOf, type ShardSummary } from './shardSummary';
import { DamagedFile } from './sqlite';

/** Reads a store. It takes no lock and creates nothing. */
export class StoreReader {
  readonly layout: Layout;
  readonly cache: ShardCache;
  readonly decisionsFile: DecisionsFile;
  readonly factsFile: DecisionsFile;
  readonly factIndex: FactIndexFile;
  private readonly known = new Map<string, ShardSummary | (DamagedShard & { stamp: string })>();
  private current = new Catalog([], []);
  protected settledAtMs?: number;

  constructor(folder: string) {
    this.layout = layoutOf(folder);
    const { decisions, decisionsCopy, facts, factsCopy, factIndex } = this.layout;
    this.factsFile = new DecisionsFile([facts, factsCopy], 'the facts that were learnt');
    this.decisionsFile = new DecisionsFile(
      [decisions, decisionsCopy],
      'your notes and the record of what you told Retrace to forget',
      this.factsFile,
    );
    this.factIndex = new FactIndexFile(factIndex, this.factsFile);
    this.cache = new ShardCache(this.layout.shards);
  }

  /** The same object for as long as no shard changes. */
  catalog(): Catalog {
    formatOf(this.layout);
    const settledAtMs = settledStampOf(this.layout.shards);
    if (settledAtMs !== undefined && settledAtMs === this.settledAtMs) return this.current;

    const names = new Set(namesIn(this.layout.shards).filter((name) => SHARD_NAME.test(name)));
    for (const name of this.known.keys()) {
      if (names.has(name)) continue;
      this.known.delete(name);
      this.cache.drop(name);
    }
    const entries = [...names].flatMap((name) => this.describe(name) ?? []);
    const before = new Set<object>([...this.current.shards, ...this.current.damaged]);
    if (entries.length !== before.size || entries.some((entry) => !before.has(entry))) {
      this.current = new Catalog(
        entries.filter((entry) => 'parts' in entry),
        entries.filter((entry) => 'reason' in entry),
      );
    }
    this.settledAtMs = settledAtMs;
    return this.current;
  }

  /** Changes with each `forget`. */
  lastForgetting(): string {
    return readText(this.layout.lastForgetting) ?? '';
  }

  decisions(): Decisions {
    return this.decisionsFile.current();
  }

  /** Throws `ShardChanged` unless the shard is still what the summary says; see `retryOnChange`. */
  openShard(summary: ShardSummary): Shard {
    return this.checked(summary, () => this.expect(summary, this.cache.open(summary.name, summary.stamp)));
  }

  /** As `openShard`, for a shard that is wanted only for a moment. */
  withShard<Result>(summary: ShardSummary, use: (shard: Shard) => Result): Result {
    return this.checked(summary, () =>
      this.cache.peek(summary.name, summary.stamp, (shard) => use(this.expect(summary, shard))),
    );
  }

  /** Runs `work`, which must begin by taking the catalog, again whenever a shard changes under it. */
  retryOnChange<Result>(work: () => Result): Result {
    for (let attempt = 1; ; attempt++) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof ShardChanged) || attempt > 50 + this.known.size) throw error;
        if (error.damage) this.noteDamage(error.damage);
        this.settledAtMs = undefined;
      }
    }
  }

  private expect(summary: ShardSummary, shard: Shard): Shard {
    if (shard.stamp !== summary.stamp) throw new ShardChanged();
    return shard;
  }

  private checked<Result>({ name, stamp }: ShardSummary, open: () => Result): Result {
    try {
      return open();
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      throw new ShardChanged({ name, stamp, reason: error.message });
    }
  }

  private noteDamage(damage: DamagedShard & { stamp: string }): void {
    this.known.set(damage.name, damage);
    this.cache.drop(damage.name);
    // Without its summary, every process has to open the shard, and so finds the damage.
    removeIfPossible(summaryPathOf(join(this.layout.shards, damage.name)));
  }

  private describe(name: string): ShardSummary | DamagedShard | undefined {
    const path = join(this.layout.shards, name);
    const stamp = stampOf(path);
    if (stamp === undefined) return undefined;
    let entry = this.known.get(name);
    if (entry?.stamp === stamp) return entry;
    try {
      entry =
        readSummary(path, stamp) ??
        this.cache.peek(name, stamp, (shard) => ({ ...summarise(name, shard), isUnsaved: true }));
    } catch (error) {
      if (error instanceof ShardChanged) return undefined;
      if (!(error instanceof DamagedFile)) throw error;
      entry = { name, stamp, reason: error.message };
    }
    this.known.set(name, entry);
    return entry;
  }
}
