import { crc32 } from 'node:zlib';
import type { Database, SqlValue } from 'sql.js';
import type { SessionPart, SessionFacts, Turn, TurnKind } from '../core/sessions/session';
import type { ReadPosition } from '../core/sessions/transcript';
import { insertRows, rowsOf } from './sqlite';
import type { Tables } from './tables';

export interface ProjectRoot {
  path: string;
  /** Seen on disk to be a project of its own, so it is never taken for a subfolder of another. */
  isRoot: boolean;
}

export interface SavedPosition extends ReadPosition {
  path: string;
  source: string;
  /** The file as it was when it had been read to its end; -1 until then. */
  size: number;
  mtimeMs: number;
  stamp?: string;
  /** A long transcript leaves a position in several shards; the highest revision counts. */
  revision: number;
  problems: string[];
  /** The version of the reader that has been through all of the file. Absent for the first release's. */
  readerVersion?: number;
  /** Set when turns were left out: stands for the exclusions that did it, so that lifting one has the file read again. */
  excludedBy?: string;
  /** Set on a transcript that was passed over: hashes of what it showed to be excluded. */
  exclusionMarks?: string[];
  /** By session: the times that were left out for incognito. One without an end lasts until the next prompt. */
  unremembered?: Record<string, { fromMs: number; untilMs?: number }[]>;
  /** It holds something, and no turn could be made of it. */
  isUnread?: boolean;
}

/** The part of a shard that cannot be rebuilt. */
export interface ShardContent {
  project: ProjectRoot;
  parts: SessionPart[];
  positions: SavedPosition[];
  /** The sets of rules that all of its text has been through. */
  redactedBy: string[];
}

const SCHEMA = `
  CREATE TABLE project (path TEXT NOT NULL, is_root INTEGER NOT NULL);
  CREATE TABLE sessions (
    row INTEGER PRIMARY KEY, id TEXT NOT NULL, part INTEGER NOT NULL, facts TEXT NOT NULL, checksum INTEGER NOT NULL
  );
  CREATE TABLE turns (
    row INTEGER PRIMARY KEY, session INTEGER NOT NULL REFERENCES sessions, key TEXT NOT NULL, kind TEXT NOT NULL,
    time_ms INTEGER NOT NULL, details TEXT, text TEXT NOT NULL, output TEXT, checksum INTEGER NOT NULL
  );
  CREATE TABLE positions (path TEXT NOT NULL, position TEXT NOT NULL);`;

export function createTruth(database: Database): void {
  database.run(SCHEMA);
}

export function writeTruth(database: Database, { project, parts, positions }: ShardContent): void {
  createTruth(database);
  database.run('INSERT INTO project VALUES (?, ?)', [project.path, Number(project.isRoot)]);
  insertRows(
    database,
    'INSERT INTO sessions VALUES (?, ?, ?, ?, ?)',
    parts.map(({ id, part, ...facts }, row) =>
      withChecksum([row, id, part, JSON.stringify({ ...facts, turns: undefined })]),
    ),
  );
  // Bytes cross into WebAssembly in one copy, where a string is encoded a character at a time.
  insertRows(
    database,
    'INSERT INTO turns VALUES (?, ?, ?, ?, ?, ?, CAST(? AS TEXT), CAST(? AS TEXT), ?)',
    turnRows(parts),
  );
  writePositions(database, positions);
}

export function writePositions(database: Database, positions: SavedPosition[]): void {
  database.run('DELETE FROM positions');
  const rows = positions.map(({ path, ...position }) => [path, JSON.stringify(position)]);
  insertRows(database, 'INSERT INTO positions VALUES (?, ?)', rows);
}

export function readProject(tables: Tables): ProjectRoot {
  const [row] = tables.rows('project');
  return projectFromRow(row.values());
}

export function projectFromRow([path, isRoot]: SqlValue[]): ProjectRoot {
  return { path: path as string, isRoot: isRoot === 1 };
}

export function readPositions(tables: Tables): SavedPosition[] {
  return Array.from(tables.rows('positions'), (row) => ({
    path: row.column(0) as string,
    ...(JSON.parse(row.column(1) as string) as Omit<SavedPosition, 'path'>),
  }));
}

export function readParts(tables: Tables): SessionPart[] {
  const parts = Array.from(tables.rows('sessions'), (row) => partFromRow(row.values().slice(1)));
  for (const row of tables.rows('turns')) {
    const [, session, ...values] = row.values();
    parts[session as number].turns.push(turnFromRow(values));
  }
  return parts;
}

export function readTurn(tables: Tables, row: number): { turn: Turn; isIntact: boolean } {
  const [, ...values] = tables.row('turns', row).values();
  return { turn: turnFromRow(values.slice(1)), isIntact: matchesChecksum([row, ...values]) };
}

function turnFromRow([key, kind, timeMs, details, text, output]: SqlValue[]): Turn {
  const turn: Turn = { key: key as string, kind: kind as TurnKind, timeMs: timeMs as number, text: text as string };
  if (output !== null) turn.output = output as string;
  return details === null ? turn : Object.assign(turn, JSON.parse(details as string) as Partial<Turn>);
}

/** For a damaged shard: the part without its turns, if its row matches its checksum. */
export function readIntactPart(database: Database, row: number): SessionPart | undefined {
  const values = intactRow(database, 'sessions', row);
  return values && partFromRow(values.slice(1));
}

export function readIntactTurn(database: Database, row: number): { session: number; turn: Turn } | undefined {
  const values = intactRow(database, 'turns', row);
  return values && { session: values[1] as number, turn: turnFromRow(values.slice(2)) };
}

function intactRow(database: Database, table: 'sessions' | 'turns', row: number): SqlValue[] | undefined {
  const values = [...rowsOf(database, `SELECT * FROM ${table} WHERE row = ?`, [row])].at(0);
  return values && matchesChecksum(values) ? values : undefined;
}

function matchesChecksum(values: SqlValue[]): boolean {
  return withChecksum(values.slice(0, -1)).at(-1) === values.at(-1);
}

function partFromRow([id, part, facts]: SqlValue[]): SessionPart {
  const stated = JSON.parse(facts as string) as Omit<SessionFacts, 'id'>;
  return { id: id as string, part: part as number, ...stated, turns: [] };
}

function* turnRows(parts: SessionPart[]): Generator<SqlValue[]> {
  const bytesOf = (text: string): SqlValue => text && Buffer.from(text);
  let row = 0;
  for (const [session, { turns }] of parts.entries()) {
    for (const { key, kind, timeMs, text, output, ...rest } of turns) {
      const json = JSON.stringify(rest);
      const details = json === '{}' ? null : json;
      yield withChecksum([row++, session, key, kind, timeMs, details, bytesOf(text), output ? bytesOf(output) : null]);
    }
  }
}

/** A CRC-32 of the values as UTF-8, one after another. It tells which rows of a damaged shard can be trusted. */
function withChecksum(values: SqlValue[]): SqlValue[] {
  const last = values.length - 2;
  let checksum = crc32(values.slice(0, last).join(''));
  for (const value of values.slice(last)) {
    if (value !== null && value !== '') checksum = crc32(typeof value === 'number' ? String(value) : value, checksum);
  }
  return [...values, checksum];
}
