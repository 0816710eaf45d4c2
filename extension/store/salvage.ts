import { readFileSync } from 'node:fs';
import type { Database, SqlJsStatic } from 'sql.js';
import type { SessionPart } from '../core/sessions/session';
import { createTruth, projectFromRow, readIntactPart, readIntactTurn, type ProjectRoot } from './shardTruth';
import { rowsOf, writeDatabase } from './sqlite';

const PAGE_BYTES = 4096;
const PAGE_COUNT_AT = 28;
const MAX_SHARD_BYTES = 256e6;
/** Rows are numbered without gaps, so this many that are absent or altered mean that the table has ended. */
const MAX_MISSES = 1000;
/** More rows than any shard has. */
const MAX_ROWS = 30_000;

/** The rows of a damaged shard that still match their own checksums. Undefined when none can be reached. */
export function salvageShard(
  sqlite: SqlJsStatic,
  path: string,
): { project?: ProjectRoot; parts: SessionPart[] } | undefined {
  let database: Database | undefined;
  try {
    const open = (database = new sqlite.Database(withSoundFirstPage(sqlite, readFileSync(path))));
    const parts = new Map<number, SessionPart>(intactRows((row) => readIntactPart(open, row)));
    for (const [, { session, turn }] of intactRows((row) => readIntactTurn(open, row)))
      parts.get(session)?.turns.push(turn);
    return { project: projectIfReadable(open), parts: [...parts.values()] };
  } catch {
    return undefined;
  } finally {
    database?.close();
  }
}

/** The first page holds the header and where each table starts, which is the same in every shard. */
function withSoundFirstPage(sqlite: SqlJsStatic, damaged: Buffer): Buffer {
  const statedBytes = Math.min(MAX_SHARD_BYTES, damaged.readUInt32BE(PAGE_COUNT_AT) * PAGE_BYTES);
  const pageCount = Math.ceil(Math.max(damaged.length, statedBytes) / PAGE_BYTES);
  const bytes = Buffer.concat([damaged], pageCount * PAGE_BYTES);
  writeDatabase(sqlite, createTruth).copy(bytes, 0, 0, PAGE_BYTES);
  bytes.writeUInt32BE(pageCount, PAGE_COUNT_AT);
  return bytes;
}

function projectIfReadable(database: Database): ProjectRoot | undefined {
  try {
    const [row] = rowsOf(database, 'SELECT path, is_root FROM project');
    return projectFromRow(row);
  } catch {
    return undefined;
  }
}

function* intactRows<Row>(read: (row: number) => Row | undefined): Generator<[number, Row]> {
  for (let row = 0, misses = 0; misses < MAX_MISSES && row < MAX_ROWS; row++) {
    try {
      const value = read(row);
      misses = value === undefined ? misses + 1 : 0;
      if (value !== undefined) yield [row, value];
    } catch {
      // The row is on a damaged page; those after it may not be.
    }
  }
}
