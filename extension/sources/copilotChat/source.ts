import { posix, win32 } from 'node:path';
import type { TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import type { Source, Environment } from '../source';
import { BatchBuilder } from '../batchBuilder';
import { asObjects, asTimeMs } from '../../core/json';
import { loadChat } from './loadChat';
import { requestTurns } from './request';
import { unknownPartsOf } from './response';
import { chatFacts, SOURCE } from './sessionFacts';

const EDITORS = ['Code', 'Code - Insiders', 'VSCodium'];
const REMOTE_SERVERS = ['.vscode-server', '.vscode-server-insiders'];

/** Patches reach back to any earlier request, so a chat is always read whole. */
const WHOLE_FILE = { offset: 0, line: 0, fingerprint: '' };

export const copilotChat: Source = {
  id: SOURCE,
  label: 'Copilot Chat',
  version: 1,
  places(environment) {
    const paths = environment.platform === 'win32' ? win32 : posix;
    return [
      ...environment.editorUserDirs,
      ...EDITORS.map((editor) => paths.join(applicationDataDir(environment), editor, 'User')),
      ...REMOTE_SERVERS.map((server) => paths.join(environment.homeDir, server, 'data', 'User')),
    ].flatMap((userDir) => [
      paths.join(userDir, 'workspaceStorage'),
      paths.join(userDir, 'globalStorage', 'emptyWindowChatSessions'),
    ]);
  },
  skipsFolder: (path) => /\/workspaceStorage\/[^/]+\/(?!chatSessions$)[^/]+$/.test(path),
  recognisesPath: (path) =>
    /\/(workspaceStorage\/[^/]+\/chatSessions|emptyWindowChatSessions)\/[^/]+\.jsonl?$/.test(path),
  recognisesHead: (head) =>
    /^\s*\{/.test(head) &&
    (/"responderUsername"\s*:/.test(head) ||
      (/"requests"\s*:\s*\[/.test(head) && /"(initialLocation|creationDate)"\s*:|"request_[0-9a-f]{8}-/.test(head))),
  read: readChat,
};

function applicationDataDir({ homeDir, variables, platform }: Environment): string {
  if (platform === 'win32') return variables.APPDATA || win32.join(homeDir, 'AppData', 'Roaming');
  if (platform === 'darwin') return posix.join(homeDir, 'Library', 'Application Support');
  return variables.XDG_CONFIG_HOME || posix.join(homeDir, '.config');
}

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
