import { asArray, asInteger, asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';
import { commandCall, editCall, readCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { addedLines, diffLines } from '../turns/diff';
import { questionsText } from '../turns/questions';

const BOOKKEEPING = new Set(['write_todos', 'update_topic', 'enter_plan_mode']);
const SUBAGENT_TOOLS = new Set(['invoke_agent', 'delegate_to_agent', 'codebase_investigator', 'generalist']);
const SHELL_TOOL = 'run_shell_command';
const SHELL_FOOTER = /^(Error: \(none\)|(Exit Code|Signal|Background PIDs|Process Group PGID): .*)$/;

/** The turn for one of a message's `toolCalls`, or undefined if the call is bookkeeping. */
export function describeCall(call: JsonObject, cwd: string | undefined): TurnBody | undefined {
  const name = asString(call.name) ?? 'tool';
  if (BOOKKEEPING.has(name)) return undefined;
  const input = asObject(call.args);
  // Older versions name an MCP tool without its server.
  const server = /\(([\w-]{1,60}) MCP Server\)$/.exec(asString(call.displayName) ?? '')?.[1];
  if (server) return toolCall(name.includes(`${server}_`) ? name : `${server}__${name}`, input);
  if (SUBAGENT_TOOLS.has(name) || asString(call.agentId)) {
    const instructions = asString(input.prompt) ?? asString(input.objective) ?? asString(input.request);
    return { kind: 'task', text: instructions?.trim() ?? toolCall(name, input).text };
  }
  const path = [input.file_path, input.absolute_path, input.dir_path, input.path].map(asString).find(Boolean);
  const paths = path ? [path] : [];
  switch (name) {
    case SHELL_TOOL:
      return commandCall(asString(input.command) ?? name);
    case 'read_file':
      return readCall('Read', path, cwd);
    case 'read_many_files':
      return readCall(
        'Read',
        asArray(input.include ?? input.paths)
          .filter(asString)
          .join(', '),
        cwd,
      );
    case 'list_directory':
      return readCall('List', path, cwd);
    case 'glob':
      return readCall(`List ${asString(input.pattern) ?? '*'}${path ? ' in' : ''}`, path, cwd);
    case 'replace':
      return editCall(
        'Edit',
        paths,
        [diffLines(asString(input.old_string) ?? '', asString(input.new_string) ?? '')],
        cwd,
      );
    case 'write_file':
      return editCall('Write', paths, [addedLines(asString(input.content) ?? '')], cwd);
    case 'ask_user':
      return { kind: 'reply', text: questionsText(input) || name };
    default:
      return toolCall(name, input);
  }
}

/** Undefined while the call is waiting or running. */
export function resultOf(call: JsonObject): CallResult | undefined {
  if (call.status === 'cancelled') return { outcome: 'refused', text: '' };
  if (call.status !== 'success' && call.status !== 'error') return undefined;
  const texts = asObjects([call.result].flat()).map((part) => {
    const { output, error } = asObject(asObject(part.functionResponse).response);
    return asString(error) ?? asString(output) ?? asString(part.text);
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

/** The output stands between a header that may repeat the command and a footer that holds the exit code. */
function shellResult(framed: string, command: string | undefined): Omit<CallResult, 'outcome'> {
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
