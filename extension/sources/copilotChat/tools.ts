import { asArray, asInteger, asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';
import { commandCall, editCall, readCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { addedLines, diffLines } from '../turns/diff';
import { isOwnTool } from '../turns/ownCalls';
import { patchCall } from '../turns/patchCall';
import { questionsText } from '../turns/questions';
import { resultText, type ModelCall } from './modelCalls';
import { pathOfUri } from './uri';

/** One use of a tool: the response part that shows it, the call that the model made, or both. */
export interface Invocation {
  name: string;
  part: JsonObject;
  call?: ModelCall;
  /** The `textEditGroup` parts that it produced. */
  editGroups: JsonObject[];
}

const BOOKKEEPING = new Set(['manage_todo_list', 'think', 'tool_search']);
const EDIT_TOOLS = new Set([
  'create_file',
  'replace_string_in_file',
  'multi_replace_string_in_file',
  'insert_edit_into_file',
  'edit_notebook_file',
  'apply_patch',
]);
/** Values of `isConfirmed.type`. */
const [DENIED, SKIPPED] = [0, 5];

/** Internal tools do the work of a call that has its own part. */
export function isBookkeeping(name: string): boolean {
  return BOOKKEEPING.has(name) || name.endsWith('_internal');
}

export function isEditTool(name: string): boolean {
  return EDIT_TOOLS.has(name);
}

/** The command or file that a part shows. */
export function subjectOf(part: JsonObject): string | undefined {
  const data = asObject(part.toolSpecificData);
  return asString(asObject(data.commandLine).original) ?? asString(data.command) ?? linkedPath(part);
}

export function describeInvocation(invocation: Invocation, cwd: string | undefined): TurnBody {
  const { name, part, call } = invocation;
  const data = asObject(part.toolSpecificData);
  const input = call?.input ?? asObject(data.rawInput ?? parseJson(asString(asObject(part.resultDetails).input) ?? ''));
  const path = asString(input.filePath) ?? asString(input.path) ?? linkedPath(part);

  if (isOwnTool(name)) return toolCall(name, input);
  if (data.kind === 'terminal' || name === 'run_in_terminal') {
    const edited = asString(asObject(data.commandLine).userEdited);
    return commandCall(edited ?? subjectOf(part) ?? asString(input.command) ?? name);
  }
  if (data.kind === 'subagent' || name === 'runSubagent') {
    return { kind: 'task', text: (asString(data.prompt) ?? asString(input.prompt) ?? name).trim() };
  }
  if (isEditTool(name) || invocation.editGroups.length > 0) return describeEdit(invocation, input, path, cwd);
  if (name === 'ask_questions') return { kind: 'reply', text: questionsText(input) || name };
  if (name === 'read_file') return readCall('Read', path, cwd);
  if (name === 'list_dir') return readCall('List', path, cwd);
  if (name === 'file_search') return readCall(`List ${asString(input.query) ?? 'files'}`, undefined, cwd);
  const shown =
    Object.keys(input).length === 0 && (messageText(part.pastTenseMessage) ?? messageText(part.invocationMessage));
  return shown ? { kind: 'tool', text: shown } : toolCall(name, input);
}

/** Undefined while nothing shows that the call ended: `isComplete` is set on every saved part. */
export function resultOf({ part, call, editGroups }: Invocation): CallResult | undefined {
  const confirmation = asObject(part.isConfirmed).type;
  if (part.isConfirmed === false || confirmation === DENIED || confirmation === SKIPPED) {
    return { outcome: 'refused', text: '' };
  }
  const data = asObject(part.toolSpecificData);
  const details = asObject(part.resultDetails);
  const text =
    asString(asObject(data.terminalCommandOutput).text) ??
    asString(data.result) ??
    asString(detailsText(details.output)) ??
    resultText(call?.result);
  if (text.startsWith('The user chose to skip the tool call')) return { outcome: 'refused', text: '' };
  const statedCode = /^Command exited with code (\d{1,10})$/m.exec(text.slice(-200))?.[1];
  const exitCode = asInteger(asObject(data.terminalCommandState).exitCode) ?? asInteger(statedCode);

  const hasEnded =
    text !== '' ||
    editGroups.length > 0 ||
    (exitCode ?? call?.result ?? part.pastTenseMessage ?? part.resultDetails) !== undefined;
  if (!hasEnded) return undefined;
  const hasFailed =
    details.isError === true ||
    Boolean(exitCode) ||
    /^(ERROR while calling tool|ERROR: Your input to the tool|String replacement failed|Applying patch failed)/.test(
      text,
    );
  return { outcome: hasFailed ? 'failed' : 'ok', text, exitCode };
}

/** What the person answered to the agent's questions. */
export function typedWith({ name }: Invocation, result: CallResult): string | undefined {
  if (name !== 'ask_questions') return undefined;
  const answers = asObjects(Object.values(asObject(asObject(parseJson(result.text)).answers)));
  return asString(
    answers
      .flatMap(({ selected, freeText }) => [...asArray(selected), freeText])
      .filter(asString)
      .join('\n'),
  );
}

/** The call's arguments hold the old text too. The editor's edits hold only the new. */
function describeEdit(
  { name, editGroups }: Invocation,
  input: JsonObject,
  path: string | undefined,
  cwd: string | undefined,
): TurnBody {
  const verb = name === 'create_file' ? 'Write' : 'Edit';
  const patch = asString(input.input);
  if (patch) return patchCall(patch, cwd);
  const changes = asObjects(input.replacements ?? [input]);
  const diffs = changes.map((change) => {
    const written = asString(change.content) ?? asString(change.code) ?? asString(change.newCode);
    return written
      ? addedLines(written)
      : diffLines(asString(change.oldString) ?? '', asString(change.newString) ?? '');
  });
  if (diffs.some(Boolean)) {
    return editCall(
      verb,
      changes.flatMap((change) => asString(change.filePath) ?? path ?? []),
      diffs,
      cwd,
    );
  }
  const paths = editGroups.flatMap(({ uri }) => pathOfUri(uri) ?? []);
  return editCall(verb, paths.length === 0 && path ? [path] : paths, editGroups.map(insertedLines), cwd);
}

function insertedLines(group: JsonObject): string {
  const texts = asObjects(asArray(group.edits).flat()).flatMap(({ text }) => asString(text) ?? []);
  // A streamed file arrives a line at a time, with the line breaks as edits of their own or in front.
  return addedLines(
    texts
      .map((text) => text.replace(/^\r?\n/, '').trimEnd())
      .filter(Boolean)
      .join('\n'),
  );
}

function detailsText(output: unknown): string {
  if (typeof output === 'string') return output;
  const texts = asObjects(output).filter(({ isText, type }) => isText === true || type === 'text');
  return texts.flatMap(({ value }) => asString(value) ?? []).join('\n');
}

function messageText(message: unknown): string | undefined {
  return asString(message) ?? asString(asObject(message).value);
}

function linkedPath(part: JsonObject): string | undefined {
  const message = messageText(part.invocationMessage) ?? '';
  const start = message.indexOf('](');
  return start < 0 ? undefined : pathOfUri(message.slice(start + 2).split(')', 1)[0]);
}
