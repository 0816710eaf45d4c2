import type { SessionFacts, TokenUsage, Turn } from '../../core/sessions/session';
import type { BatchBuilder } from '../batchBuilder';
import { asInteger, asObject, asObjects, asString, isObject, parseJson, type JsonObject } from '../../core/json';
import { settleCall, type CallResult, type TurnBody } from '../turns/calls';
import type { ToolSet } from './toolSet';

const HOOK_GUIDANCE = /\s{0,4}(?:Tool "[^"\n]{1,200}" \w+\. )?Additional guidance from \w+ hooks:\n/;

/** An event, with the key, time and model that its turns get. */
export interface LoggedEvent {
  data: JsonObject;
  key: string;
  timeMs: number;
  model?: string;
}

/** Turns the events of one session or subagent, from one prompt up to the next, into turns. */
export class Conversation {
  /** By id. Bookkeeping has no turn. */
  readonly calls = new Map<unknown, Turn | undefined>();
  /** The reply that more prose would extend. */
  private reply: Turn | undefined;
  /** The turn that carries the usage of the latest call to the model. */
  private counted: Turn | undefined;
  /** By the id of the call to the model: its usage or its turn, whichever was logged first. */
  private readonly usages = new Map<unknown, TokenUsage>();
  private readonly firstTurns = new Map<unknown, Turn>();

  constructor(
    readonly facts: SessionFacts,
    private readonly batch: BatchBuilder,
    private readonly tools: ToolSet,
  ) {}

  add(body: TurnBody, { key, timeMs }: LoggedEvent, suffix = ''): Turn {
    const turn: Turn = { key: key + suffix, timeMs, ...body };
    this.reply = undefined;
    this.put(turn);
    return turn;
  }

  put(turn: Turn): void {
    this.batch.put(this.facts, turn);
  }

  acceptMessage(event: LoggedEvent): void {
    const text = asString(event.data.content)?.trim();
    const outputTokens = asInteger(event.data.outputTokens);
    let first: Turn | undefined;
    // Prose joins up as it does in the editor's own file, unless that would lose a count.
    if (text && this.reply && !outputTokens) {
      this.reply.text += `\n\n${text}`;
      first = this.reply;
    } else if (text) first = this.reply = this.add({ kind: 'reply', text, model: event.model }, event);
    asObjects(event.data.toolRequests).forEach((request, index) => {
      const call = this.acceptCall(request, event, `:${index}`);
      first ??= call;
    });
    if (!first) return;
    const { apiCallId } = event.data;
    if (apiCallId) this.firstTurns.set(apiCallId, first);
    first.usage = this.usages.get(apiCallId) ?? (outputTokens ? { promptTokens: 0, outputTokens } : first.usage);
    this.counted = first;
    this.put(first);
  }

  acceptUsage({ apiCallId, inputTokens, outputTokens }: JsonObject): void {
    const usage = { promptTokens: asInteger(inputTokens) ?? 0, outputTokens: asInteger(outputTokens) ?? 0 };
    if (!apiCallId || !usage.promptTokens) return;
    this.usages.set(apiCallId, usage);
    const turn = this.firstTurns.get(apiCallId);
    if (turn) this.put(Object.assign(turn, { usage }));
  }

  /** A call is logged when the model requests it, and again when it starts. */
  acceptCall(call: JsonObject, event: LoggedEvent, suffix = ''): Turn | undefined {
    const isRequest = call !== event.data;
    if (!isRequest && this.calls.has(call.toolCallId)) return undefined;
    const tool = asString(call.name) ?? asString(call.toolName) ?? 'tool';
    const parsed = typeof call.arguments === 'string' ? (parseJson(call.arguments) ?? call.arguments) : call.arguments;
    const input = isObject(parsed) ? parsed : asString(parsed) ? { input: parsed } : {};
    const body = this.tools.describeCall(tool, input, this.facts.cwd);
    const turn = body && this.add({ ...body, tool, model: event.model }, event, suffix);
    this.calls.set(call.toolCallId, turn);
    return turn;
  }

  /** A result is kept even if its call was lost. */
  acceptResult(event: LoggedEvent): void {
    const result = this.resultOf(event.data);
    const { toolCallId } = event.data;
    const isLost = !this.calls.has(toolCallId) && result.text !== '';
    const turn = isLost
      ? this.add({ kind: 'tool', text: 'Tool result', tool: 'unknown' }, event)
      : this.calls.get(toolCallId);
    if (!turn) return;
    settleCall(turn, result, this.batch.report);
    this.put(turn);
    const text = result.outcome === 'ok' && result.text.trim();
    if (!text) return;
    if (turn.tool === 'ask_user') {
      this.add({ kind: 'prompt', text: text.replace(/^User (selected|responded): /, '') }, event, ':answer');
    } else if (turn.kind === 'task' && !text.startsWith('Agent started in background')) {
      this.add({ kind: 'report', text, subagentId: turn.subagentId }, event, ':report');
    }
  }

  /** Older versions state how full the context is only when the session ends. */
  acceptContextSize(promptTokens: number | undefined): void {
    if (!this.counted || !promptTokens || this.usages.size > 0) return;
    this.counted.usage = { promptTokens, outputTokens: this.counted.usage?.outputTokens ?? 0 };
    this.put(this.counted);
  }

  private resultOf({ success, result, error, shellExecution }: JsonObject): CallResult {
    const [content] = (asString(asObject(result).content) ?? '').split(HOOK_GUIDANCE, 1);
    const exitCode = asInteger(asObject(shellExecution).exitCode);
    if (success !== false) {
      const described = this.tools.describeResult(content);
      return exitCode === undefined ? described : { ...described, exitCode, outcome: exitCode ? 'failed' : 'ok' };
    }
    const { code, message } = asObject(error);
    const outcome = code === 'rejected' || code === 'denied' ? 'refused' : 'failed';
    const [text] = (asString(message) ?? asString(error) ?? content).split(HOOK_GUIDANCE, 1);
    return { outcome, text, exitCode };
  }
}
