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
import { textBlocks } from '../turns/blocks';
import { toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { tagContent } from '../turns/tags';
import { toolTable } from '../turns/toolTable';

/** Cline's present tools, and those that it shares with Roo Code and Kilo Code in task folders. */
const TOOLS = {
  shell: 'run_commands execute_command',
  read: 'read_files read_file',
  list: 'list_files list_code_definition_names',
  edit: 'editor replace_in_file apply_diff edit edit_file search_replace search_and_replace insert_content fast_edit_file',
  write: 'write_to_file new_rule',
  remove: 'delete_file',
  patch: 'apply_patch',
  task: 'spawn_agent team_run_task new_task',
  question: 'ask_question ask_followup_question',
  statement: 'attempt_completion submit_and_exit plan_mode_respond act_mode_respond',
  plain:
    'search_files codebase_search browser_action web_fetch web_search use_mcp_tool access_mcp_resource use_subagents run_slash_command summarize_task condense',
  bookkeeping: 'update_todo_list switch_mode focus_chain load_mcp_documentation fetch_instructions',
};
export const TOOL_NAMES = Object.values(TOOLS).join(' ').split(' ');

const describeByTable = toolTable(TOOLS);
const REPLACEMENT = /^[-<]{3,} SEARCH>?\n(?::\w+_line:.*\n)*(?:-{7}\n)?([^]*?)^={3,}\n([^]*?)^[+>]{3,} REPLACE/gm;

export function describeCall(name: string, input: JsonObject, cwd: string | undefined): TurnBody | undefined {
  const { task_progress: _progress, ...stated } = input;
  if (name === 'use_mcp_tool') {
    const args = typeof input.arguments === 'string' ? parseJson(input.arguments) : input.arguments;
    return toolCall(`mcp__${String(input.server_name)}__${String(input.tool_name)}`, asObject(args));
  }
  // Several files can be named in a list, or in nested tags.
  const first = [input.files, input.file_paths, input.paths].flatMap(asArray).at(0);
  const nested = asString(input.args) ?? '';
  const path = input.path ?? asString(first) ?? asObject(first).path ?? /<path>([^<]*)<\/path>/.exec(nested)?.[1];
  const replacements = [...(asString(input.diff) ?? nested).replaceAll('\r\n', '\n').matchAll(REPLACEMENT)];
  const pairs = asObjects(input.operations ?? (input.search === undefined ? [] : [input]));
  const edits = [
    ...replacements.map(([, before, after]) => ({ old_string: before, new_string: after })),
    ...pairs.map(({ search, replace }) => ({ old_string: search, new_string: replace })),
  ];
  const added = name === 'insert_content' ? { new_string: input.content } : {};
  return describeByTable(
    name,
    { ...stated, ...added, ...(path !== undefined && { path }), ...(edits.length > 0 && { edits }) },
    cwd,
  );
}

/** `run_commands` takes several commands, and has a result for each. */
export function callsIn(name: string, input: JsonObject): JsonObject[] {
  if (name !== 'run_commands' || input.commands === undefined) return [input];
  return [input.commands].flat().map((one) => ({
    command: isObject(one) ? [one.command, ...asArray(one.args)].join(' ') : one,
  }));
}

export function resultsIn(content: unknown, isError: boolean): CallResult[] {
  const text = textBlocks(content).join('\n');
  const stated = /^[[{]/.test(text) ? parseJson(text) : content;
  const records = asObjects([stated].flat()).filter((record) => 'query' in record && 'success' in record);
  if (records.length === 0) return [resultOf(text, asObject(stated), isError)];
  return records.map(({ result, error, success }) =>
    resultOf((asString(result) ?? asString(error) ?? '').replace(/^\[stderr\]\n/m, ''), {}, success === false),
  );
}

function resultOf(text: string, fields: JsonObject, isError: boolean): CallResult {
  if (fields.status === 'denied' || text.startsWith('The user denied this operation'))
    return { text: '', outcome: 'refused' };
  if (fields.status === 'error')
    return { text: asString(fields.error) ?? asString(fields.message) ?? text, outcome: 'failed' };
  if (text.startsWith('The tool execution failed'))
    return { text: tagContent(text, 'error') ?? text, outcome: 'failed' };
  // A subagent's answer.
  if ('finishReason' in fields) return { text: asString(fields.text) ?? '', outcome: isError ? 'failed' : 'ok' };
  const [header = ''] =
    /^(?:\[Command exited with code -?\d+\]\s*|Command (?:executed|failed)\b.*(?:\nExit code.*)?(?:\nOutput:)?\n?)/.exec(
      text,
    ) ?? [];
  const exitCode = asInteger(/(?:exited with|[Ee]xit) code:? (-?\d+)/.exec(header)?.[1]);
  return { text: text.slice(header.length), exitCode, outcome: isError || exitCode ? 'failed' : 'ok' };
}
