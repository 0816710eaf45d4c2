import { asObject, asObjects } from '../../core/json';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { readAppendLog } from '../appendLog';
import type { BatchBuilder } from '../batchBuilder';
import { readDocument } from '../document';
import { withTextFile } from '../files/textFile';
import { inHomes } from '../finding/homes';
import type { Source } from '../source';
import { parentTranscriptPath, SOURCE } from './layout';
import { GeminiParser } from './parser';

export const gemini: Source = {
  id: SOURCE,
  version: 1,
  places: (environment) => inHomes(environment, 'GEMINI_CLI_HOME', '', '.gemini', 'tmp'),
  skipsFolder: (path) => /\/\.gemini\/tmp\/[^/]+\/(?!chats$)[^/]+$/.test(path),
  recognisesPath: (path) => /\/\.gemini\/tmp\/[^/]+\/chats\/(session-[^/]+\.jsonl?|[^/]+\/[^/]+\.jsonl)$/.test(path),
  recognisesHead: (head) =>
    /^\s*\{/.test(head) &&
    ((/"projectHash"\s*:/.test(head) && /"startTime"\s*:/.test(head)) ||
      (/"type"\s*:\s*"gemini"/.test(head) && /"(thoughts|toolCalls)"\s*:/.test(head))),
  parentPath: parentTranscriptPath,
  async *read(file, from) {
    if (isLog(file.path)) yield* readAppendLog(file.path, from, (context) => new GeminiParser(file, context));
    else yield* readDocument(file.path, (chat, batch) => acceptChat(file, chat, batch));
  },
};

/** A copy's extension may not say which form it has. A document is indented, or is one line that holds the messages. */
function isLog(path: string): boolean {
  const head = withTextFile(path, (file) => file.head()).trim();
  const [firstLine] = head.split('\n', 1);
  const isDocument = firstLine.trim() === '{' || (!/[\r\n]/.test(head) && /"messages"\s*:/.test(firstLine));
  return !isDocument;
}

function* acceptChat(file: TranscriptFile, chat: object, batch: BatchBuilder): Generator<void> {
  const parser = new GeminiParser(file, { batch, savedState: undefined, checkpoint: (): void => undefined });
  const { messages, ...header } = asObject(chat);
  parser.accept(header);
  for (const message of asObjects(messages)) yield parser.accept(message);
}
