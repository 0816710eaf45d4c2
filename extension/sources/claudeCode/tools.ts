import { asArray, asObject, asString, type JsonObject } from '../../core/json';
import type { CallResult } from '../turns/calls';
import { tagContent, withoutSpans } from '../turns/tags';
import { toolTable, type DescribeCall } from '../turns/toolTable';
import { textBlocks } from '../turns/blocks';

const describeByTable = toolTable({
  shell: 'Bash PowerShell',
  read: 'Read NotebookRead',
  list: 'LS',
  glob: 'Glob',
  edit: 'Edit MultiEdit NotebookEdit',
  write: 'Write',
  task: 'Task Agent',
  question: 'AskUserQuestion',
  plain: 'Monitor SlashCommand Skill',
  bookkeeping: 'TodoWrite TodoRead TaskCreate TaskUpdate TaskGet TaskList ToolSearch EnterPlanMode',
});

const REFUSED_BY_USER = /^(The user doesn't want to |\[Request interrupted by user|User rejected )/;
const REFUSED_BY_RULE =
  /^(Permission (to use|for this) |Claude requested permissions |This (Bash )?command (requires approval|contains multiple operations))/;
const REASON_OPENING = /(reason for the rejection|the user said):/;

export const describeCall: DescribeCall = (name, input, cwd) =>
  name === 'ExitPlanMode' || name === 'exit_plan_mode'
    ? { kind: 'reply', text: (asString(input.plan) ?? 'Proposed a plan.').trim() }
    : describeByTable(name, input, cwd);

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

function reasonIn(refusal: string): string | undefined {
  const opening = REASON_OPENING.exec(refusal);
  if (!opening) return undefined;
  return before(refusal.slice(opening.index + opening[0].length), "\n\nNote: The user's next message").trim();
}

function before(text: string, boilerplate: string): string {
  const at = text.lastIndexOf(boilerplate);
  return at < 0 ? text : text.slice(0, at);
}
