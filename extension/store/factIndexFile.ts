import { closeSync, readSync } from 'node:fs';
import type { SqlJsStatic } from 'sql.js';
import {
  buildFactIndex,
  FACT_INDEX_VERSION,
  factRowsOf,
  type FactIndex,
  type FactRow,
  type IndexedFacts,
} from '../core/facts/factIndex';
import { entriesOf, type PackedVector, type VectorTable } from '../core/indexing/vectors';
import type { Decisions } from './decisions';
import type { DecisionsFile } from './decisionsFile';
import { openStamped, stampOf } from './files';
import { createDerived, readComponent, readVectors, writeComponent, writeVectors } from './shardDerived';
import { ShardFile } from './shardFile';
import { checksumIn, DamagedFile, insertRows, writeDatabase } from './sqlite';

const MAX_CACHED_ROWS = 4000;

/** The facts as indexed rows, so that a question reads only those that it needs. It is derived, and can be deleted. */
export class FactIndexFile {
  private loaded?: { stamp: string; facts: (IndexedFacts & { isSaved: boolean }) | undefined };

  constructor(
    private readonly path: string,
    private readonly factsFile: DecisionsFile,
  ) {}

  /** Undefined while nothing has been learnt. The same object for as long as the facts and their index stay as they are. */
  current(): (IndexedFacts & { isSaved: boolean }) | undefined {
    const factsStamp = stampOf(this.factsFile.paths[0]) ?? stampOf(this.factsFile.paths[1]);
    if (factsStamp === undefined) return undefined;
    const stamp = `${factsStamp} ${stampOf(this.path)}`;
    if (this.loaded?.stamp !== stamp) this.loaded = { stamp, facts: this.readSaved() ?? this.buildInMemory() };
    return this.loaded.facts;
  }

  release(): void {
    this.loaded = undefined;
  }

  /** Stands for the facts as they are saved. */
  basis(): number | undefined {
    const opened = openStamped(this.factsFile.paths[0]);
    if (!opened) return undefined;
    const header = Buffer.alloc(100);
    readSync(opened.descriptor, header, 0, header.length, 0);
    closeSync(opened.descriptor);
    return checksumIn(header);
  }

  /** From nothing, so that no byte is left of a fact that has gone. Vectors are kept by their text. */
  bytesFor(
    sqlite: SqlJsStatic,
    facts: Decisions,
    basis: number | undefined,
    added?: ReadonlyMap<number, PackedVector>,
  ): Buffer {
    const rows = factRowsOf(facts.of('fact'), facts.of('judgement'));
    const { vectors, ...index } = buildFactIndex(rows, new Map([...this.savedVectors(), ...(added ?? [])]));
    return writeDatabase(sqlite, (database) => {
      database.run('CREATE TABLE facts (slot INTEGER PRIMARY KEY, fact TEXT NOT NULL)');
      insertRows(
        database,
        'INSERT INTO facts VALUES (?, CAST(? AS TEXT))',
        rows.map((row, slot) => [slot, Buffer.from(JSON.stringify(row))]),
      );
      createDerived(database);
      writeComponent(database, 'basis', FACT_INDEX_VERSION, { basis: basis ?? 0 });
      writeComponent(database, 'facts', FACT_INDEX_VERSION, index);
      writeVectors(database, vectors);
    });
  }

  private readSaved(): (IndexedFacts & { isSaved: true }) | undefined {
    const tables = this.open()?.tables;
    const stated = tables && (readComponent(tables, 'basis', FACT_INDEX_VERSION) as { basis: number } | undefined);
    if (!tables || !stated || stated.basis !== (this.basis() ?? 0)) return undefined;
    const index = { ...readComponent(tables, 'facts', FACT_INDEX_VERSION), vectors: readVectors(tables) } as FactIndex;
    // Another model's vectors are not read.
    if (index.vectors.keys.length !== index.firstVector.at(-1)) return undefined;
    const rows = new Map<number, FactRow>();
    const rowAt = (slot: number): FactRow => {
      if (rows.size > MAX_CACHED_ROWS) rows.clear();
      const row = rows.get(slot) ?? (JSON.parse(tables.row('facts', slot).column(1) as string) as FactRow);
      rows.set(slot, row);
      return row;
    };
    return { index, rowAt, isSaved: true };
  }

  private buildInMemory(): IndexedFacts & { isSaved: false } {
    const facts = this.factsFile.current();
    const rows = factRowsOf(facts.of('fact'), facts.of('judgement'));
    return { index: buildFactIndex(rows, this.savedVectors()), rowAt: (slot) => rows[slot], isSaved: false };
  }

  private savedVectors(): Map<number, PackedVector> {
    const tables = this.open()?.tables;
    const table: VectorTable | undefined = tables && readVectors(tables);
    return new Map(table && entriesOf(table).map((entry) => [entry.key, entry]));
  }

  private open(): ShardFile | undefined {
    try {
      return stampOf(this.path) === undefined ? undefined : new ShardFile(this.path);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }
}
