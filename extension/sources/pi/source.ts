import { basename } from 'node:path';
import { asInteger, asObject, asObjects, asString, asTimeMs, parseJson, type JsonObject } from '../../core/json';
import { inHomes } from '../finding/homes';
import { opensWithSignature } from '../finding/signatures';
import type { Source } from '../source';
import { treeLogReader } from '../treeLog';
import { textBlocks } from '../turns/blocks';
import type { CallResult } from '../turns/calls';
import { usageOf, type Dialogue } from '../turns/dialogue';
import { contentHash } from '../turns/keys';
import { toolTable } from '../turns/toolTable';

const BOOKKEEPING =
  /^(?:model_change|thinking_level_change|usage|context_edit|custom|custom_message|label|system|hookMessage)$/;
/** A skill that the person named is sent in full before their words. */
const SKILL = /^<skill name="([^"\n]{1,100})"[^>\n]*>\n[^]*\n<\/skill>/;

export const pi: Source = {
  id: 'pi',
  version: 1,
  places: (environment) => [
    ...inHomes(environment, 'PI_CODING_AGENT_DIR', '.pi/agent', 'sessions'),
    ...inHomes(environment, 'PI_CODING_AGENT_SESSION_DIR', '.pi/agent/sessions'),
  ],
  recognisesPath: (path) => /\/agent\/sessions\/--[^/]*--\/[^/]+\.jsonl$/.test(path),
  recognisesHead: (head) => opensWithSignature(head, [[/^\{\s*"type"\s*:\s*"session"/, /"cwd"\s*:/, /"id"\s*:/]]),
  // A fork copies entries of a session that may change later. Names start with the time.
  startTimeMs: (path) => asTimeMs(basename(path).replace(/-(\d\d)-(\d\d)-(\d+Z)_.*/, ':$1:$2.$3')),
  read: treeLogReader({
    idField: 'id',
    parentField: 'parentId',
    describe: toolTable({
      shell: 'bash powershell',
      read: 'read',
      list: 'ls',
      glob: 'find',
      edit: 'edit',
      write: 'write',
      task: 'subagent',
      bookkeeping: 'codemode tool_search',
    }),
    factsOf: (path) => ({ id: idInName(path), source: 'pi' }),
    isPrompt: ({ message }) => asObject(message).role === 'user',
    accept,
  }),
};

function idInName(path: string): string {
  return path.replace(/^.*[/\\]/, '').replace(/^[\dT-]+Z_|\.jsonl.*$/g, '');
}

function accept(entry: JsonObject, dialogue: Dialogue): void {
  const { facts } = dialogue;
  const message = asObject(entry.message);
  // An id is short, and the first version has none. A fork copies both it and the time.
  const key = contentHash(asString(entry.id) ?? JSON.stringify(entry), asString(entry.timestamp) ?? facts.id);
  const kind = entry.type === 'message' ? message.role : entry.type;
  switch (kind) {
    case 'session': {
      const origin = asString(entry.parentSession);
      return void Object.assign(facts, {
        id: asString(entry.id) ?? facts.id,
        cwd: asString(entry.cwd),
        forkedFrom: origin && idInName(origin),
      });
    }
    case 'session_info':
      return dialogue.retitle(asString(entry.name));
    case 'compaction':
      return dialogue.compact(key, asString(entry.summary));
    case 'branch_summary':
      return dialogue.say('summary', key, asString(entry.summary));
    case 'user':
      return dialogue.prompt(key, textBlocks(message.content).join('\n').replace(SKILL, '/skill:$1'));
    case 'assistant':
      return acceptResponse(message, key, dialogue);
    case 'toolResult':
      if (message.toolName === 'codemode') return acceptScript(message, key, dialogue);
      return dialogue.settle(
        message.toolCallId,
        resultOf(message.toolName, textBlocks(message.content), message.isError === true),
      );
    case 'bashExecution': {
      const exitCode = asInteger(message.exitCode);
      dialogue.call(key, 'bash', message);
      return dialogue.settle(key, {
        text: asString(message.output) ?? '',
        exitCode,
        outcome: message.cancelled ? 'refused' : exitCode ? 'failed' : 'ok',
      });
    }
    default:
      if (!BOOKKEEPING.test(String(kind))) dialogue.batch.noteUnknown(kind, entry);
  }
}

function acceptResponse(message: JsonObject, key: string, dialogue: Dialogue): void {
  const { input, cacheRead, cacheWrite, output } = asObject(message.usage);
  dialogue.respond(asString(message.model), usageOf([input, cacheRead, cacheWrite], [output]));
  dialogue.say('reply', key, textBlocks(message.content).join('\n\n'));
  for (const [at, block] of asObjects(message.content).entries()) {
    if (block.type === 'toolCall')
      dialogue.call(`${key}:${at}`, asString(block.name) ?? 'tool', asObject(block.arguments), block.id);
  }
  if (message.stopReason === 'error') dialogue.say('error', `${key}:error`, asString(message.errorMessage));
}

/** Its result lists the calls that the script made. What it printed goes with the last. */
function acceptScript(message: JsonObject, key: string, dialogue: Dialogue): void {
  const calls = asObjects(asObject(message.nestedCalls).calls ?? asObject(message.details).calls);
  const printed = textBlocks(message.content)
    .join('')
    .replace(/^Script \w+\nWall time .*\nOutput:\n/, '');
  for (const [at, { name, args, arguments: input, status, error }] of calls.entries()) {
    dialogue.call(`${key}:${at}`, asString(name) ?? 'tool', asObject(input ?? parseJson(asString(args) ?? '')));
    const text = asString(error) ?? (at === calls.length - 1 ? printed : '');
    dialogue.settle(`${key}:${at}`, resultOf(name, [text], status !== 'ok'));
  }
}

/** A command's output is one block. Extensions add theirs after it. */
function resultOf(tool: unknown, blocks: string[], isError: boolean): CallResult {
  const outcome = isError ? 'failed' : 'ok';
  if (tool !== 'bash' && tool !== 'powershell') return { text: blocks.join('\n'), outcome };
  const text = blocks.at(0) ?? '';
  const ending = isError ? /Command (?:exited with code (-?\d+)|aborted)$/.exec(text.slice(-60)) : null;
  if (!ending) return { text, outcome };
  return {
    text: text.slice(0, -ending[0].length),
    exitCode: asInteger(ending[1]),
    outcome: ending[1] ? 'failed' : 'refused',
  };
}
