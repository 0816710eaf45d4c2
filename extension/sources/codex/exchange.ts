import type { SessionFacts, TokenUsage, Turn } from '../../core/sessions/session';
import type { BatchBuilder } from '../batchBuilder';
import { asInteger, asString, type JsonObject } from '../../core/json';
import { Occurrences } from '../occurrences';
import { settleCall, type CallResult, type TurnBody } from '../turns/calls';
import { contentHash } from '../turns/keys';
import { answersIn, describeCall, describeResult, inputOf, jsonOf, reportsIn, type AgentReport } from './tools';

/** Behind a proxy, other vendors' models number their calls from zero. */
const UNIQUE_ID_CHARS = 24;

interface OpenCall {
  name: string;
  input: JsonObject;
  /** Absent for bookkeeping. */
  turn?: Turn;
  /** It only fetches more output of the command in `turn`. */
  isPoll?: boolean;
}

/** The turns from one prompt up to the next. Their keys depend on nothing earlier than the prompt's key. */
export class Exchange {
  lastKey: string | undefined;
  private readonly occurrences = new Occurrences();
  private readonly openCalls = new Map<unknown, OpenCall>();
  private readonly runningCommands = new Map<number | undefined, Turn>();
  private readonly turnsByCallId = new Map<unknown, Turn | undefined>();
  private readonly endings = new Map<Turn, Pick<CallResult, 'outcome' | 'exitCode'>>();
  private readonly reportKeys = new Set<string>();
  /** The first turn since the last token count, which the next one belongs to. */
  private uncounted: Turn | undefined;

  constructor(
    readonly key: string,
    private readonly facts: SessionFacts,
    private readonly batch: BatchBuilder,
  ) {}

  add(body: TurnBody, timeMs: number, key = this.keyFor(body.kind, body.text)): Turn {
    const turn: Turn = { key, timeMs, ...body };
    this.lastKey = key;
    this.batch.put(this.facts, turn);
    return turn;
  }

  acceptReply(text: string, timeMs: number, model: string | undefined): void {
    const turn = this.add({ kind: 'reply', text, model }, timeMs);
    this.uncounted ??= turn;
  }

  acceptCall(name: string, item: JsonObject, timeMs: number, model: string | undefined): void {
    const input = inputOf(item);
    const isPoll = name === 'write_stdin' && !asString(input.chars);
    const polled = isPoll ? this.runningCommands.get(asInteger(input.session_id)) : undefined;
    if (polled) {
      this.openCalls.set(item.call_id, { name, input, turn: polled, isPoll });
      return;
    }
    const body = describeCall(name, input, this.facts.cwd);
    const id = asString(item.call_id) ?? '';
    const key = id.length >= UNIQUE_ID_CHARS ? id : this.keyFor(id, body?.text);
    const turn = body && this.add({ ...body, tool: name, model }, timeMs, key);
    this.uncounted ??= turn;
    this.openCalls.set(item.call_id, { name, input, turn });
    this.turnsByCallId.set(item.call_id, turn);
  }

  /** Returns the turn of the call. A result is kept even if its call was lost. */
  acceptResult(callId: unknown, output: string, timeMs: number): Turn | undefined {
    const { name, input, turn, isPoll }: OpenCall = this.openCalls.get(callId) ?? {
      name: '',
      input: {},
      turn: this.add({ kind: 'tool', text: 'Tool result' }, timeMs),
    };
    this.openCalls.delete(callId);
    for (const report of reportsIn(name, input, output)) this.acceptReport(report, timeMs);
    if (!turn) return undefined;

    const { processId, ...result } = describeResult(output);
    if (isPoll && turn.output) result.text = `${turn.output}\n${result.text}`;
    const ending = result.outcome === 'ok' ? this.endings.get(turn) : undefined;
    settleCall(turn, { ...result, ...ending }, this.batch.report);
    if (processId !== undefined) {
      turn.outcome = ending?.outcome;
      this.runningCommands.set(processId, turn);
    }
    if (name === 'spawn_agent') turn.subagentId = asString(jsonOf(output).agent_id);
    this.batch.put(this.facts, turn);
    const answers = name === 'request_user_input' && answersIn(output);
    if (answers) this.add({ kind: 'prompt', text: answers }, timeMs, `${turn.key}:answer`);
    return turn;
  }

  /** An event that says how a call ended, which its output may not: the model need not wait for a command. */
  acceptEnding({ call_id: callId, exit_code: code, success }: JsonObject): void {
    const turn = this.turnsByCallId.get(callId);
    const exitCode = asInteger(code);
    if (!turn || turn.outcome || (exitCode === undefined && success !== false)) return;
    const ending = { outcome: exitCode === 0 ? 'ok' : 'failed', exitCode } as const;
    this.endings.set(turn, ending);
    this.batch.put(this.facts, Object.assign(turn, ending));
  }

  /** One answer arrives up to three times: as a notice, on waiting for the subagent, and on closing it. */
  acceptReport({ agentId, text, hasFailed }: AgentReport, timeMs: number): void {
    // Newer versions name a subagent by a path, which unrelated sessions share.
    const key = contentHash(agentId.startsWith('/') ? this.key : '', agentId, text);
    if (this.reportKeys.has(key)) return;
    this.reportKeys.add(key);
    this.add({ kind: 'report', text, subagentId: agentId, outcome: hasFailed ? 'failed' : 'ok' }, timeMs, key);
  }

  acceptUsage(usage: TokenUsage): void {
    if (!this.uncounted) return;
    this.uncounted.usage = usage;
    this.batch.put(this.facts, this.uncounted);
    this.uncounted = undefined;
  }

  private keyFor(...content: (string | undefined)[]): string {
    return this.occurrences.keyFor(contentHash(this.key, ...content));
  }
}
