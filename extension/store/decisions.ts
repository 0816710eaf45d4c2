import type { SqlJsStatic } from 'sql.js';
import type { Purge } from '../core/forgetting/purge';
import { DECISION_KINDS, rowOf, type Decision, type DecisionKind, type StoredRecord } from '../core/records/kinds';
import { insertRows, writeDatabase } from './sqlite';
import type { Tables } from './tables';
import { TombstoneList } from './tombstoneList';

const SCHEMA = `
  CREATE TABLE decisions (kind TEXT NOT NULL, id TEXT NOT NULL, value TEXT NOT NULL);
  CREATE TABLE tombstones (hashes BLOB NOT NULL);
  CREATE TABLE purges (purge TEXT NOT NULL);
  CREATE TABLE adopted (hashes BLOB NOT NULL);`;
const LISTS = ['tombstones', 'adopted'] as const;

/** The contents of `decisions.sqlite`, and through it those of `facts.sqlite`. Only the copy that a transaction hands out may be changed. */
export class Decisions {
  /** Removals that have been decided, and may not have reached every shard. */
  purges: Purge[] = [];
  /** Kinds that a later release added are kept as they are. */
  private readonly byKind = new Map<string, Map<string, unknown>>();
  private readonly lists = { tombstones: new TombstoneList(), adopted: new TombstoneList() };
  private bothLists?: ReadonlySet<string>;

  private facts?: Decisions;
  /** Set on the contents of `decisions.sqlite`. */
  loadFacts?: () => Decisions;
  private isChanged = false;

  static read(tables: Tables): Decisions {
    const decisions = new Decisions();
    for (const row of tables.rows('decisions')) {
      const [kind, id, value] = row.values() as string[];
      decisions.recordsOf(kind).set(id, JSON.parse(value));
    }
    for (const list of LISTS.filter((table) => table === 'tombstones' || tables.has(table)))
      decisions.lists[list].packed = Buffer.concat(Array.from(tables.rows(list), (row) => row.column(0) as Uint8Array));
    decisions.purges = Array.from(tables.rows('purges'), (row) => JSON.parse(row.column(0) as string) as Purge);
    return decisions;
  }

  /** What this store, or one that it syncs with, has forgotten. They remove what they name wherever they come. */
  get tombstones(): ReadonlySet<string> {
    return this.lists.tombstones.all;
  }

  /** Those that came with another machine's export. They keep out, but remove nothing and are not synced. */
  get adopted(): ReadonlySet<string> {
    return this.lists.adopted.all;
  }

  get keptOut(): ReadonlySet<string> {
    if (this.adopted.size === 0) return this.tombstones;
    return (this.bothLists ??= new Set([...this.tombstones, ...this.adopted]));
  }

  of<Kind extends DecisionKind>(kind: Kind): ReadonlyMap<string, Decision<Kind>> {
    return this.holderOf(kind).recordsOf(kind) as Map<string, Decision<Kind>>;
  }

  /** Those of the kinds that this release knows. */
  records(kinds = DECISION_KINDS): StoredRecord[] {
    return kinds.flatMap((kind) => Array.from(this.of(kind), ([id, value]) => ({ kind, id, value })));
  }

  all(): { kind: string; id: string; value: unknown }[] {
    return [...this.own(), ...(this.loadFacts ? this.holderOf('fact').own() : [])];
  }

  /** The contents of `facts.sqlite`, if they have to be written. */
  get changedFacts(): Decisions | undefined {
    return this.facts?.isChanged ? this.facts : undefined;
  }

  /** For the gate: ESLint keeps others from calling it. */
  put<Kind extends DecisionKind>(kind: Kind, id: string, value: Decision<Kind>): void {
    const holder = this.holderOf(kind);
    holder.recordsOf(kind).set(id, value);
    holder.isChanged = true;
  }

  remove(kind: DecisionKind, id: string): void {
    const holder = this.holderOf(kind);
    if (holder.recordsOf(kind).delete(id)) holder.isChanged = true;
  }

  addTombstones(hashes: string[], list: (typeof LISTS)[number] = 'tombstones'): void {
    this.lists[list].add(hashes);
    this.bothLists = undefined;
  }

  toBytes(sqlite: SqlJsStatic): Buffer {
    return writeDatabase(sqlite, (database) => {
      database.run(SCHEMA);
      const rows = this.own().map(({ kind, id, value }) => [kind, id, JSON.stringify(value)]);
      insertRows(database, 'INSERT INTO decisions VALUES (?, ?, ?)', rows);
      for (const list of LISTS.filter((table) => this.lists[table].packed.length > 0))
        database.run(`INSERT INTO ${list} VALUES (?)`, [this.lists[list].packed]);
      const purges = this.purges.map((purge) => [JSON.stringify(purge)]);
      insertRows(database, 'INSERT INTO purges VALUES (?)', purges);
    });
  }

  private own(): ReturnType<Decisions['all']> {
    return [...this.byKind].flatMap(([kind, records]) => Array.from(records, ([id, value]) => ({ kind, id, value })));
  }

  private holderOf(kind: DecisionKind): Decisions {
    return this.loadFacts && rowOf(kind).isWithFacts ? (this.facts ??= this.loadFacts()) : this;
  }

  private recordsOf(kind: string): Map<string, unknown> {
    let records = this.byKind.get(kind);
    if (!records) this.byKind.set(kind, (records = new Map<string, unknown>()));
    return records;
  }
}
