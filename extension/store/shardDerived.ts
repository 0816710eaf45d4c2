import type { Database, SqlValue } from 'sql.js';
import { INDEX_VERSION } from '../core/indexing/buildIndex';
import type { SegmentIndex } from '../core/indexing/segment';
import { vectorTableOf, type VectorTable } from '../core/indexing/vectors';
import { insertRows } from './sqlite';
import type { Tables } from './tables';

/** Raise it when the model or its pooling changes: all vectors are then made again. */
export const VECTORS_VERSION = 1;

const ARRAY_TYPES = {
  Float32Array,
  Float64Array,
  Int8Array,
  Int16Array,
  Int32Array,
  Uint8Array,
  Uint16Array,
  Uint32Array,
};

type Component = 'index' | 'vectors' | 'topics' | 'redaction' | 'facts' | 'basis';

/** A row for each field, a typed array as one BLOB, so that loading a shard's index is a few copies. */
export function createDerived(database: Database): void {
  database.run('CREATE TABLE derived (component TEXT, version INTEGER, field TEXT, type TEXT, value BLOB)');
}

export function writeIndex(database: Database, index: SegmentIndex): void {
  writeComponent(database, 'index', INDEX_VERSION, index);
}

export function writeVectors(database: Database, vectors: VectorTable): void {
  writeComponent(database, 'vectors', VECTORS_VERSION, vectors);
}

/** A release that does not know of this record drops it when it rewrites the shard, as it should. */
export function writeRedactedBy(database: Database, ruleSets: string[]): void {
  writeComponent(database, 'redaction', 1, { ruleSets });
}

export function readRedactedBy(tables: Tables): string[] {
  return (readComponent(tables, 'redaction', 1) as { ruleSets: string[] } | undefined)?.ruleSets ?? [];
}

export function readIndexVersion(tables: Tables): number {
  return ([...tables.rows('derived')].find((row) => row.column(0) === 'index')?.column(1) as number | undefined) ?? 0;
}

/** Undefined when another version wrote it. */
export function readIndex(tables: Tables): SegmentIndex | undefined {
  return readComponent(tables, 'index', INDEX_VERSION) as SegmentIndex | undefined;
}

export function readVectors(tables: Tables): VectorTable {
  return (readComponent(tables, 'vectors', VECTORS_VERSION) as VectorTable | undefined) ?? vectorTableOf([]);
}

export function writeComponent(database: Database, component: Component, version: number, value: object): void {
  database.run('DELETE FROM derived WHERE component = ?', [component]);
  const rows = fieldsOf(value, '').map((field) => [component, version, ...field]);
  insertRows(database, 'INSERT INTO derived VALUES (?, ?, ?, ?, ?)', rows);
}

function fieldsOf(value: unknown, path: string): SqlValue[][] {
  if (ArrayBuffer.isView(value)) {
    return [[path, value.constructor.name, new Uint8Array(value.buffer, value.byteOffset, value.byteLength)]];
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    return [[path, 'json', Buffer.from(JSON.stringify(value))]];
  }
  return Object.entries(value).flatMap(([name, field]) => fieldsOf(field, path ? `${path}.${name}` : name));
}

export function readComponent(tables: Tables, component: Component, version: number): object | undefined {
  let root: Record<string, unknown> | undefined;
  for (const row of tables.rows('derived')) {
    if (row.column(0) !== component || row.column(1) !== version) continue;
    const [field, type, value] = [row.column(2), row.column(3), row.column(4)];
    const path = (field as string).split('.');
    let parent = (root ??= {});
    for (const name of path.slice(0, -1)) parent = (parent[name] ??= {}) as Record<string, unknown>;
    const buffer = (value as Uint8Array<ArrayBuffer> | null)?.buffer ?? new ArrayBuffer(0);
    parent[path[path.length - 1]] =
      type === 'json'
        ? JSON.parse(Buffer.from(buffer).toString())
        : new ARRAY_TYPES[type as keyof typeof ARRAY_TYPES](buffer);
  }
  return root;
}
