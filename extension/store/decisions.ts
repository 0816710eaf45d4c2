import type { SqlJsStatic } from 'sql.js';
import type { Decision, DecisionKind } from '../core/records/kinds';
import type { Purge } from '../core/forgetting/purge';
import { TOMBSTONE_DIGITS } from '../core/forgetting/tombstones';
import { insertRows, writeDatabase } from './sqlite';
import type { Tables } from './tables';

const SCHEMA = `
  CREATE TABLE decisions (kind TEXT NOT NULL, id TEXT NOT NULL, value TEXT NOT NULL);
  CREATE TABLE tombstones (hashes BLOB NOT NULL);
  CREATE TABLE purges (purge TEXT NOT NULL);`;

/** The contents of `decisions.sqlite`. Only the copy that a transaction hands out may be changed. */
export class Decisions {
  /** Removals that have been decided, and may not have reached every shard. */
  purges: Purge[] = [];
  /** Kinds that a later release added are kept as they are. */
  private readonly byKind = new Map<string, Map<string, unknown>>();
  private packedTombstones: Buffer = Buffer.alloc(0);
  private unpackedTombstones?: Set<string>;

  static read(tables: Tables): Decisions {
    const decisions = new Decisions();
    for (const row of tables.rows('decisions')) {
      const [kind, id, value] = row.values() as string[];
      decisions.recordsOf(kind).set(id, JSON.parse(value));
    }
    decisions.packedTombstones = Buffer.concat(
      Array.from(tables.rows('tombstones'), (row) => row.column(0) as Uint8Array),
    );
    decisions.purges = Array.from(tables.rows('purges'), (row) => JSON.parse(row.column(0) as string) as Purge);
    return decisions;
  }

  get tombstones(): ReadonlySet<string> {
    const each = new RegExp(`.{${TOMBSTONE_DIGITS}}`, 'g');
    return (this.unpackedTombstones ??= new Set(this.packedTombstones.toString('hex').match(each)));
  }

  of<Kind extends DecisionKind>(kind: Kind): Map<string, Decision<Kind>> {
    return this.recordsOf(kind) as Map<string, Decision<Kind>>;
  }

  all(): { kind: string; id: string; value: unknown }[] {
    return [...this.byKind].flatMap(([kind, records]) => Array.from(records, ([id, value]) => ({ kind, id, value })));
  }

  addTombstones(hashes: string[]): void {
    const all = new Set([...this.tombstones, ...hashes]);
    // Sorted, so that their order does not tell which belong together.
    this.packedTombstones = Buffer.from([...all].sort().join(''), 'hex');
    this.unpackedTombstones = all;
  }

  toBytes(sqlite: SqlJsStatic): Buffer {
    return writeDatabase(sqlite, (database) => {
      database.run(SCHEMA);
      const rows = this.all().map(({ kind, id, value }) => [kind, id, JSON.stringify(value)]);
      insertRows(database, 'INSERT INTO decisions VALUES (?, ?, ?)', rows);
      if (this.packedTombstones.length > 0) database.run('INSERT INTO tombstones VALUES (?)', [this.packedTombstones]);
      const purges = this.purges.map((purge) => [JSON.stringify(purge)]);
      insertRows(database, 'INSERT INTO purges VALUES (?)', purges);
    });
  }

  private recordsOf(kind: string): Map<string, unknown> {
    let records = this.byKind.get(kind);
    if (!records) this.byKind.set(kind, (records = new Map<string, unknown>()));
    return records;
  }
}
