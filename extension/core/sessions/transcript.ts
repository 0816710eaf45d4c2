import type { SessionFacts, Turn } from './session';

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
  /** Set on a session in a database, whose path is `<database>#<id>`. It tells of a change, as a file's time does. */
  stamp?: string;
  startedAtMs?: number;
}

/** What a reader met in a transcript and did not understand. */
export interface Unknowns {
  agentVersion?: string;
  /** Records and tool calls that seem to hold work, counted by their type or name. */
  misread: Record<string, number>;
  /** Other records of an unknown type. Agents add bookkeeping all the time. */
  others: number;
}

/** A turn with what is known of it only while it is read. */
export interface ReadTurn extends Turn {
  /** The whole output stood in another file, which is gone. An earlier read may have had it. */
  isAbridged?: boolean;
  /** From another machine or an export: the key of the turn before it there. */
  follows?: string;
}

export interface ReadSession extends SessionFacts {
  turns: ReadTurn[];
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
  /** In all that was read, and in the part of it before the offset. */
  unknowns?: Unknowns;
  unknownsBehind?: Unknowns;
}

/** One step of reading. A large file comes in several, so that it never has to fit in memory. */
export interface TranscriptBatch {
  /** Each with only the turns read in this step. A fact that is left out keeps its stored value. */
  sessions: ReadSession[];
  /** Turns that an earlier read, or an earlier reader, made of what has turned out to be none. */
  retracted?: { sessionId: string; key: string }[];
  /** Titles for whichever session holds the turn, if it has none of its own. */
  titles?: { turnKey: string; title: string }[];
  /** Reading on from here misses nothing that this and earlier batches lack. */
  position: ReadPosition;
  problems: Problem[];
}
