import { basename, dirname, join } from 'node:path';
import { asInteger, asObject, asObjects, asString, type JsonObject } from '../../core/json';
import type { SessionFacts } from '../../core/sessions/session';
import { companionJson } from '../document';
import { inHomes } from '../finding/homes';
import { opensWithSignature } from '../finding/signatures';
import { shellResult } from '../gemini/tools';
import { slashed, type Source } from '../source';
import { treeLogReader } from '../treeLog';
import { textBlocks } from '../turns/blocks';
import type { CallResult } from '../turns/calls';
import { usageOf, type Dialogue } from '../turns/dialogue';
import { contentHash } from '../turns/keys';
import { tagContent, withoutSpans } from '../turns/tags';
import { toolTable } from '../turns/toolTable';

const SUBAGENT = /\/subagents\/([^/]+)\/agent-([^/]+)\.jsonl$/;

const describe = toolTable({
  shell: 'run_shell_command',
  read: 'read_file',
  list: 'list_directory',
  glob: 'glob',
  edit: 'edit replace notebook_edit',
  write: 'write_file',
  task: 'agent task',
  question: 'ask_user_question',
  statement: 'exit_plan_mode',
  plain: 'monitor',
  bookkeeping: 'todo_write tool_search enter_plan_mode task_create task_update task_list',
});

export const qwen: Source = {
  id: 'qwen',
  version: 2,
  places: (environment) =>
    ['QWEN_RUNTIME_DIR', 'QWEN_HOME'].flatMap((name) => inHomes(environment, name, '.qwen', 'projects')),
  skipsFile: (path) => !path.endsWith('.jsonl'),
  recognisesPath: (path) => /\/projects\/[^/]+\/(?:chats\/[^/.]+|subagents\/[^/]+\/agent-[^/]+)\.jsonl$/.test(path),
  recognisesHead: (head) =>
    opensWithSignature(head, [[/"parentUuid"\s*:/, /"provenance"\s*:|"role"\s*:\s*"(?:user|model)"\s*,\s*"parts"/]]),
  parentPath(path) {
    const parentId = SUBAGENT.exec(slashed(path))?.[1];
    return parentId && join(dirname(path), '../../chats', `${parentId}.jsonl`);
  },
  read: treeLogReader({
    idField: 'uuid',
    parentField: 'parentUuid',
    describe,
    factsOf,
    isPrompt: ({ type, subtype }) => type === 'user' && !subtype,
    accept,
  }),
};

function factsOf(path: string): SessionFacts {
  const [, parentId, agentId] = SUBAGENT.exec(slashed(path)) ?? [];
  if (!parentId) return { id: basename(path, '.jsonl'), source: 'qwen' };
  const { agentType, description, toolUseId } = asObject(companionJson(path.replace(/\.jsonl$/, '.meta.json')));
  const parentTurnKey = asString(toolUseId);
  return {
    id: `${parentId}/${agentId}`,
    source: 'qwen',
    parentId,
    parentTurnKey,
    agentType: asString(agentType),
    title: asString(description),
  };
}

function accept(record: JsonObject, dialogue: Dialogue): void {
  const { facts, batch } = dialogue;
  const fork = asObject(record.forkedFrom);
  const key = asString(fork.messageUuid) ?? asString(record.uuid) ?? contentHash(JSON.stringify(record));
  const parts = asObjects(asObject(record.message).parts);
  const payload = asObject(record.systemPayload);
  if (!dialogue.lastKey && !facts.parentId) facts.id = asString(record.sessionId) ?? facts.id;
  facts.cwd ??= asString(record.cwd);
  facts.branch = asString(record.gitBranch) ?? facts.branch;
  facts.forkedFrom ??= asString(fork.sessionId);
  facts.windowTokens = asInteger(record.contextWindowSize) ?? facts.windowTokens;
  batch.folder = asString(record.cwd);
  batch.noteVersion(record.version);

  if (record.type === 'user') acceptUser(record, key, dialogue);
  else if (record.type === 'assistant') {
    const { promptTokenCount, candidatesTokenCount, thoughtsTokenCount } = asObject(record.usageMetadata);
    dialogue.respond(asString(record.model), usageOf([promptTokenCount], [candidatesTokenCount, thoughtsTokenCount]));
    dialogue.say('reply', key, textBlocks(parts).join(''));
    for (const [at, { id, name, args }] of asObjects(parts.map((part) => part.functionCall)).entries()) {
      // A tool that is not among those offered is called through `tool_call`.
      const call = name === 'tool_call' ? asObject(args) : { name, arguments: args };
      // A subagent knows only the id of the call that started it. Some providers number their calls from 0 each time.
      const callKey = /^[\w-]{16,}$/.exec(asString(id) ?? '')?.[0] ?? `${key}:${at}`;
      dialogue.call(callKey, asString(call.name) ?? 'tool', asObject(call.arguments), id ?? name);
    }
  } else if (record.type === 'tool_result') {
    const responses = asObjects(parts.map((part) => part.functionResponse));
    const display = responses.length === 1 ? asObject(record.toolCallResult) : {};
    const agent = asString(asObject(display.resultDisplay).subagentName);
    for (const { id, name, response } of responses) {
      const result = resultOf(name, asObject(response), display, dialogue.waitingCall(id ?? name)?.text);
      dialogue.settle(id ?? name, result, agent && `${facts.id}/${agent}-${String(id)}`);
    }
  } else if (record.subtype === 'chat_compression') {
    const [summary = ''] = textBlocks(asObjects(payload.compressedHistory).at(0)?.parts);
    dialogue.compact(key, tagContent(summary, 'state_snapshot') ?? summary);
  } else if (record.subtype === 'custom_title') dialogue.retitle(asString(payload.customTitle));
  else if (record.type !== 'system') batch.noteUnknown(record.type, record);
}

function acceptUser(
  { message, systemPayload, provenance, subtype }: JsonObject,
  key: string,
  dialogue: Dialogue,
): void {
  const sent = textBlocks(asObject(message).parts).map((part) => withoutSpans(part, 'system-reminder'));
  const text =
    asString(asObject(systemPayload).displayText) ??
    sent.join('\n').split('--- Content from referenced files ---', 1)[0];
  const isTyped = provenance ? provenance === 'real_user' : !subtype || subtype === 'mid_turn_user_message';
  if (isTyped) dialogue.prompt(key, text);
  else if (subtype === 'cron') dialogue.say('task', key, text);
  else if (subtype === 'notification') dialogue.say('report', key, tagContent(sent.join('\n'), 'result') ?? text);
}

/** What a hook adds to a command's result is in the text for the model, and not in that for the screen. */
function resultOf(
  name: unknown,
  { output, error }: JsonObject,
  { status, resultDisplay }: JsonObject,
  command: string | undefined,
): CallResult {
  if (status === 'cancelled') return { text: '', outcome: 'refused' };
  const text = asString(error) ?? asString(output) ?? '';
  if (name !== 'run_shell_command') return { text, outcome: error ? 'failed' : 'ok' };
  const shown = asObject(resultDisplay);
  const result =
    shown.type === 'shell_result'
      ? { text: asString(shown.output) ?? asString(shown.error) ?? '', exitCode: asInteger(shown.exitCode) }
      : shellResult(text.replace(/(?<=\nProcess Group PGID: .{1,20})\n[^]*$/, ''), command);
  return { ...result, outcome: error || result.exitCode ? 'failed' : 'ok' };
}
