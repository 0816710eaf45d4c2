import { asArray, asObject, asObjects, asString, type JsonObject } from '../../core/json';
import { commandCall, editCall, readCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { addedLines, diffLines } from '../turns/diff';
import { questionsText } from '../turns/questions';
import { tagContent, withoutSpans } from '../turns/tags';
import { textBlocks } from './userText';

const BOOKKEEPING = new Set(
  'TodoWrite TodoRead TaskCreate TaskUpdate TaskGet TaskList ToolSearch EnterPlanMode'.split(' '),
);

const REFUSED_BY_USER = /^(The user doesn't want to |\[Request interrupted by user|User rejected )/;
const REFUSED_BY_RULE =
  /^(Permission (to use|for this) |Claude requested permissions |This (Bash )?command (requires approval|contains multiple operations))/;
const REASON_OPENING = /(reason for the rejection|the user said):/;

/** The turn for a `tool_use` block, or undefined if the call is bookkeeping. */
export function describeCall(name: string, input: JsonObject, cwd: string | undefined): TurnBody | undefined {
  if (BOOKKEEPING.has(name)) return undefined;
  const path = asString(input.file_path) ?? asString(input.notebook_path) ?? asString(input.path);
  const paths = path ? [path] : [];
  switch (name) {
    case 'Bash':
    case 'PowerShell':
      return commandCall(asString(input.command) ?? name);
    case 'Read':
    case 'NotebookRead':
      return readCall('Read', path, cwd);
    case 'LS':
      return readCall('List', path, cwd);
    case 'Glob':
      return readCall(`List ${asString(input.pattern) ?? '*'}${path ? ' in' : ''}`, path, cwd);
    case 'Edit':
      return editCall('Edit', paths, [replacement(input)], cwd);
    case 'MultiEdit':
      return editCall('Edit', paths, asObjects(input.edits).map(replacement), cwd);
    case 'NotebookEdit':
      return editCall('Edit', paths, [addedLines(asString(input.new_source) ?? '')], cwd);
    case 'Write':
      return editCall('Write', paths, [addedLines(asString(input.content) ?? '')], cwd);
    case 'Task':
    case 'Agent':
      return { kind: 'task', text: (asString(input.prompt) ?? asString(input.description) ?? name).trim() };
    case 'ExitPlanMode':
    case 'exit_plan_mode':
      return { kind: 'reply', text: (asString(input.plan) ?? 'Proposed a plan.').trim() };
    case 'AskUserQuestion':
      return { kind: 'reply', text: questionsText(input) || name };
    default:
      return toolCall(name, input);
  }
}

/** A `tool_result` block. `typed` is what the person wrote when refusing. */
export function describeResult(block: JsonObject, tool: string | undefined): CallResult & { typed?: string } {
  const isTask = tool === 'Task' || tool === 'Agent';
  const blocks = textBlocks(block.content).filter((text) => !(isTask && /^(agentId: |<usage>)/.test(text)));
  const text = withoutSpans(blocks.join('\n'), 'system-reminder');
  if (block.is_error !== true) {
    return { outcome: 'ok', text: tool === 'WebSearch' ? before(text, '\nREMINDER: You MUST') : text };
  }
  if (REFUSED_BY_USER.test(text)) return { outcome: 'refused', text: '', typed: reasonIn(text) };
  if (REFUSED_BY_RULE.test(text)) {
    const typed = reasonIn(text);
    return { outcome: 'refused', text: typed ? '' : before(text, ' If you have other tasks'), typed };
  }
  const exitCode = /^Exit code (-?\d{1,10})\b/.exec(text)?.[1];
  return {
    outcome: 'failed',
    text: text.replace(/<\/?tool_use_error>/g, ''),
    exitCode: exitCode === undefined ? undefined : Number(exitCode),
  };
}

/** The person's answers to `AskUserQuestion`. Older versions state them only in the result's text. */
export function answersText(structured: JsonObject, resultText: string): string {
  const answers = Object.entries(asObject(structured.answers)).flatMap(([question, answer]) => [
    asString(answer) ?? asArray(answer).filter(asString).join(', '),
    asString(asObject(asObject(structured.annotations)[question]).notes),
  ]);
  const stated = before(resultText, '. You can now continue').replace(/^[^:"]{1,60}: /, '');
  return answers.filter(Boolean).join('\n') || stated;
}

/** The id that a task's result states in its text. Subagents' files lack the structured result. */
export function statedAgentId(block: JsonObject): string | undefined {
  return /^agentId: ([\w-]+)/m.exec(textBlocks(block.content).at(-1) ?? '')?.[1];
}

/** Whether a task's result only says that its subagent has started. The answer then comes as a notification. */
export function isOnlyLaunch(structured: JsonObject, resultText: string): boolean {
  return structured.status === 'async_launched' || /^(Async agent launched|Spawned success)/.test(resultText);
}

/** The answer of a background subagent, where the parent fetched it with `TaskOutput`. */
export function finishedAgent(text: string): { agentId: string; answer: string } | undefined {
  const [header] = text.split('<output>', 1);
  const agentId = tagContent(header, 'task_id');
  const answer = tagContent(text, 'output');
  const isFinished = tagContent(header, 'task_type') === 'local_agent' && tagContent(header, 'status') === 'completed';
  return isFinished && agentId && answer ? { agentId, answer } : undefined;
}

function replacement(edit: JsonObject): string {
  return diffLines(asString(edit.old_string) ?? '', asString(edit.new_string) ?? '');
}

function reasonIn(refusal: string): string | undefined {
  const opening = REASON_OPENING.exec(refusal);
  if (!opening) return undefined;
  return before(refusal.slice(opening.index + opening[0].length), "\n\nNote: The user's next message").trim();
}

function before(text: string, boilerplate: string): string {
  const at = text.lastIndexOf(boilerplate);
  return at < 0 ? text : text.slice(0, at);
}
