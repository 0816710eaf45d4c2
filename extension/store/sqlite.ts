import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Database, SqlJsStatic, SqlValue } from 'sql.js';
import { messageOf } from '../core/envelope';
import { refuseNewerFormat } from './format';
import { Tables, type ReadBytes } from './tables';

/** The version of the tables in a file. The store as a whole has its own, in `format.ts`. */
export const FILE_FORMAT = 1;

const MAGIC = 'SQLite format 3\0';
const HEADER_BYTES = 100;
const USER_VERSION_AT = 60;
/** SQLite does not notice a changed byte, so the header's `application_id` holds a checksum of the pages. */
const CHECKSUM_AT = 68;

/** Reading a file through one small buffer is several times quicker than into fresh memory. */
const block = Buffer.allocUnsafeSlow(1 << 18);

export class DamagedFile extends Error {}

/** Only writing needs it. */
export async function loadSqlite(assetsDir: string): Promise<SqlJsStatic> {
  const { default: initSqlJs } = await import('sql.js');
  return initSqlJs({ locateFile: (name) => join(assetsDir, name) });
}

export function verify(read: ReadBytes, size: number, path: string): void {
  const header = Buffer.alloc(HEADER_BYTES);
  read(header, 0);
  if (size < HEADER_BYTES || header.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw new DamagedFile('it is not a SQLite file');
  refuseNewerFormat(header.readUInt32BE(USER_VERSION_AT), FILE_FORMAT, path);
  let checksum = 0;
  for (let at = HEADER_BYTES; at < size; at += block.length) {
    const part = block.subarray(0, size - at);
    read(part, at);
    checksum = crc32(part, checksum);
  }
  if (checksum !== header.readUInt32BE(CHECKSUM_AT)) throw new DamagedFile('its checksum does not match');
}

/** Stands for a file's content. `header` is its start. */
export function checksumIn(header: Buffer): number | undefined {
  return header.length >= HEADER_BYTES ? header.readUInt32BE(CHECKSUM_AT) : undefined;
}

/** For a file that is small enough to be read whole. Throws `DamagedFile`. */
export function readVerified<Content>(bytes: Buffer, path: string, read: (tables: Tables) => Content): Content {
  verify((target, position) => void bytes.copy(target, 0, position), bytes.length, path);
  try {
    return read(Tables.of(bytes));
  } catch (error) {
    // The checksum leaves out the header.
    throw new DamagedFile(messageOf(error));
  }
}

/** Runs `change` on a new database, or on a copy of `original`, and returns the bytes to save. */
export function writeDatabase(sqlite: SqlJsStatic, change: (database: Database) => void, original?: Buffer): Buffer {
  const database = new sqlite.Database(original && new Uint8Array(original));
  try {
    database.run(`PRAGMA journal_mode = OFF; PRAGMA secure_delete = ON; PRAGMA user_version = ${FILE_FORMAT}; BEGIN`);
    change(database);
    database.run('COMMIT');
    const { buffer, byteOffset, byteLength } = database.export();
    const bytes = Buffer.from(buffer, byteOffset, byteLength);
    bytes.writeUInt32BE(crc32(bytes.subarray(HEADER_BYTES)), CHECKSUM_AT);
    return bytes;
  } finally {
    database.close();
  }
}

export function* rowsOf(database: Database, sql: string, parameters: SqlValue[] = []): Generator<SqlValue[]> {
  const statement = database.prepare(sql, parameters);
  try {
    while (statement.step()) yield statement.get();
  } finally {
    statement.free();
  }
}

export function insertRows(database: Database, sql: string, rows: Iterable<SqlValue[]>): void {
  const statement = database.prepare(sql);
  try {
    for (const row of rows) statement.run(row);
  } finally {
    statement.free();
  }
}
