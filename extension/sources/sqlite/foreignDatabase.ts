import { realpathSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import initSqlJs, { type Database, type SqlJsStatic, type SqlValue } from 'sql.js';
import { messageOf } from '../../core/envelope';
import { asObject, parseJson, type JsonObject } from '../../core/json';
import { Snapshot } from './snapshot';

const ATTEMPTS = 12;
const PAUSE_MS = 20;

export interface Tables {
  /** Differs after each of the owner's commits. */
  stamp: string;
  has(table: string): boolean;
  rows(sql: string, ...parameters: (string | number)[]): Generator<JsonObject>;
}

/**
 * Runs `query` on one committed state of another program's SQLite file. Only the pages that the query needs are read,
 * and nothing is locked, written or copied. `query` is run again if the owner overtakes it, so it must change nothing.
 */
export async function readDatabase<Result>(path: string, query: (tables: Tables) => Result): Promise<Result> {
  const sqlite = await initSqlJs();
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    // SQLite keeps the log beside the file itself, not beside a link to it.
    const snapshot = new Snapshot(realpathSync(path));
    try {
      const result = queryOnce(sqlite, snapshot, query);
      if (snapshot.hasHeld()) return result;
    } catch (error) {
      if (snapshot.hasHeld())
        throw new Error(`the database is damaged, or not in a form that Retrace knows (${messageOf(error)}).`, {
          cause: error,
        });
    } finally {
      snapshot.close();
    }
    await sleep(attempt * PAUSE_MS);
  }
  throw new Error('its program is in the middle of writing it. It will be read again once it changes.');
}

/** A column that holds JSON, as text or as bytes. */
export function jsonIn(value: unknown): JsonObject {
  return asObject(parseJson(textIn(value) ?? ''));
}

export function textIn(value: unknown): string | undefined {
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length).toString();
  return typeof value === 'string' ? value : undefined;
}

function queryOnce<Result>(sqlite: SqlJsStatic, snapshot: Snapshot, query: (tables: Tables) => Result): Result {
  let readError: Error | undefined;
  // sql.js keeps a `slice` of the array that it is given, and reads that through `subarray`. This one is never in memory.
  const file = {
    length: snapshot.length,
    slice: (): object => file,
    subarray(start: number, end: number): Uint8Array {
      try {
        return snapshot.bytes(start, end);
      } catch (error) {
        // Thrown from here, it would unwind through WebAssembly, which the store shares.
        readError = error as Error;
        return new Uint8Array(end - start);
      }
    },
  };
  const database = new sqlite.Database(file);
  try {
    database.run('PRAGMA query_only = ON; PRAGMA trusted_schema = OFF; PRAGMA locking_mode = EXCLUSIVE');
    const listed = [...rowsOf(database, "SELECT name, type FROM sqlite_schema WHERE type IN ('table', 'view')", [])];
    const result = query({
      stamp: snapshot.stamp,
      // A view could stand for any query at all.
      has: (table) => listed.some(({ name, type }) => name === table && type === 'table'),
      rows: (sql, ...parameters) => rowsOf(database, sql, parameters),
    });
    if (readError) throw readError;
    return result;
  } finally {
    database.close();
  }
}

function* rowsOf(database: Database, sql: string, parameters: SqlValue[]): Generator<JsonObject> {
  const statement = database.prepare(sql, parameters);
  try {
    while (statement.step()) yield statement.getAsObject();
  } finally {
    statement.free();
  }
}
