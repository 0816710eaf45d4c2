import { posix, win32 } from 'node:path';
import type { TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import type { Source } from '../source';
import { readAppendLog } from '../appendLog';
import { BatchBuilder } from '../batchBuilder';
import { NOT_UTF8 } from '../files/jsonLines';
import { withTextFile } from '../files/textFile';
import { asObjects, isObject, parseJson } from '../../core/json';
import { parentTranscriptPath, SOURCE } from './layout';
import { GeminiParser } from './parser';

const WHOLE_FILE = { offset: 0, line: 0, fingerprint: '' };

export const gemini: Source = {
  id: SOURCE,
  label: 'Gemini CLI',
  version: 1,
  places({ homeDir, variables, platform }) {
    const paths = platform === 'win32' ? win32 : posix;
    const homes = [variables.GEMINI_CLI_HOME?.replace(/^~(?=$|[/\\])/, () => homeDir), homeDir];
    return homes.flatMap((home) => (home ? [paths.join(home, '.gemini', 'tmp')] : []));
  },
  skipsFolder: (path) => /\/\.gemini\/tmp\/[^/]+\/(?!chats$)[^/]+$/.test(path),
  recognisesPath: (path) => /\/\.gemini\/tmp\/[^/]+\/chats\/(session-[^/]+\.jsonl?|[^/]+\/[^/]+\.jsonl)$/.test(path),
  recognisesHead: (head) =>
    /^\s*\{/.test(head) &&
    ((/"projectHash"\s*:/.test(head) && /"startTime"\s*:/.test(head)) ||
      (/"type"\s*:\s*"gemini"/.test(head) && /"(thoughts|toolCalls)"\s*:/.test(head))),
  parentPath: parentTranscriptPath,
  async *read(file, from) {
    if (isLog(file.path)) yield* readAppendLog(file.path, from, (context) => new GeminiParser(file, context));
    else yield* readDocument(file);
  },
};

/** A copy's extension may not say which form it has. A document is indented, or is one line that holds the messages. */
function isLog(path: string): boolean {
  const head = withTextFile(path, (file) => file.head()).trim();
  const [firstLine] = head.split('\n', 1);
  const isDocument = firstLine.trim() === '{' || (!/[\r\n]/.test(head) && /"messages"\s*:/.test(firstLine));
  return !isDocument;
}

function* readDocument(file: TranscriptFile): Generator<TranscriptBatch> {
  const batch = new BatchBuilder(file.path);
  const { text, isLossy } = withTextFile(file.path, (opened) => opened.whole());
  const chat = parseJson(text);
  if (!isObject(chat)) throw new Error('it is cut short or not valid JSON. It will be read again once it changes.');
  if (isLossy) batch.report(`The chat ${NOT_UTF8}`);
  const parser = new GeminiParser(file, { batch, savedState: undefined, checkpoint: (): void => undefined });
  const { messages, ...header } = chat;
  parser.accept(header);
  for (const message of asObjects(messages)) {
    if (batch.isFull) yield batch.take(WHOLE_FILE);
    parser.accept(message);
  }
  yield batch.take(WHOLE_FILE);
}
