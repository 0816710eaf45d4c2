import type { SessionFacts, Turn } from '../sessions/session';
import type { Link } from './links';
import type { Postings } from './postings';
import type { VectorTable } from './vectors';

/** A session part without its turns: enough to list it. */
export interface PartSummary extends SessionFacts {
  part: number;
  /** The start of the first prompt, which serves where there is no title. */
  opening: string;
  /** For each model, the largest prompt that it was sent. */
  promptPeaks: [string, number][];
  /** Those of the files that its turns name, so that an exclusion can be held against it without its turns. */
  folders: string[];
  startedAtMs: number;
  endedAtMs: number;
  firstTurn: number;
  turnCount: number;
  firstChunk: number;
  chunkCount: number;
  chars: number;
}

export interface TurnColumns {
  keyHash: Float64Array;
  /** Equal for a turn and its copy in a forked session. */
  identity: Float64Array;
  timeMs: Float64Array;
  /** An index into `TURN_KINDS`. */
  kind: Uint8Array;
}

export interface ChunkColumns {
  turn: Uint32Array;
  start: Uint32Array;
  end: Uint32Array;
  termCount: Uint16Array;
  /** Bits of `CHUNK_FLAGS`. */
  flags: Uint16Array;
}

export const CHUNK_FLAGS = {
  wantsVector: 1,
  failed: 2,
  /** Of the reply that ends an exchange. */
  conclusion: 4,
  output: 8,
  /** A short reply between tool calls that only says what comes next. */
  narration: 16,
  asks: 32,
  givesReason: 64,
  tellsChange: 128,
  /** Something was taken back, replaced or renamed. */
  reverses: 256,
  /** Of a command, with a line that reports a fault. */
  showsError: 512,
  code: 1024,
  table: 2048,
} as const;

export type ChunkFlag = keyof typeof CHUNK_FLAGS;

/** All that is derived from a shard's turns, vectors aside. It holds no passage. */
export interface SegmentIndex {
  parts: PartSummary[];
  turns: TurnColumns;
  chunks: ChunkColumns;
  postings: Postings;
  links: Link[];
}

/** A shard, as ranking sees it. */
export interface Segment {
  index: SegmentIndex;
  vectors: VectorTable;
  turnAt(row: number): Turn;
}
