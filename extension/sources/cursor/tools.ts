import { asObject, asString } from '../../core/json';
import { toolCall, type TurnBody } from '../turns/calls';
import { toolTable } from '../turns/toolTable';

const describeByTable = toolTable({
  shell: 'Shell',
  read: 'Read ReadFile',
  list: 'LS',
  glob: 'Glob',
  edit: 'StrReplace',
  write: 'Write',
  remove: 'Delete',
  patch: 'ApplyPatch',
  task: 'Task',
  bookkeeping: 'TodoWrite SwitchMode GetMcpTools GetDynamicTools',
});

/** The turn for a `tool_use` block, or undefined if the call is bookkeeping. Cursor records no results. */
export function describeCall(name: string, rawInput: unknown, cwd: string | undefined): TurnBody | undefined {
  const input = typeof rawInput === 'string' ? { input: rawInput } : asObject(rawInput);
  if (name !== 'CallMcpTool' && name !== 'CallDynamicTool') return describeByTable(name, input, cwd);
  const server = asString(input.server) ?? asString(input.namespace) ?? 'server';
  return toolCall(`mcp__${server}__${asString(input.toolName) ?? 'tool'}`, asObject(input.arguments));
}
