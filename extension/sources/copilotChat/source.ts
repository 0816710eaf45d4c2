import type { TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import type { Source } from '../source';
import { WHOLE_FILE } from '../document';
import { editorFolders, pathIn } from '../finding/homes';
import { BatchBuilder } from '../batchBuilder';
import { asObjects, asTimeMs } from '../../core/json';
import { loadChat } from './loadChat';
import { requestTurns } from './request';
import { unknownPartsOf } from './response';
import { chatFacts, SOURCE } from './sessionFacts';

export const copilotChat: Source = {
  id: SOURCE,
  version: 1,
  places: (environment) =>
    editorFolders(environment).flatMap((folder) => [
      pathIn(environment, folder, 'workspaceStorage'),
      pathIn(environment, folder, 'globalStorage', 'emptyWindowChatSessions'),
    ]),
  skipsFolder: (path) => /\/workspaceStorage\/[^/]+\/(?!chatSessions$)[^/]+$/.test(path),
  recognisesPath: (path) =>
    /\/(workspaceStorage\/[^/]+\/chatSessions|emptyWindowChatSessions)\/[^/]+\.jsonl?$/.test(path),
  recognisesHead: (head) =>
    /^\s*\{/.test(head) &&
    (/"responderUsername"\s*:/.test(head) ||
      (/"requests"\s*:\s*\[/.test(head) && /"(initialLocation|creationDate)"\s*:|"request_[0-9a-f]{8}-/.test(head))),
  read: readChat,
};

/** Patches reach back to any earlier request, so a chat is always read whole. */
async function* readChat(file: TranscriptFile): AsyncGenerator<TranscriptBatch> {
  const batch = new BatchBuilder(file.path);
  const chat = await loadChat(file.path, batch.report);
  const facts = chatFacts(file.path, chat);
  if (!Array.isArray(chat.requests) && Object.keys(chat).length > 0) batch.noteUnknown('chat', chat);
  let timeMs = asTimeMs(chat.creationDate) ?? Math.floor(file.mtimeMs);
  for (const request of asObjects(chat.requests)) {
    timeMs = asTimeMs(request.timestamp) ?? timeMs;
    for (const part of unknownPartsOf(request)) batch.noteUnknown(part.kind, part);
    for (const [session, turn] of requestTurns(request, facts, timeMs, batch.report)) {
      if (batch.isFull) yield batch.take(WHOLE_FILE);
      batch.put(session, turn);
    }
  }
  yield batch.take(WHOLE_FILE);
}
