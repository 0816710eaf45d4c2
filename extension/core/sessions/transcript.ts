import type { Session } from './session';

/** Something that was skipped, and why. The message never quotes the transcript, which is not yet redacted. */
export interface Problem {
  file: string;
  message: string;
}

export interface TranscriptFile {
  path: string;
  source: string;
  size: number;
  mtimeMs: number;
}

/** Where the next read of a transcript starts. */
export interface ReadPosition {
  /** Bytes; 0 for a format that has to be read whole. */
  offset: number;
  /** Lines before the offset, so that a problem can name its line. */
  line: number;
  /** A hash that tells a file that grew from one that was rewritten. */
  fingerprint: string;
  /** What the reader must know to go on from the offset. It is stored unredacted: ids and paths only, never text. */
  state?: unknown;
}

/** One step of reading. A large file comes in several, so that it never has to fit in memory. */
export interface TranscriptBatch {
  /** Each with only the turns read in this step. A fact that is left out keeps its stored value. */
  sessions: Session[];
  /** Titles for whichever session holds the turn, if it has none of its own. */
  titles?: { turnKey: string; title: string }[];
  /** Reading on from here misses nothing that this and earlier batches lack. */
  position: ReadPosition;
  problems: Problem[];
}
