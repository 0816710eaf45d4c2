import { parseJson } from '../core/json';
import type { TranscriptBatch } from '../core/sessions/transcript';
import { BatchBuilder } from './batchBuilder';
import { NOT_UTF8 } from './files/jsonLines';
import { readCompanion, withTextFile } from './files/textFile';

export const WHOLE_FILE = { offset: 0, line: 0, fingerprint: '' };

/** Reads a JSON document that its agent writes anew at each change. `accept` yields after each message. */
// eslint-disable-next-line @typescript-eslint/require-await -- Every reader is asynchronous to its caller.
export async function* readDocument(
  path: string,
  accept: (document: object, batch: BatchBuilder) => Iterable<unknown>,
): AsyncGenerator<TranscriptBatch> {
  const batch = new BatchBuilder(path);
  const { text, isLossy } = withTextFile(path, (file) => file.whole());
  const document = parseJson(text);
  if (typeof document !== 'object' || document === null)
    throw new Error('it is cut short or not valid JSON. It will be read again once it changes.');
  if (isLossy) batch.report(`The chat ${NOT_UTF8}`);
  const steps = accept(document, batch)[Symbol.iterator]();
  while (!steps.next().done) if (batch.isFull) yield batch.take(WHOLE_FILE);
  yield batch.take(WHOLE_FILE);
}

/** Undefined if the file is missing or broken. */
export function companionJson(path: string): unknown {
  return parseJson(readCompanion(path) ?? '');
}
