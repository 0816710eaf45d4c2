import { asArray, asInteger, asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';
import { readCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { withoutSpans } from '../turns/tags';
import { toolTable } from '../turns/toolTable';

const SHELL_TOOL = 'run_shell_command';
const SHELL_FOOTER = /^(Error: \(none\)|(Exit Code|Signal|Background PIDs|Process Group PGID): .*)$/;
const SUBAGENT_HEADER = /^Subagent '[^'\n]*' finished\.\nTermination Reason: .*\nResult:\n/;

const describeByTable = toolTable({
  shell: SHELL_TOOL,
  read: 'read_file',
  list: 'list_directory',
  glob: 'glob',
  edit: 'replace',
  write: 'write_file',
  task: 'invoke_agent delegate_to_agent codebase_investigator generalist',
  question: 'ask_user',
  bookkeeping: 'write_todos update_topic enter_plan_mode',
});

/** The turn for one of a message's `toolCalls`, or undefined if the call is bookkeeping. */
export function describeCall(call: JsonObject, cwd: string | undefined): TurnBody | undefined {
  const name = asString(call.name) ?? 'tool';
  const input = asObject(call.args);
  // Older versions name an MCP tool without its server.
  const server = /\(([\w-]{1,60}) MCP Server\)$/.exec(asString(call.displayName) ?? '')?.[1];
  if (server) return toolCall(name.includes(`${server}_`) ? name : `${server}__${name}`, input);
  if (name === 'complete_task') return { kind: 'reply', text: answerIn(input) || name };
  if (name === 'read_many_files') {
    const paths = asArray(input.include ?? input.paths).filter(asString);
    return readCall('Read', paths.join(', '), cwd);
  }
  const body = describeByTable(name, input, cwd);
  if (!asString(call.agentId) || body?.kind === 'task') return body;
  return {
    kind: 'task',
    text: (asString(input.prompt) ?? asString(input.request))?.trim() ?? toolCall(name, input).text,
  };
}

/** A subagent's answer, without the header and the JSON that carry it. */
export function reportIn(resultText: string): string {
  const stated = resultText.replace(SUBAGENT_HEADER, '').trim();
  return answerIn(parseJson(stated) ?? stated);
}

function answerIn(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  const fields = Object.values(asObject(value));
  return fields.length === 1 ? answerIn(fields[0]) : JSON.stringify(value, null, 2);
}

/** Undefined while the call is waiting or running. */
export function resultOf(call: JsonObject): CallResult | undefined {
  if (call.status === 'cancelled') return { outcome: 'refused', text: '' };
  if (call.status !== 'success' && call.status !== 'error') return undefined;
  const texts = asObjects([call.result].flat()).map((part) => {
    const { output, error } = asObject(asObject(part.functionResponse).response);
    return unwrapped(asString(error) ?? asString(output) ?? asString(part.text) ?? '');
  });
  const text = texts.filter(Boolean).join('\n') || (asString(call.result) ?? asString(call.resultDisplay) ?? '');
  const result = call.name === SHELL_TOOL ? shellResult(text, asString(asObject(call.args).command)) : { text };
  const hasFailed = call.status === 'error' || ('exitCode' in result && Boolean(result.exitCode));
  return { ...result, outcome: hasFailed ? 'failed' : 'ok' };
}

/** The person's answers to `ask_user`. */
export function answersText(resultText: string): string {
  return Object.values(asObject(asObject(parseJson(resultText)).answers))
    .filter(asString)
    .join('\n');
}

/** Without what hooks added, and the tags that tell the model not to trust it. */
function unwrapped(output: string): string {
  const own = withoutSpans(output, 'hook_context');
  const text = own === output ? own : own.trimEnd();
  if (!text.startsWith('<untrusted_context>')) return text;
  return text.replace(/^<untrusted_context>\n?/, '').replace(/\n?<\/untrusted_context>/, '');
}

/** The output stands between a header that may repeat the command and a footer that holds the exit code. */
export function shellResult(framed: string, command: string | undefined): Omit<CallResult, 'outcome'> {
  const header = `Command: ${command ?? ''}\n`;
  const body = framed.startsWith(header) ? framed.slice(header.length) : framed;
  const lines = body
    .replace(/^(Directory: .*\n)?Output: (\(empty\))?/, '')
    .trimEnd()
    .split('\n');
  const footer = lines.splice(lines.findLastIndex((line) => !SHELL_FOOTER.test(line)) + 1);
  const code = footer.findLast((line) => line.startsWith('Exit Code: '))?.slice('Exit Code: '.length);
  return { text: lines.join('\n'), exitCode: asInteger(code) };
}
