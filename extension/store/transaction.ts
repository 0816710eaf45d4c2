import { randomUUID } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { SqlJsStatic } from 'sql.js';
import { buildIndex, INDEX_VERSION } from '../core/indexing/buildIndex';
import { matchVectors } from '../core/indexing/embeddingInput';
import type { SegmentIndex } from '../core/indexing/segment';
import type { PackedVector } from '../core/indexing/vectors';
import {
  asWriteError,
  namesIn,
  PRIVATE_FOLDER,
  removeIfPossible,
  removePatiently,
  renamePatiently,
  replaceFile,
  stampOf,
} from './files';
import type { Decisions } from './decisions';
import type { DecisionsFile } from './decisionsFile';
import { formatOf, formatText } from './format';
import type { Lock } from './lock';
import { createDerived, writeIndex, writeRedactedBy, writeVectors } from './shardDerived';
import { closeShardFiles } from './shardFile';
import { summarise, summaryPathOf, summaryText, type ShardSummary } from './shardSummary';
import { writePositions, writeTruth, type SavedPosition, type ShardContent } from './shardTruth';
import { checksumIn, writeDatabase } from './sqlite';
import type { StoreReader } from './storeReader';

const LEFT_BY_A_DEAD_WRITER =
  /^(?:[\da-f-]+\.(?:sqlite|summary)|config\.json|format-version|last-forgetting|(?:decisions|facts)(?:-copy|-index)?\.sqlite)\.\d+\.tmp$/;

interface Amendment {
  addedVectors?: ReadonlyMap<number, PackedVector>;
  positions?: SavedPosition[];
}

/** The writes that the holder of the store's lock may make. Each is atomic by itself. */
export class Transaction {
  constructor(
    readonly store: StoreReader,
    readonly sqlite: SqlJsStatic,
    private readonly lock: Lock,
  ) {
    const { root, shards, topics, format } = store.layout;
    if (![format, shards, topics].every(existsSync)) this.createStore();
    for (const folder of [root, shards, topics]) {
      for (const name of namesIn(folder)) if (LEFT_BY_A_DEAD_WRITER.test(name)) removeIfPossible(join(folder, name));
    }
  }

  /** Writes the shard from nothing, so that no byte of what it no longer holds is left in the file. */
  writeShard(name: string, content: ShardContent, vectorsByKey: ReadonlyMap<number, PackedVector>): SegmentIndex {
    const index = buildIndex(content.parts);
    const turns = content.parts.flatMap((part) => part.turns);
    const vectors = matchVectors({ index, turnAt: (row) => turns[row] }, vectorsByKey);
    const bytes = writeDatabase(this.sqlite, (database) => {
      writeTruth(database, content);
      createDerived(database);
      writeRedactedBy(database, content.redactedBy);
      writeIndex(database, index);
      writeVectors(database, vectors);
    });
    this.saveShard(name, bytes, { ...content, index, vectors });
    return index;
  }

  /** Changes what is kept beside a shard's turns, and brings its index up to date if an older release wrote it. */
  amendShard(summary: ShardSummary, change: Amendment): void {
    this.store.withShard(summary, (shard) => {
      const { project, index, redactedBy } = shard;
      const positions = change.positions ?? shard.positions;
      const vectors = change.addedVectors
        ? matchVectors(shard, new Map([...shard.vectorsByKey(), ...change.addedVectors]))
        : shard.vectors;
      const bytes = writeDatabase(
        this.sqlite,
        (database) => {
          if (shard.indexVersion !== INDEX_VERSION) writeIndex(database, index);
          if (change.positions) writePositions(database, positions);
          writeVectors(database, vectors);
        },
        shard.fileBytes(),
      );
      this.saveShard(summary.name, bytes, { project, positions, redactedBy, index, vectors, lessons: summary.lessons });
    });
  }

  removeShard(name: string): void {
    const path = join(this.store.layout.shards, name);
    this.changeFolder(path, () => {
      removePatiently(summaryPathOf(path));
      removePatiently(path);
    });
  }

  /** Moves a file into the store's `damaged` folder, under a name that ends in `suffix`, and returns its new path. */
  setAside(path: string, suffix = ''): string {
    const { damaged } = this.store.layout;
    const target = join(damaged, `${Date.now()}-${basename(path)}${suffix}`);
    this.changeFolder(path, () => {
      mkdirSync(damaged, { recursive: true, mode: PRIVATE_FOLDER });
      removePatiently(summaryPathOf(path));
      renamePatiently(path, target);
    });
    return target;
  }

  /** They are made again in the background. */
  removeTopics(): void {
    const { topics } = this.store.layout;
    this.changeFolder(topics, () => namesIn(topics).forEach((name) => removePatiently(join(topics, name))));
  }

  /** Tells those who keep text outside the store, such as the explorer, to let go of it. */
  markForgetting(): void {
    this.writeFile(this.store.layout.lastForgetting, randomUUID());
  }

  remove(path: string): void {
    this.changeFolder(path, () => removePatiently(path));
  }

  rename(from: string, to: string): void {
    this.changeFolder(to, () => renamePatiently(from, to));
  }

  changeDecisions<Result>(change: (decisions: Decisions) => Result): Result {
    const { decisionsFile, factsFile } = this.store;
    const decisions = decisionsFile.load();
    const result = change(decisions);
    // First, since the decisions say whether a forget is finished.
    if (decisions.changedFacts) {
      const bytes = decisions.changedFacts.toBytes(this.sqlite);
      this.writeFactIndex(decisions.changedFacts, checksumIn(bytes));
      this.writeTwice(factsFile, bytes);
    }
    this.writeTwice(decisionsFile, decisions.toBytes(this.sqlite));
    return result;
  }

  /** Makes a file and its copy equal again, from whichever is whole. */
  restoreCopies(file: DecisionsFile): void {
    this.writeTwice(file, file.load().toBytes(this.sqlite));
  }

  reindexFacts(addedVectors?: ReadonlyMap<number, PackedVector>): void {
    const { factsFile, factIndex } = this.store;
    this.writeFactIndex(factsFile.current(), factIndex.basis(), addedVectors);
  }

  saveSummary(summary: ShardSummary): void {
    const path = summaryPathOf(join(this.store.layout.shards, summary.name));
    replaceFile(path, summaryText(summary), {
      durable: false,
      beforeRename: () => this.lock.assertHeld(),
    });
  }

  writeFile(path: string, bytes: Uint8Array | string): void {
    replaceFile(path, bytes, { durable: true, beforeRename: () => this.lock.assertHeld() });
  }

  private writeTwice({ paths }: DecisionsFile, bytes: Buffer): void {
    for (const path of paths) this.writeFile(path, bytes);
  }

  private writeFactIndex(facts: Decisions, basis: number | undefined, added?: ReadonlyMap<number, PackedVector>): void {
    const bytes = this.store.factIndex.bytesFor(this.sqlite, facts, basis, added);
    closeShardFiles();
    this.writeFile(this.store.layout.factIndex, bytes);
  }

  private saveShard(
    name: string,
    bytes: Buffer,
    facts: Omit<Parameters<typeof summarise>[1], 'stamp' | 'bytes' | 'indexVersion'>,
  ): void {
    const path = join(this.store.layout.shards, name);
    replaceFile(path, bytes, {
      durable: true,
      beforeRename: () => {
        this.lock.assertHeld();
        closeShardFiles();
        // It holds titles, which must not outlive the shard that they came from.
        removePatiently(summaryPathOf(path));
      },
    });
    const stamp = stampOf(path) ?? '';
    this.saveSummary(summarise(name, { ...facts, stamp, bytes: bytes.length, indexVersion: INDEX_VERSION }));
  }

  private changeFolder(path: string, change: () => void): void {
    this.lock.assertHeld();
    closeShardFiles();
    try {
      change();
    } catch (error) {
      throw asWriteError(error, path);
    }
  }

  private createStore(): void {
    const { root, shards, topics, format } = this.store.layout;
    try {
      // A folder that holds other things is not ours to close; the files that we add to it are private all the same.
      if (namesIn(root).every((name) => name === 'locks' || name === 'config.json')) chmodSync(root, PRIVATE_FOLDER);
      for (const folder of [shards, topics]) mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    } catch (error) {
      throw asWriteError(error, root);
    }
    if (!existsSync(format)) this.writeFile(format, formatText(formatOf(this.store.layout)));
  }
}
