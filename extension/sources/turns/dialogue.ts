import { asInteger, type JsonObject } from '../../core/json';
import type { SessionFacts, TokenUsage, Turn } from '../../core/sessions/session';
import type { BatchBuilder } from '../batchBuilder';
import { settleCall, type CallResult, type TurnBody } from './calls';
import type { DescribeCall } from './toolTable';

/** Makes a session's turns from what was said and called, in order. It is all that a plain format needs. */
export class Dialogue {
  lastKey: string | undefined;
  /** Set after a rewind, for the next turn. */
  after: string | undefined;
  private model: string | undefined;
  private usage: TokenUsage | undefined;
  private readonly openCalls = new Map<unknown, Turn>();

  constructor(
    readonly facts: SessionFacts,
    readonly batch: BatchBuilder,
    private readonly describe: DescribeCall,
    public timeMs: number,
  ) {}

  /** What follows comes from one call to the model. Its tokens go on the next turn. */
  respond(model: string | undefined, usage?: TokenUsage): void {
    this.model = model;
    this.usage = usage ?? this.usage;
  }

  /** In a subagent's session, it is the task. */
  prompt(key: string, text: string | undefined): void {
    this.usage = undefined;
    this.say(this.facts.parentId ? 'task' : 'prompt', key, text);
  }

  say(kind: Turn['kind'], key: string, text: string | undefined): void {
    if (text?.trim()) this.add(key, { kind, text: text.trim(), outcome: kind === 'error' ? 'failed' : undefined });
  }

  compact(key: string, summary?: string): void {
    this.add(`${key}:compaction`, { kind: 'compaction', text: '' });
    this.say('summary', key, summary);
  }

  /** `id` is what its result will name it by. */
  call(key: string, name: string, input: JsonObject, id: unknown = key): void {
    const body = this.describe(name, input, this.facts.cwd);
    if (body) this.openCalls.set(id, this.add(key, { ...body, tool: name }));
  }

  waitingCall(id: unknown): Turn | undefined {
    return this.openCalls.get(id);
  }

  /** The answer to a task is a report, and the answer to a question is a prompt. */
  settle(id: unknown, result: CallResult, subagentId?: string): void {
    const turn = this.openCalls.get(id);
    if (!turn) return;
    this.openCalls.delete(id);
    settleCall(turn, result, this.batch.report);
    if (turn.kind === 'task') turn.subagentId = subagentId;
    this.batch.put(this.facts, turn);
    const text = result.text.trim();
    if (result.outcome !== 'ok' || !text) return;
    if (turn.kind === 'task') this.add(`${turn.key}:answer`, { kind: 'report', text, subagentId });
    else if (/question/i.test(turn.tool ?? '')) this.add(`${turn.key}:answer`, { kind: 'prompt', text });
  }

  retitle(title: string | undefined): void {
    this.facts.title = title ?? this.facts.title;
    if (this.lastKey) this.batch.put(this.facts);
  }

  private add(key: string, body: TurnBody): Turn {
    const turn: Turn = { ...body, key, timeMs: this.timeMs, after: this.after };
    if (body.kind === 'reply' || body.tool) {
      Object.assign(turn, { model: this.model, usage: this.usage });
      this.usage = undefined;
    }
    this.after = undefined;
    this.lastKey = key;
    this.batch.put(this.facts, turn);
    return turn;
  }
}

/** Agents split both counts in their own ways, such as cached and uncached. */
export function usageOf(prompt: unknown[], output: unknown[]): TokenUsage | undefined {
  const [promptTokens, outputTokens] = [prompt, output].map((counts) =>
    counts.reduce<number>((sum, count) => sum + (asInteger(count) ?? 0), 0),
  );
  return promptTokens + outputTokens > 0 ? { promptTokens, outputTokens } : undefined;
}
