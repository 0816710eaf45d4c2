import { asArray, asObjects, asString, type JsonObject } from '../../core/json';
import { commandCall, editCall, readCall, toolCall, type TurnBody } from './calls';
import { addedLines, diffLines } from './diff';
import { patchCall } from './patchCall';
import { questionsText } from './questions';

/** The turn for a call to one of an agent's tools, or undefined if the call is bookkeeping. */
export type DescribeCall = (name: string, input: JsonObject, cwd: string | undefined) => TurnBody | undefined;

/** Agents name the same few arguments in different ways. */
const FIELDS = {
  command: 'command cmd',
  path: 'file_path filePath filepath absolute_path notebook_path target_file dir_path dirPath target_directory relativeWorkspacePath relative_workspace_path targetFile targetDirectory path',
  pattern: 'pattern glob_pattern globPattern',
  before: 'old_string oldString old_str old_text oldText',
  after: 'new_string newString new_str new_text newText new_source insert_text code_edit changes',
  content: 'content contents file_text',
  patch: 'input patch patchText',
  instructions: 'prompt task objective request message description',
  statement: 'plan summary result response context',
};

type Field = keyof typeof FIELDS;

const NAMES = Object.fromEntries(Object.entries(FIELDS).map(([field, names]) => [field, names.split(' ')]));
const MCP_NAME = /^mcp|__|[-.:/]/;

const TURN_KINDS = {
  shell: 'command',
  read: 'read',
  list: 'read',
  glob: 'read',
  edit: 'edit',
  write: 'edit',
  remove: 'edit',
  patch: 'edit',
  task: 'task',
  question: 'reply',
  statement: 'reply',
} as const;

type Kind = keyof typeof TURN_KINDS;

/** Each gives undefined when the call lacks the arguments of its kind. */
const KINDS: Record<Kind, (input: JsonObject, cwd: string | undefined) => TurnBody | undefined> = {
  shell: (input) => ifStated(fieldOf(input, 'command'), commandCall),
  read: (input, cwd) => ifStated(fieldOf(input, 'path'), (path) => readCall('Read', path, cwd)),
  list: (input, cwd) => readCall('List', fieldOf(input, 'path'), cwd),
  glob(input, cwd): TurnBody {
    const path = fieldOf(input, 'path');
    return readCall(`List ${fieldOf(input, 'pattern') ?? '*'}${path ? ' in' : ''}`, path, cwd);
  },
  edit(input, cwd): TurnBody | undefined {
    const changes = asArray(input.edits).length > 0 ? asObjects(input.edits) : [input];
    const diffs = changes.map((change) => diffLines(fieldOf(change, 'before') ?? '', fieldOf(change, 'after') ?? ''));
    return ifStated(fieldOf(input, 'path'), (path) => editCall('Edit', [path], diffs, cwd));
  },
  write: (input, cwd) =>
    ifStated(fieldOf(input, 'path'), (path) =>
      editCall('Write', [path], [addedLines(fieldOf(input, 'content') ?? '')], cwd),
    ),
  remove: (input, cwd) => ifStated(fieldOf(input, 'path'), (path) => editCall('Delete', [path], [], cwd)),
  patch: (input, cwd) => ifStated(fieldOf(input, 'patch'), (patch) => patchCall(patch, cwd)),
  task: (input) => ifStated(fieldOf(input, 'instructions'), (text) => ({ kind: 'task', text: text.trim() })),
  question: (input) => ifStated(questionsText(input), (text) => ({ kind: 'reply', text })),
  /** A plan, or a closing statement. */
  statement: (input) => ifStated(fieldOf(input, 'statement'), (text) => ({ kind: 'reply', text: text.trim() })),
};

/** The names of an agent's tools, by kind and separated by spaces. A `plain` one is kept with its arguments. */
type Table = Partial<Record<Kind | 'bookkeeping' | 'plain', string>>;

export function toolTable(table: Table): DescribeCall {
  const kinds = new Map(
    Object.entries(table).flatMap(([kind, names]) => names.split(/\s+/).map((name) => [name, kind as keyof Table])),
  );
  return (name, input, cwd) => {
    const kind = kinds.get(name);
    if (kind === 'bookkeeping') return undefined;
    if (kind === 'plain') return toolCall(name, input);
    if (!kind) return { ...toolCall(name, input), misreadAs: seemsToWork(name, input) ? name : undefined };
    // A call with no arguments is still being written, or is the model's own slip.
    const misreadAs = Object.keys(input).length > 0 ? name : undefined;
    return KINDS[kind](input, cwd) ?? { kind: TURN_KINDS[kind], text: toolCall(name, input).text, misreadAs };
  };
}

function fieldOf(input: JsonObject, field: Field): string | undefined {
  for (const name of NAMES[field]) if (asString(input[name])) return input[name] as string;
  return undefined;
}

function ifStated(value: string | undefined, describe: (value: string) => TurnBody): TurnBody | undefined {
  return value ? describe(value) : undefined;
}

/** An agent's own tool that runs a command or changes a file under a new name. */
function seemsToWork(name: string, input: JsonObject): boolean {
  const has = (field: Field): boolean => fieldOf(input, field) !== undefined;
  return !MCP_NAME.test(name) && (has('command') || (has('path') && (has('after') || has('content') || has('patch'))));
}
