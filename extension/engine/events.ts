import type { Failure } from '../core/envelope';
import type { Problem } from '../core/sessions/transcript';

export interface Progress {
  /** `reading` counts transcripts, `embedding` chunks, and `learning` sessions. */
  phase: 'reading' | 'embedding' | 'learning';
  done: number;
  total: number;
}

export interface IngestResult {
  /** Sessions that this run added or changed. */
  sessions: number;
  /** Chunks that this run added. */
  chunks: number;
  /** Transcripts found, whether or not they had changed. */
  transcripts: number;
  /** Files and folders of which nothing could be read. */
  unread: number;
  problems: Problem[];
}

export type EngineEvent =
  | { type: 'progress'; progress: Progress }
  /** Indexing has finished, failed or been cancelled. */
  | { type: 'idle' }
  /** What is stored has changed, so an answer on show may be out of date. */
  | { type: 'changed' }
  /** Some process has carried out a `forget`. */
  | { type: 'forgotten' }
  /** config.json has changed. */
  | { type: 'configured' }
  /** Work is held up by another process. */
  | { type: 'waiting'; message: string }
  /** Watching has read what was new. The first of these comes even when nothing was. */
  | { type: 'indexed'; result: IngestResult }
  /** Watching could not index, and tries again at the next change. */
  | { type: 'indexing-failed'; error: Failure }
  | { type: 'sync-failed'; error: Failure }
  /** Never holds a question or transcript text. */
  | { type: 'log'; level: 'debug' | 'info' | 'warn' | 'error'; message: string };
