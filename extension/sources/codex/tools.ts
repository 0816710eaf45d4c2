import {
  asArray,
  asInteger,
  asObject,
  asObjects,
  asString,
  isObject,
  parseJson,
  type JsonObject,
} from '../../core/json';
import { commandCall, readCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { isOwnTool } from '../turns/ownCalls';
import { patchCall } from '../turns/patchCall';
import { questionsText } from '../turns/questions';
import { toolTable } from '../turns/toolTable';
import { readableOf, taskNameOf } from './agentMessages';

const BOOKKEEPING = new Set(['update_plan', 'wait_agent', 'close_agent', 'resume_agent', 'list_agents']);
const SHELLS = new Set(['shell', 'shell_command', 'exec_command', 'container.exec', 'local_shell']);
const HEADER_OPENING = /^(Command: |Chunk ID: |Wall time|Exit code: |Script (completed|failed|running))/;
const SCRIPTED_COMMAND = /\bcmd"?: ?("(?:[^"\\\n]|\\.){0,20000}")/g;
const REFUSAL =
  /^(\w+ failed[^]{0,2000}?)?((exec command |patch )?rejected by user|patch rejected|aborted by user)|^Script error:\napproval policy/;
const FAILURE =
  /^(\w+ (verification )?failed\b|collab \w+ failed|failed to parse function|unsupported (custom tool )?call|execution error)/;

const describeOther = toolTable({});

export interface AgentReport {
  agentId: string;
  text: string;
  hasFailed: boolean;
}

interface CodexResult extends CallResult {
  /** Set while the command is still running. Later calls fetch the rest of its output by this number. */
  processId?: number;
}

/** Newer versions state an MCP tool's server apart from its name. */
export function nameOf({ name, namespace }: JsonObject): string {
  const server = asString(namespace);
  const tool = asString(name) ?? 'tool';
  return server?.startsWith('mcp__') ? `${server.replace(/__$/, '')}__${tool}` : tool;
}

/** A call's arguments, whichever way its kind of item holds them. */
export function inputOf(item: JsonObject): JsonObject {
  const stated = item.arguments ?? item.action ?? item.input;
  const parsed = typeof stated === 'string' ? parseJson(stated) : stated;
  if (isObject(parsed)) return parsed;
  return asString(stated) ? { input: stated } : {};
}

/** Undefined if the call is bookkeeping. */
export function describeCall(name: string, input: JsonObject, cwd: string | undefined): TurnBody | undefined {
  if (BOOKKEEPING.has(name)) return undefined;
  if (SHELLS.has(name)) {
    const command = commandLine(input.cmd ?? input.command);
    return {
      ...shellCall(command ?? name, cwd),
      misreadAs: !command && Object.keys(input).length > 0 ? name : undefined,
    };
  }
  switch (name) {
    case 'apply_patch':
      return patchCall(asString(input.input) ?? asString(input.patch) ?? '', cwd);
    case 'view_image':
    case 'read_file':
      return readCall('Read', asString(input.path) ?? asString(input.file_path), cwd);
    case 'list_dir':
      return readCall('List', asString(input.dir_path), cwd);
    case 'spawn_agent':
    case 'send_input': {
      const items = asObjects(input.items).flatMap(({ text }) => asString(text) ?? []);
      const text = (asString(input.message) ?? asString(items.join('\n')) ?? name).trim();
      return { kind: 'task', text, subagentId: asString(input.target) ?? asString(input.id) };
    }
    case 'request_user_input':
      return { kind: 'reply', text: questionsText(input) || name };
    case 'web_search':
      return Object.keys(input).some((field) => field !== 'type') ? toolCall(name, input) : undefined;
    default:
      return describeOther(name, input, cwd);
  }
}

/** A call to or about a subagent, whose message may be encrypted. Undefined for any other call. */
export function describeDelegation(name: string, input: JsonObject): { body: TurnBody | undefined } | undefined {
  const isSpawn = name === 'spawn_agent';
  if (!isSpawn && name !== 'send_message' && name !== 'followup_task' && name !== 'send_input') return undefined;
  if (input.message === undefined) return undefined;
  const text = readableOf(input.message) ?? (isSpawn ? (taskNameOf(input.task_name) ?? name) : undefined);
  const target = asString(input.target) ?? asString(input.id);
  return { body: text === undefined ? undefined : { kind: 'task', text, subagentId: target } };
}

export function shellCall(command: string, cwd: string | undefined): TurnBody {
  const start = /^apply_?patch\s/.test(command) ? command.indexOf('*** Begin Patch') : -1;
  const end = command.lastIndexOf('*** End Patch');
  return start >= 0 && end > start ? patchCall(command.slice(start, end), cwd) : commandCall(command);
}

/** The process whose output the call only fetches. */
export function polledProcessOf(name: string, input: JsonObject): number | undefined {
  return name === 'write_stdin' && !asString(input.chars) ? asInteger(input.session_id) : undefined;
}

/** An output has no error flag: its header or its JSON wrapper states the exit code. */
export function describeResult(output: string): CodexResult {
  const wrapper = jsonOf(output);
  const wrappedCode = asInteger(asObject(wrapper.metadata).exit_code ?? wrapper.exit_code);
  if (wrappedCode !== undefined && typeof wrapper.output === 'string') {
    return { text: wrapper.output, outcome: wrappedCode === 0 ? 'ok' : 'failed', exitCode: wrappedCode };
  }
  const divider = HEADER_OPENING.test(output) ? /\nOutput:(\n+|$)/.exec(output) : null;
  const header = divider ? output.slice(0, divider.index) : '';
  const text = divider ? output.slice(divider.index + divider[0].length) : output;
  const exitCode = asInteger(/^(?:Process exited with code|Exit code:) (-?\d+)$/m.exec(header)?.[1]);
  const processId = asInteger(/^Process running with session ID (\d+)$/m.exec(header)?.[1]);
  if (exitCode !== undefined || processId !== undefined) {
    return { text, outcome: exitCode ? 'failed' : 'ok', exitCode, processId };
  }
  if (REFUSAL.test(text) || /^exec_command failed[^]*Rejected\(/.test(text)) return { text, outcome: 'refused' };
  return { text, outcome: header.startsWith('Script failed') || FAILURE.test(text) ? 'failed' : 'ok' };
}

/** The subagents' answers that the result of waiting for them, or of closing one, holds. */
export function reportsIn(name: string, input: JsonObject, output: string): AgentReport[] {
  if (name === 'close_agent') return reportOf(input.target ?? input.id, jsonOf(output).previous_status);
  if (name !== 'wait_agent') return [];
  return Object.entries(asObject(jsonOf(output).status)).flatMap(([id, status]) => reportOf(id, status));
}

export function reportOf(id: unknown, status: unknown): AgentReport[] {
  const { completed, errored } = asObject(status);
  const agentId = asString(id);
  const text = (asString(completed) ?? asString(errored))?.trim();
  return agentId && text ? [{ agentId, text, hasFailed: !asString(completed) }] : [];
}

/** What the person answered to `request_user_input`. */
export function answersIn(output: string): string {
  const questions = asObjects(Object.values(asObject(jsonOf(output).answers)));
  return questions.flatMap(({ answers }) => asArray(answers).filter(asString)).join('\n');
}

export function jsonOf(output: string): JsonObject {
  return asObject(output.startsWith('{') ? parseJson(output) : undefined);
}

/** Part of the key of a script whose call has no unique id, and so never to be changed. */
export function scriptKeyTextOf(script: string): string {
  const tools = Array.from(script.matchAll(/\btools\.(\w+)\(/g), (match) => match[1]);
  const ownTool = tools.find(isOwnTool);
  if (ownTool) return ownTool;
  const commands = Array.from(script.matchAll(SCRIPTED_COMMAND)).flatMap(
    (match) => asString(parseJson(match[1])) ?? [],
  );
  return commandCall(commands.length > 0 && commands.length === tools.length ? commands.join('\n') : script).text;
}

/** Older versions pass a list of words, most often a shell and its script. */
export function commandLine(command: unknown): string | undefined {
  const words = asArray(command).flatMap((word) => asString(word) ?? []);
  const isScript =
    words.length === 3 && /^(-l?c|-Command|\/c)$/i.test(words[1]) && /(sh|shell|cmd)(\.exe)?$/i.test(words[0]);
  return asString(command) ?? asString(isScript ? words[2] : words.join(' '));
}
