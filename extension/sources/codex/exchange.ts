import type { SessionFacts, TokenUsage, Turn } from '../../core/sessions/session';
import { asString, type JsonObject } from '../../core/json';
import { Occurrences } from '../occurrences';
import { settleCall, type CallResult, type TurnBody } from '../turns/calls';
import { contentHash } from '../turns/keys';
import type { Action } from './actions';
import { withoutCiphertext } from './agentMessages';
import { importedCallIn } from './imports';
import { Script } from './script';
import {
  answersIn,
  describeCall,
  describeDelegation,
  describeResult,
  inputOf,
  jsonOf,
  polledProcessOf,
  reportsIn,
  scriptKeyTextOf,
  type AgentReport,
} from './tools';

/** Where an exchange's turns go. */
export interface Sink {
  facts: SessionFacts;
  put: (turn: Turn) => void;
  retract: (key: string) => void;
  report: (message: string) => void;
}

/** Behind a proxy, other vendors' models number their calls from zero. */
const UNIQUE_ID_CHARS = 24;

interface OpenCall {
  name: string;
  input: JsonObject;
  /** Absent for bookkeeping. */
  turn?: Turn;
  /** It only fetches more output of the command in `turn`. */
  isPoll?: boolean;
  script?: Script;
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
  private lastReply: Turn | undefined;
  private readonly scripts: Script[] = [];

  constructor(
    readonly key: string,
    private readonly sink: Sink,
  ) {}

  add(body: TurnBody, timeMs: number, key = this.keyFor(body.kind, body.text)): Turn {
    const turn: Turn = { key, timeMs, ...body };
    this.lastKey = key;
    this.sink.put(turn);
    return turn;
  }

  acceptReply(text: string, timeMs: number, model: string | undefined): void {
    const call = importedCallIn(text);
    const body: TurnBody = call === undefined ? { kind: 'reply', text, model } : { kind: 'tool', text: call };
    this.lastReply = this.add(body, timeMs, this.keyFor('reply', text));
    this.uncounted ??= this.lastReply;
  }

  /** A local compaction has the model write its summary as a message first. */
  acceptCompaction(summary: string | undefined, timeMs: number): void {
    if (summary && this.lastReply?.text === summary && this.lastReply.key === this.lastKey) {
      this.sink.retract(this.lastReply.key);
      this.uncounted = undefined;
    }
    this.add({ kind: 'compaction', text: '' }, timeMs);
    if (summary) this.add({ kind: 'summary', text: summary }, timeMs);
  }

  acceptCall(name: string, item: JsonObject, timeMs: number, model: string | undefined): void {
    const input = inputOf(item);
    const polled = this.runningCommands.get(polledProcessOf(name, input) ?? NaN);
    if (polled) {
      this.openCalls.set(item.call_id, { name, input, turn: polled, isPoll: true });
      return;
    }
    const id = asString(item.call_id) ?? '';
    const scriptText = name === 'exec' ? (asString(input.input) ?? name) : undefined;
    const stated = scriptText === undefined ? describeCall(name, input, this.sink.facts.cwd) : undefined;
    const key =
      id.length >= UNIQUE_ID_CHARS ? id : this.keyFor(id, scriptText ? scriptKeyTextOf(scriptText) : stated?.text);
    const awaited = name === 'wait' ? this.scripts.find(({ cellId }) => cellId && cellId === input.cell_id) : undefined;
    if (scriptText !== undefined || awaited) {
      if (awaited) this.sink.retract(key);
      const script = awaited ?? this.startScript(key, scriptText ?? '', timeMs, model);
      this.openCalls.set(item.call_id, { name, input, script });
      return;
    }
    const { body } = describeDelegation(name, input) ?? { body: stated };
    if (stated && !body) this.sink.retract(key);
    const turn = body && this.add({ ...body, text: withoutCiphertext(body.text), tool: name, model }, timeMs, key);
    this.uncounted ??= turn;
    this.openCalls.set(item.call_id, { name, input, turn });
    this.turnsByCallId.set(item.call_id, turn);
  }

  /** Returns the turn of the call. A result is kept even if its call was lost. */
  acceptResult(callId: unknown, blocks: string[], timeMs: number): Turn | undefined {
    const { name, input, turn, isPoll, script }: OpenCall = this.openCalls.get(callId) ?? {
      name: '',
      input: {},
      turn: this.add({ kind: 'tool', text: 'Tool result' }, timeMs),
    };
    this.openCalls.delete(callId);
    script?.acceptOutput(blocks);
    const output = withoutCiphertext(blocks.join('\n'));
    for (const report of reportsIn(name, input, output)) this.acceptReport(report, timeMs);
    if (!turn) return undefined;

    const { processId, ...result } = describeResult(output);
    if (isPoll && turn.output) result.text = `${turn.output}\n${result.text}`;
    const ending = result.outcome === 'ok' ? this.endings.get(turn) : undefined;
    settleCall(turn, { ...result, ...ending }, this.sink.report);
    if (processId !== undefined) {
      turn.outcome = ending?.outcome;
      this.runningCommands.set(processId, turn);
    }
    if (name === 'spawn_agent') turn.subagentId ??= asString(jsonOf(output).agent_id);
    this.sink.put(turn);
    const answers = name === 'request_user_input' && answersIn(output);
    if (answers) this.add({ kind: 'prompt', text: answers }, timeMs, `${turn.key}:answer`);
    return turn;
  }

  /** Says how a call ended, which its output may not: the model need not wait for a command. Or a script did it. */
  acceptAction(action: Action): void {
    if (!this.turnsByCallId.has(action.id)) {
      (this.scripts.find((script) => script.expects(action)) ?? this.scripts.at(-1))?.accept(action);
      return;
    }
    const turn = this.turnsByCallId.get(action.id);
    const { outcome, exitCode } = action.result;
    if (!turn || turn.outcome || (exitCode === undefined && outcome !== 'failed')) return;
    const ending = { outcome, exitCode };
    this.endings.set(turn, ending);
    this.sink.put(Object.assign(turn, ending));
  }

  acceptSpawn(callId: unknown, subagentId: string): void {
    const turn = this.turnsByCallId.get(callId);
    if (turn?.kind === 'task') this.sink.put(Object.assign(turn, { subagentId }));
  }

  /** Whether the agent has set this goal for itself. */
  hasSetGoal(): boolean {
    return [...this.openCalls.values()].some(
      ({ name, input }) =>
        /_goal$/.test(name) || (name === 'exec' && /\btools\.\w+_goal\(/.test(asString(input.input) ?? '')),
    );
  }

  /** One answer arrives up to three times: as a notice, on waiting for the subagent, and on closing it. */
  acceptReport({ agentId, text, hasFailed }: AgentReport, timeMs: number, subagentId = agentId): void {
    // Newer versions name a subagent by a path, which unrelated sessions share.
    const key = contentHash(agentId.startsWith('/') ? this.key : '', agentId, text);
    if (this.reportKeys.has(key)) return;
    this.reportKeys.add(key);
    this.add({ kind: 'report', text, subagentId, outcome: hasFailed ? 'failed' : 'ok' }, timeMs, key);
  }

  acceptUsage(usage: TokenUsage): void {
    if (!this.uncounted) return;
    this.uncounted.usage = usage;
    this.sink.put(this.uncounted);
    this.uncounted = undefined;
  }

  private startScript(key: string, text: string, timeMs: number, model: string | undefined): Script {
    const { sink, runningCommands } = this;
    const add = (body: TurnBody, ownKey: string): Turn => this.add({ ...body, model }, timeMs, ownKey);
    const script = new Script(key, text, { ...sink, cwd: sink.facts.cwd, add, runningCommands });
    this.scripts.push(script);
    this.uncounted ??= script.firstTurn;
    return script;
  }

  private keyFor(...content: (string | undefined)[]): string {
    return this.occurrences.keyFor(contentHash(this.key, ...content));
  }
}
