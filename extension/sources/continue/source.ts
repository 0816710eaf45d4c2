import { basename, dirname, join } from 'node:path';
import { asInteger, asObject, asObjects, asString, asTimeMs, parseJson, type JsonObject } from '../../core/json';
import type { TranscriptFile } from '../../core/sessions/transcript';
import type { BatchBuilder } from '../batchBuilder';
import { pathOfUri } from '../copilotChat/uri';
import { companionJson, readDocument } from '../document';
import { inHomes } from '../finding/homes';
import type { Source } from '../source';
import { textBlocks } from '../turns/blocks';
import type { CallResult } from '../turns/calls';
import { ContentKeys } from '../turns/contentKeys';
import { Dialogue, usageOf } from '../turns/dialogue';
import { toolTable } from '../turns/toolTable';

/** The command line's names, then the editor's. */
const describe = toolTable({
  shell: 'Bash run_terminal_command builtin_run_terminal_command',
  read: 'Read read_file read_file_range builtin_read_file',
  list: 'List ls builtin_ls',
  glob: 'file_glob_search',
  edit: 'Edit MultiEdit single_find_and_replace multi_edit edit_existing_file builtin_edit_existing_file',
  write: 'Write create_new_file builtin_create_new_file',
  task: 'Subagent',
  question: 'AskQuestion',
  bookkeeping: 'Checklist Status Exit',
});

export const continueDev: Source = {
  id: 'continue',
  version: 1,
  guessesTimes: true,
  places: (environment) => inHomes(environment, 'CONTINUE_GLOBAL_DIR', '.continue', 'sessions'),
  recognisesPath: (path) => /\/\.continue\/sessions\/(?!sessions\.json$)[^/]+\.json$/.test(path),
  recognisesHead: (head) =>
    /^\s*\{/.test(head) && /"history"\s*:\s*\[/.test(head) && /"(?:workspaceDirectory|contextItems)"\s*:/.test(head),
  read: (file) => readDocument(file.path, (chat, batch) => acceptChat(file, asObject(chat), batch)),
};

function* acceptChat({ path, mtimeMs }: TranscriptFile, chat: JsonObject, batch: BatchBuilder): Generator<void> {
  const id = asString(chat.sessionId) ?? basename(path, '.json');
  const cwd = pathOfUri(chat.workspaceDirectory) ?? asString(chat.workspaceDirectory);
  const listed = asObjects(companionJson(join(dirname(path), 'sessions.json'))).find(
    ({ sessionId }) => sessionId === id,
  );
  const dialogue = new Dialogue(
    { id, source: 'continue', cwd, title: asString(chat.title) },
    batch,
    describe,
    Math.floor(mtimeMs),
  );
  const keys = new ContentKeys(id);
  const history = asObjects(chat.history);
  if (!Array.isArray(chat.history)) batch.noteUnknown('chat', chat);
  // Messages have no times. The last exchange was made when the file was, and the others count as the session's start.
  const lastPromptAt = history.findLastIndex(({ message }) => asObject(message).role === 'user');
  for (const [at, item] of history.entries()) {
    dialogue.timeMs = (at < lastPromptAt ? asTimeMs(listed?.dateCreated) : undefined) ?? Math.floor(mtimeMs);
    yield acceptItem(item, dialogue, keys);
  }
}

function acceptItem(item: JsonObject, dialogue: Dialogue, keys: ContentKeys): void {
  const { role, content, usage } = asObject(item.message);
  const text = textBlocks(content).join('\n').trim();
  const summary = asString(item.conversationSummary)?.trim();
  if (role === 'user') dialogue.prompt(keys.next(text), text);
  else if (role === 'assistant') {
    const counts = asObject(usage);
    dialogue.respond(
      asString(counts.model),
      usageOf([counts.prompt_tokens ?? counts.promptTokens], [counts.completion_tokens ?? counts.completionTokens]),
    );
    if (text && text !== summary) dialogue.say('reply', keys.next(text), text);
  } else if (role !== 'tool' && role !== 'system' && role !== 'thinking') dialogue.batch.noteUnknown(role, item);

  // A call that is still being generated has only a part of its arguments.
  for (const state of asObjects(item.toolCallStates ?? [item.toolCallState]).filter(
    ({ status }) => status !== 'generating',
  )) {
    const { name, arguments: stated } = asObject(asObject(state.toolCall).function);
    const [tool, input] = [asString(name) ?? 'tool', asObject(state.parsedArgs ?? parseJson(asString(stated) ?? ''))];
    const key = keys.ofCall(state.toolCallId, tool, input);
    const result = resultOf(state);
    dialogue.call(key, tool, input);
    if (result) dialogue.settle(key, result);
  }
  if (summary) dialogue.compact(keys.ofSummary(summary), summary);
}

function resultOf({ status, output }: JsonObject): CallResult | undefined {
  if (status === 'canceled') return { text: '', outcome: 'refused' };
  if (status !== 'done' && status !== 'errored') return undefined;
  const items = asObjects(output);
  const whole = items.flatMap(({ content }) => asString(content) ?? []).join('\n');
  const header =
    status === 'errored' ? /^Error executing tool \w+: (?:Error \(exit code (-?\d+)\): )?/.exec(whole) : null;
  // The editor tells how a command ended beside its output.
  const ending = /^Command failed(?: with exit code (-?\d+))?/.exec(asString(items.at(0)?.status) ?? '');
  return {
    text: whole.slice(header?.[0].length),
    exitCode: asInteger(header?.[1] ?? ending?.[1]),
    outcome: status === 'errored' || ending ? 'failed' : 'ok',
  };
}
