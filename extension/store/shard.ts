import { basename } from 'node:path';
import type { Database, SqlJsStatic, Statement } from 'sql.js';
import { messageOf } from '../core/envelope';
import { buildIndex } from '../core/indexing/buildIndex';
import { matchVectors } from '../core/indexing/embeddingInput';
import type { Segment, SegmentIndex } from '../core/indexing/segment';
import { entriesOf, type PackedVector, type VectorTable } from '../core/indexing/vectors';
import type { Turn } from '../core/sessions/session';
import { readStamped } from './files';
import { readIndex, readIndexVersion, readRedactedBy, readVectors } from './shardDerived';
import {
  readParts,
  readPositions,
  readProject,
  SELECT_TURN,
  turnFromRow,
  type ProjectRoot,
  type SavedPosition,
  type ShardContent,
} from './shardTruth';
import { DamagedFile, matchesChecksum, openVerified, WRONG_CHECKSUM } from './sqlite';

/** Another process replaced or removed the shard while it was in use. The caller starts again. */
export class ShardChanged extends Error {
  /** With `damage`, the change is that the shard has turned out to be damaged. */
  constructor(readonly damage?: { name: string; stamp: string; reason: string }) {
    super('A shard changed while it was in use. Try again.');
  }
}

interface OpenFile {
  database: Database;
  selectTurn: Statement;
}

/** One version of a shard file. Its index stays in memory; its text can be let go, and is read again on demand. */
export class Shard implements Segment {
  readonly stamp: string;
  readonly bytes: number;
  readonly project: ProjectRoot;
  readonly positions: SavedPosition[];
  readonly redactedBy: string[];
  readonly indexVersion: number;
  readonly index: SegmentIndex;
  readonly vectors: VectorTable;
  private file?: OpenFile;
  private lastTurn?: { row: number; turn: Turn };

  constructor(
    private readonly sqlite: SqlJsStatic,
    readonly path: string,
    private readonly onTextUsed: (shard: Shard) => void,
  ) {
    const read = readStamped(path);
    if (!read) throw new ShardChanged();
    this.stamp = read.stamp;
    this.bytes = read.bytes.length;
    const database = openVerified(sqlite, read.bytes, path);
    try {
      this.file = forReading(database);
      this.project = readProject(database);
      this.positions = readPositions(database);
      this.redactedBy = readRedactedBy(database);
      this.indexVersion = readIndexVersion(database);
      this.vectors = readVectors(database);
      const index = readIndex(database);
      this.index = index ?? buildIndex(readParts(database));
      if (!index) this.vectors = matchVectors(this, this.vectorsByKey());
    } catch (error) {
      database.close();
      throw new DamagedFile(messageOf(error));
    }
    onTextUsed(this);
  }

  turnAt(row: number): Turn {
    if (this.lastTurn?.row !== row) this.lastTurn = { row, turn: turnFromRow(this.open().selectTurn.get([row])) };
    return this.lastTurn.turn;
  }

  /** A copy, which the caller may change. */
  content(): ShardContent {
    const { project, positions, redactedBy } = this;
    return { project, parts: readParts(this.open().database), positions: [...positions], redactedBy };
  }

  vectorsByKey(): Map<number, PackedVector> {
    return new Map(entriesOf(this.vectors).map((entry) => [entry.key, entry]));
  }

  fileBytes(): Buffer {
    const read = readStamped(this.path);
    if (read?.stamp !== this.stamp) throw new ShardChanged();
    // Bytes that went bad since the shard was opened must not be shown, or saved under a new checksum.
    if (matchesChecksum(read.bytes)) return read.bytes;
    throw new ShardChanged({ name: basename(this.path), stamp: this.stamp, reason: WRONG_CHECKSUM });
  }

  releaseText(): void {
    this.file?.database.close();
    this.file = this.lastTurn = undefined;
  }

  private open(): OpenFile {
    if (!this.file) {
      this.file = forReading(new this.sqlite.Database(this.fileBytes()));
    }
    const { file } = this;
    this.onTextUsed(this);
    return file;
  }
}

/** The file is in memory and ours alone, so SQLite need neither lock it for each row nor keep much of it a second time. */
function forReading(database: Database): OpenFile {
  database.run('PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = 32');
  return { database, selectTurn: database.prepare(SELECT_TURN) };
}
