import { asObject, asString } from '../../core/json';
import { commandCall, editCall, readCall, toolCall, type TurnBody } from '../turns/calls';
import { addedLines, diffLines } from '../turns/diff';
import { patchCall } from '../turns/patchCall';

const BOOKKEEPING = new Set(['TodoWrite', 'SwitchMode', 'GetMcpTools', 'GetDynamicTools']);

/** The turn for a `tool_use` block, or undefined if the call is bookkeeping. Cursor records no results. */
export function describeCall(name: string, rawInput: unknown, cwd: string | undefined): TurnBody | undefined {
  if (BOOKKEEPING.has(name)) return undefined;
  const input = typeof rawInput === 'string' ? { input: rawInput } : asObject(rawInput);
  const path = asString(input.path) ?? asString(input.target_directory);
  const paths = path ? [path] : [];
  switch (name) {
    case 'Shell':
      return commandCall(asString(input.command) ?? name);
    case 'Read':
    case 'ReadFile':
      return readCall('Read', path, cwd);
    case 'LS':
      return readCall('List', path, cwd);
    case 'Glob':
      return readCall(`List ${asString(input.glob_pattern) ?? '*'}${path ? ' in' : ''}`, path, cwd);
    case 'StrReplace':
      return editCall(
        'Edit',
        paths,
        [diffLines(asString(input.old_string) ?? '', asString(input.new_string) ?? '')],
        cwd,
      );
    case 'Write':
      return editCall('Write', paths, [addedLines(asString(input.contents) ?? '')], cwd);
    case 'Delete':
      return editCall('Delete', paths, [], cwd);
    case 'ApplyPatch':
      return patchCall(asString(input.input) ?? asString(input.patch) ?? '', cwd);
    case 'Task':
      return { kind: 'task', text: (asString(input.prompt) ?? asString(input.description) ?? name).trim() };
    case 'CallMcpTool':
    case 'CallDynamicTool': {
      const server = asString(input.server) ?? asString(input.namespace) ?? 'server';
      return toolCall(`mcp__${server}__${asString(input.toolName) ?? 'tool'}`, asObject(input.arguments));
    }
    default:
      return toolCall(name, input);
  }
}
