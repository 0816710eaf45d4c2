import { asInteger, asObject, asString, asTimeMs, isObject, type JsonObject } from '../../core/json';
import { jsonIn } from '../sqlite/foreignDatabase';
import type { CallResult } from '../turns/calls';
import { usageOf, type Dialogue } from '../turns/dialogue';

const [USER, AGENT] = [1, 2];

export interface Bubble {
  id: string;
  fields: JsonObject;
  /** For an edit: the whole file. */
  before?: string;
  after?: string;
}

export function isPrompt({ fields }: Bubble): boolean {
  return fields.type === USER && fields.isSimulatedMsg !== true;
}

export function acceptBubble(bubble: Bubble, dialogue: Dialogue): void {
  const { id: key, fields } = bubble;
  dialogue.timeMs = asTimeMs(fields.createdAt ?? asObject(fields.timingInfo).clientRpcSendTime) ?? dialogue.timeMs;
  const summary = asString(asObject(fields.conversationSummary).summary);
  if (isPrompt(bubble)) return dialogue.prompt(key, asString(fields.text));
  if (fields.type !== AGENT) return fields.type === USER ? undefined : dialogue.batch.noteUnknown('bubble', fields);

  const { inputTokens, outputTokens } = asObject(fields.tokenCount);
  dialogue.respond(asString(asObject(fields.modelInfo).modelName), usageOf([inputTokens], [outputTokens]));
  if (fields.isThought !== true) dialogue.say('reply', key, asString(fields.text));
  if (asString(asObject(fields.toolFormerData).name)) acceptCall(bubble, dialogue);
  dialogue.say('error', `${key}:error`, asString(asObject(fields.errorDetails).message));
  if (summary) dialogue.compact(`${key}:summary`, summary);
}

function acceptCall({ id, fields, before, after }: Bubble, dialogue: Dialogue): void {
  const call = asObject(fields.toolFormerData);
  const key = `${id}:call`;
  const isPatch = asString(call.rawArgs)?.startsWith('*** Begin Patch');
  const changes = after === undefined ? {} : { old_string: before, new_string: after };
  // `params` has what Cursor made of the arguments, and much else.
  const stated = isPatch ? { input: call.rawArgs } : objectIn(call.rawArgs);
  const input = Object.keys(stated).length > 0 ? stated : objectIn(call.params);
  const name = String(call.name);
  dialogue.call(
    key,
    name,
    name.startsWith('edit_file') ? { code_edit: input.streamingContent, ...input, ...changes } : input,
  );
  const result = resultOf(call);
  const subagent = asString(asObject(call.additionalData).subagentComposerId ?? objectIn(call.result).agentId);
  if (result) dialogue.settle(key, result, subagent && `${dialogue.facts.id}/${subagent}`);
}

/** A command that failed or was refused still has the status `completed`. */
function resultOf({ status, result, error, additionalData, userDecision }: JsonObject): CallResult | undefined {
  const fields = objectIn(result);
  const marks = [status, asObject(additionalData).status, userDecision];
  if (fields.rejected === true || marks.includes('rejected') || status === 'cancelled')
    return { text: '', outcome: 'refused' };
  if (status !== 'completed' && status !== 'error') return undefined;
  const exitCode = asInteger(fields.exitCodeV2 ?? fields.exitCode);
  const { modelVisibleErrorMessage, clientVisibleErrorMessage } = objectIn(error);
  const plain = [fields.output, modelVisibleErrorMessage, clientVisibleErrorMessage, fields.result].find(asString);
  // Of a command that printed nothing, or of a task, the rest is bookkeeping.
  const isSilent = exitCode !== undefined || 'rejected' in fields || 'agentId' in fields;
  const text = asString(plain) ?? (isSilent ? undefined : asString(result)) ?? '';
  return { text, exitCode, outcome: exitCode || marks.includes('error') ? 'failed' : 'ok' };
}

function objectIn(value: unknown): JsonObject {
  return isObject(value) ? value : jsonIn(value);
}
