import { asObject, asString } from '../../core/json';
import { toolCall, type TurnBody } from '../turns/calls';
import { toolTable } from '../turns/toolTable';

/** The names in agent transcripts, then those in the editor's database. */
const describeByTable = toolTable({
  shell: 'Shell run_terminal_cmd run_terminal_command_v2',
  read: 'Read ReadFile read_file read_file_v2',
  list: 'LS list_dir list_dir_v2',
  glob: 'Glob glob_file_search',
  edit: 'StrReplace search_replace edit_file edit_file_v2 MultiEdit',
  write: 'Write write',
  remove: 'Delete delete_file',
  patch: 'ApplyPatch apply_patch',
  task: 'Task task task_v2',
  bookkeeping: 'TodoWrite SwitchMode GetMcpTools GetDynamicTools todo_write switch_mode update_current_step',
});

/** The turn for a `tool_use` block, or undefined if the call is bookkeeping. */
export function describeCall(name: string, rawInput: unknown, cwd: string | undefined): TurnBody | undefined {
  const input = typeof rawInput === 'string' ? { input: rawInput } : asObject(rawInput);
  if (name !== 'CallMcpTool' && name !== 'CallDynamicTool') return describeByTable(name, input, cwd);
  const server = asString(input.server) ?? asString(input.namespace) ?? 'server';
  return toolCall(`mcp__${server}__${asString(input.toolName) ?? 'tool'}`, asObject(input.arguments));
}
