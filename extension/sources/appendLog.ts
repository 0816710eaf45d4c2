import type { ReadPosition, TranscriptBatch } from '../core/sessions/transcript';
import { BatchBuilder } from './batchBuilder';
import { BYTES_PER_EVENT_LOOP_TURN, jsonLines } from './files/jsonLines';
import { Pacer } from './files/pacer';
import { TextFile } from './files/textFile';
import type { JsonObject } from '../core/json';

export interface LogContext {
  batch: BatchBuilder;
  /** What the parser last passed to `checkpoint`. Undefined at the start of the file. */
  savedState: unknown;
  /** Says that a new parser with this state could take over at the current record. The state holds no text. */
  checkpoint(state: unknown): void;
}

export interface LogParser {
  accept(record: JsonObject): void;
}

/** Thrown by a parser that resumed and cannot go on without the earlier records. */
export class NeedsWholeFile extends Error {}

/**
 * Reads a JSON Lines file that only grows. The position trails at the parser's last checkpoint, so the next read sees
 * the tail again and completes its turns.
 */
export async function* readAppendLog(
  path: string,
  from: ReadPosition | undefined,
  createParser: (context: LogContext) => LogParser,
): AsyncGenerator<TranscriptBatch> {
  const file = new TextFile(path);
  try {
    if (from && from.offset > 0 && from.offset <= file.size && file.fingerprint(from.offset) === from.fingerprint) {
      try {
        yield* readFrom(file, from, new BatchBuilder(path), createParser);
        return;
      } catch (error) {
        if (!(error instanceof NeedsWholeFile)) throw error;
      }
    }
    yield* readFrom(file, { offset: 0, line: 0 }, new BatchBuilder(path), createParser);
  } finally {
    file.close();
  }
}

async function* readFrom(
  file: TextFile,
  from: Omit<ReadPosition, 'fingerprint'>,
  batch: BatchBuilder,
  createParser: (context: LogContext) => LogParser,
): AsyncGenerator<TranscriptBatch> {
  let saved: typeof from = {
    offset: from.offset,
    line: from.line,
    state: from.state,
    unknownsBehind: from.unknownsBehind,
  };
  batch.unknowns = from.unknownsBehind ?? batch.unknowns;
  let current = { offset: 0, number: 0 };
  const parser = createParser({
    batch,
    savedState: from.state,
    checkpoint(state) {
      if (file.isCompressed) return;
      saved = { offset: current.offset, line: current.number - 1, state, unknownsBehind: batch.unknowns };
    },
  });
  const take = (): TranscriptBatch => batch.take({ ...saved, fingerprint: file.fingerprint(saved.offset) });
  const pacer = new Pacer(BYTES_PER_EVENT_LOOP_TURN);
  for (const line of jsonLines(file, from, batch.report)) {
    if (batch.isFull) yield take();
    current = line;
    if (line.record) parser.accept(line.record);
    if (pacer.isDue(line.byteLength + 1)) await pacer.rest();
  }
  yield take();
}
