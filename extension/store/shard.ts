import { messageOf } from '../core/envelope';
import { buildIndex } from '../core/indexing/buildIndex';
import { matchVectors } from '../core/indexing/embeddingInput';
import type { Segment, SegmentIndex } from '../core/indexing/segment';
import { entriesOf, type PackedVector, type VectorTable } from '../core/indexing/vectors';
import type { Turn } from '../core/sessions/session';
import { readIndex, readIndexVersion, readRedactedBy, readVectors } from './shardDerived';
import { ShardChanged, ShardFile } from './shardFile';
import {
  readParts,
  readPositions,
  readProject,
  readTurn,
  type ProjectRoot,
  type SavedPosition,
  type ShardContent,
} from './shardTruth';
import { DamagedFile } from './sqlite';
import { Tables } from './tables';

/** One version of a shard. Its index is in memory, and its text is read from the file on demand. */
export class Shard implements Segment {
  readonly stamp: string;
  readonly bytes: number;
  readonly project: ProjectRoot;
  readonly positions: SavedPosition[];
  readonly redactedBy: string[];
  readonly indexVersion: number;
  readonly index: SegmentIndex;
  readonly vectors: VectorTable;
  private readonly file: ShardFile;
  private lastTurn?: { row: number; turn: Turn };

  constructor(path: string) {
    const { stamp, size, tables } = (this.file = new ShardFile(path));
    this.stamp = stamp;
    this.bytes = size;
    try {
      this.project = readProject(tables);
      this.positions = readPositions(tables);
      this.redactedBy = readRedactedBy(tables);
      this.indexVersion = readIndexVersion(tables);
      this.vectors = readVectors(tables);
      const index = readIndex(tables);
      this.index = index ?? buildIndex(readParts(tables));
      if (!index) this.vectors = matchVectors(this, this.vectorsByKey());
    } catch (error) {
      throw error instanceof ShardChanged ? error : new DamagedFile(messageOf(error));
    }
  }

  turnAt(row: number): Turn {
    if (this.lastTurn?.row !== row) this.lastTurn = { row, turn: this.intactTurnAt(row) };
    return this.lastTurn.turn;
  }

  /** A copy, which the caller may change. */
  content(): ShardContent {
    const { project, positions, redactedBy } = this;
    return { project, parts: readParts(Tables.of(this.fileBytes())), positions: [...positions], redactedBy };
  }

  vectorsByKey(): Map<number, PackedVector> {
    return new Map(entriesOf(this.vectors).map((entry) => [entry.key, entry]));
  }

  fileBytes(): Buffer {
    return this.file.verifiedBytes();
  }

  private intactTurnAt(row: number): Turn {
    try {
      const { turn, isIntact } = readTurn(this.file.tables, row);
      if (isIntact) return turn;
    } catch {
      // Reading the whole file tells whether it has been replaced or damaged.
    }
    return readTurn(Tables.of(this.fileBytes()), row).turn;
  }
}
