import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import type { Source } from '../source';
import { readAppendLog } from '../appendLog';
import { BatchBuilder } from '../batchBuilder';
import { copilotChat } from '../copilotChat/source';
import { loadChat } from '../copilotChat/loadChat';
import { chatFacts } from '../copilotChat/sessionFacts';
import { describeInvocation, isBookkeeping, resultOf } from '../copilotChat/tools';
import { withTextFile } from '../files/textFile';
import { asArray, asInteger, asObject } from '../../core/json';
import { opensWithSignature } from '../finding/signatures';
import { EventParser, startsEventLog } from './parser';
import { SharedKeys } from './sharedKeys';
import type { ToolSet } from './toolSet';

const LOG_FOLDER = /\/GitHub\.copilot-chat(\/transcripts)?$/i;
const LOG_PATH = /[/\\]GitHub\.copilot-chat[/\\]transcripts[/\\][^/\\]+\.jsonl$/i;

const EDITOR_TOOLS: ToolSet = {
  describeCall: (name, input, cwd) =>
    isBookkeeping(name)
      ? undefined
      : describeInvocation({ name, part: {}, call: { id: '', name, input, result: undefined }, editGroups: [] }, cwd),
  describeResult(text) {
    const call = { id: '', name: '', input: {}, result: { content: [{ value: text }] } };
    return resultOf({ name: '', part: {}, call, editGroups: [] }) ?? { text, outcome: 'ok' };
  },
};

/**
 * Copilot Chat with the event log that it keeps beside a chat's file. The file holds more, so the log is read only
 * until the file has a request. What the log gave by then is replaced, through `SharedKeys`.
 */
export const copilotChatWithEvents: Source = {
  ...copilotChat,
  skipsFolder: (path) => !LOG_FOLDER.test(path) && copilotChat.skipsFolder?.(path) === true,
  recognisesPath: (path) => LOG_PATH.test(path) || copilotChat.recognisesPath(path),
  recognisesHead: (head) =>
    startsEventLog(head) ? opensWithSignature(head, [[/"vscodeVersion"\s*:/]]) : copilotChat.recognisesHead(head),
  async *read(file, from) {
    const isLog = LOG_PATH.test(file.path) || startsEventLog(withTextFile(file.path, (text) => text.head()));
    yield* isLog ? readLog(file, from) : readChatFile(file, from);
  },
};

async function* readLog(file: TranscriptFile, from: ReadPosition | undefined): AsyncGenerator<TranscriptBatch> {
  const id = basename(file.path, '.jsonl');
  const chatPath = join(dirname(file.path), '..', '..', 'chatSessions', `${id}.json`);
  // The mark outlasts the chat's file, which the editor may delete first.
  if (asObject(from?.state).isReplaced || (await hasRequests(`${chatPath}l`)) || (await hasRequests(chatPath))) {
    yield new BatchBuilder(file.path).take({ offset: 0, line: 0, fingerprint: '', state: { isReplaced: true } });
    return;
  }
  const facts = chatFacts(chatPath, {});
  const keys = new SharedKeys(Infinity);
  // The keys count from the first prompt, so the log is read whole.
  const batches = readAppendLog(file.path, undefined, (context) => new EventParser(file, context, facts, EDITOR_TOOLS));
  for await (const batch of batches) yield keys.applyTo(batch);
}

async function hasRequests(chatPath: string): Promise<boolean> {
  // A file that cannot be read is reported when its own turn comes.
  const chat = await loadChat(chatPath, () => undefined).catch(() => undefined);
  return asArray(chat?.requests).length > 0;
}

async function* readChatFile(file: TranscriptFile, from: ReadPosition | undefined): AsyncGenerator<TranscriptBatch> {
  // Settled once, because the editor keeps only its latest logs.
  const sharedUntilMs = asInteger(asObject(from?.state).sharedUntilMs) ?? lastTimeOfLogReading(file.path, from);
  const keys = new SharedKeys(sharedUntilMs);
  let hasTurns = asObject(from?.state).sharedUntilMs !== undefined;
  for await (const batch of copilotChat.read(file, from)) {
    hasTurns ||= batch.sessions.length > 0;
    yield { ...keys.applyTo(batch), position: { ...batch.position, state: hasTurns ? { sharedUntilMs } : {} } };
  }
}

/** The log may have been read until the chat's file was made, or until now if the file was empty at the last read. */
function lastTimeOfLogReading(chatPath: string, from: ReadPosition | undefined): number {
  const logName = basename(chatPath).replace(/\.json$/, '.jsonl');
  if (!existsSync(join(dirname(chatPath), '..', 'GitHub.copilot-chat', 'transcripts', logName))) return 0;
  const { birthtimeMs, mtimeMs } = statSync(chatPath);
  return Math.ceil(from || !birthtimeMs ? mtimeMs : birthtimeMs);
}
