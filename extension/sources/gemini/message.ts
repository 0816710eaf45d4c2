import type { SessionFacts } from '../../core/sessions/session';
import { asObject, asObjects, asString, type JsonObject } from '../../core/json';
import { textBlocks } from '../turns/blocks';
import { settleCall, type TurnBody } from '../turns/calls';
import { usageOf } from '../turns/dialogue';
import { contentHash } from '../turns/keys';
import { tagContent, withoutSpans } from '../turns/tags';
import { answersText, describeCall, reportIn, resultOf } from './tools';

/** One turn of a message. */
export interface Step {
  /** Follows the message's id in the turn's key. */
  suffix: string;
  /** The same for a copy of the turn in another message. */
  content: string;
  body: TurnBody;
}

const INJECTED =
  /^\s*(<session_context>|<hook_context>|This is the Gemini CLI\. We are setting up|System: Please continue\.$)/;
const ACKNOWLEDGEMENT = /^Got it\. Thanks for the (additional )?context!$/;
const INLINED_FILES = '--- Content from referenced files ---';

export function messageSteps(message: JsonObject, session: SessionFacts, report: (message: string) => void): Step[] {
  if (message.type === 'user') return userSteps(message, session);
  const text = textParts(message.content).join('').trim();
  if (message.type === 'error') return text ? [proseStep({ kind: 'error', text, outcome: 'failed' })] : [];
  if (message.type !== 'gemini') return [];

  const model = asString(message.model);
  const { input, output, thoughts } = asObject(message.tokens);
  const steps = asObjects(message.toolCalls).flatMap((call, index) => callSteps(call, index, model, session, report));
  if (text && !ACKNOWLEDGEMENT.test(text)) steps.unshift(proseStep({ kind: 'reply', text, model }));
  if (steps.length > 0) steps[0].body.usage = usageOf([input], [output, thoughts]);
  return steps;
}

function userSteps(message: JsonObject, session: SessionFacts): Step[] {
  const sent = typedText(message.content);
  const isSnapshot = /^(```\w*\s*)?<(scratchpad|state_snapshot)>/.test(sent);
  if (isSnapshot) {
    const summary = proseStep({
      kind: 'summary',
      text: tagContent(withoutSpans(sent, 'scratchpad'), 'state_snapshot') ?? sent,
    });
    const body: TurnBody = { kind: 'compaction', text: '' };
    return [{ suffix: ':compaction', content: `${summary.content}:compaction`, body }, summary];
  }
  const text = typedText(message.displayContent) || sent;
  if (text === '') return [];
  // A copy holds only what the model was sent.
  const step = proseStep({ kind: session.parentId ? 'task' : 'prompt', text: sent });
  step.body.text = text;
  return [step];
}

function callSteps(
  call: JsonObject,
  index: number,
  model: string | undefined,
  session: SessionFacts,
  report: (message: string) => void,
): Step[] {
  const described = describeCall(call, session.cwd);
  if (!described) return [];
  const body: TurnBody = { ...described, tool: asString(call.name), model };
  const suffix = `:${asString(call.id) ?? index}`;
  const content = contentHash(suffix, body.text);
  const steps = [{ suffix, content, body }];
  const result = resultOf(call);
  const agentId = asString(call.agentId);
  if (agentId && body.kind === 'task') body.subagentId = `${session.id}/${agentId}`;
  if (!result) return steps;
  settleCall(body, result, report);
  if (result.outcome !== 'ok') return steps;

  const answer: TurnBody =
    body.kind === 'task'
      ? { kind: 'report', text: reportIn(result.text), subagentId: body.subagentId }
      : { kind: 'prompt', text: call.name === 'ask_user' ? answersText(result.text) : '' };
  if (answer.text) steps.push({ suffix: `${suffix}:answer`, content: `${content}:answer`, body: answer });
  return steps;
}

function proseStep(body: TurnBody): Step {
  return { suffix: '', content: contentHash(body.kind, body.text), body };
}

function typedText(content: unknown): string {
  const parts = textParts(content).map((part) => ['hook_context', 'loaded_context'].reduce(withoutSpans, part));
  const [typed] = parts
    .filter((part) => !INJECTED.test(part))
    .join('')
    .split(INLINED_FILES, 1);
  return typed.trim();
}

/** Content is a string, a part or a list of either. */
function textParts(content: unknown): string[] {
  return textBlocks([content].flat());
}
