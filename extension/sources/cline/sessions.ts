import { basename, dirname, join } from 'node:path';
import { asInteger, asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { repositoryOf } from '../../core/repositories';
import type { TranscriptFile } from '../../core/sessions/transcript';
import type { BatchBuilder } from '../batchBuilder';
import { companionJson, readDocument } from '../document';
import { inHomes } from '../finding/homes';
import type { Format } from '../source';
import { Dialogue, usageOf } from '../turns/dialogue';
import { Messages } from './messages';
import { describeCall } from './tools';

const ENDING = '.messages.json';

/** A folder for each session, as Cline's command line and its present extension keep them. */
export const clineSessions: Format = {
  places: (environment) => [
    ...inHomes(environment, 'CLINE_DATA_DIR', '.cline/data', 'sessions'),
    ...inHomes(environment, 'CLINE_DIR', '.cline', 'data', 'sessions'),
  ],
  skipsFile: (path) => /\/sessions\/[^/]+\/[^/]+$/.test(path) && !path.endsWith(ENDING),
  recognisesPath: (path) => /\/sessions\/[^/]+\/[^/]+\.messages\.json$/.test(path),
  recognisesHead: (head) => /^\s*\{\s*"version"/.test(head) && /"agent"\s*:\s*"(?:lead|subagent|teammate)"/.test(head),
  parentPath(path) {
    const main = join(dirname(path), basename(dirname(path)) + ENDING);
    return main === path ? undefined : main;
  },
  read: (file) => readDocument(file.path, (chat, batch) => acceptSession(file, asObject(chat), batch)),
};

function* acceptSession({ path, mtimeMs }: TranscriptFile, chat: JsonObject, batch: BatchBuilder): Generator<void> {
  const origin = asObject(chat.origin);
  const id = asString(chat.sessionId) ?? basename(path, ENDING);
  const isLead = (chat.agent ?? 'lead') === 'lead';
  const parentId = isLead ? undefined : (asString(origin.parentThreadId) ?? basename(dirname(path)));
  const manifest = asObject(companionJson(join(dirname(path), `${basename(dirname(path))}.json`)));
  const { title, git } = asObject(manifest.metadata);
  const facts = {
    id,
    source: 'cline',
    parentId,
    agentType: parentId && asString(chat.agent),
    cwd: asString(manifest.cwd) ?? asString(manifest.workspace_root),
    title: parentId ? undefined : asString(title),
    branch: asString(asObject(git).branch),
    repository: repositoryOf(asString(asObject(git).url)),
  };
  batch.noteVersion(origin.version);
  if (!Array.isArray(chat.messages)) batch.noteUnknown('session', chat);
  const dialogue = new Dialogue(facts, batch, describeCall, asTimeMs(manifest.started_at) ?? Math.floor(mtimeMs));
  const messages = new Messages(dialogue, false);
  // Compaction leaves the messages as they are, and keeps beside them what the model is sent in their place.
  const compaction = asObject(companionJson(path.replace(/\.messages\.json$|$/, '.compaction.json')));
  const summary = asObjects(compaction.messages).find(
    ({ metadata }) => asObject(metadata).kind === 'compaction_summary',
  );
  for (const [at, message] of asObjects(chat.messages).entries()) {
    const { inputTokens, outputTokens } = asObject(message.metrics);
    dialogue.timeMs = asTimeMs(message.ts) ?? dialogue.timeMs;
    dialogue.respond(
      asString(asObject(message.modelInfo).id) ?? asString(manifest.model),
      usageOf([inputTokens], [outputTokens]),
    );
    yield messages.accept(message);
    if (at + 1 === asInteger(compaction.source_message_count))
      messages.compact(asString(asObject(summary?.metadata).summary));
  }
}
