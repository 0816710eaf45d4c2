import { asInteger, asObject, asString, isObject, parseJson, type JsonObject } from '../../core/json';
import { splitKey, type Turn } from '../../core/sessions/session';
import { settleCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { isOwnTool } from '../turns/ownCalls';
import { scriptedCallsIn, type ScriptedCall } from '../turns/scriptedCalls';
import type { Action } from './actions';
import { withoutCiphertext } from './agentMessages';
import { describeCall, describeResult, polledProcessOf } from './tools';

/** What a script needs of its exchange. */
interface ScriptHost {
  cwd: string | undefined;
  add(body: TurnBody, key: string): Turn;
  put(turn: Turn): void;
  retract(key: string): void;
  report: (message: string) => void;
  /** By the number that later calls fetch their output with. */
  runningCommands: Map<number | undefined, Turn>;
}

interface Step {
  turn: Turn;
  /** The script's text does not tell what the call does, so the turn holds that text for now. */
  isVague?: boolean;
  /** Codex has recorded what happened. */
  isRecorded?: boolean;
  /** The turn is an earlier command's, and the call only fetches more of its output. */
  isPoll?: boolean;
}

/**
 * JavaScript that calls tools, as a turn for each call. Its text tells what it means to do, Codex's records what it did,
 * and its output is whatever it printed. A fork copies the text and the output, but not the records.
 */
export class Script {
  /** Set while it runs on after its first output. A `wait` call with this id fetches the rest. */
  cellId: string | undefined;
  private readonly steps: Step[] = [];
  private readonly callsRetrace: boolean;
  private keysGiven = 0;

  constructor(
    private readonly key: string,
    text: string,
    private readonly host: ScriptHost,
  ) {
    const calls = scriptedCallsIn(text);
    const ownTool = Array.from(text.matchAll(/\btools\.(\w+)/g), ([, name]) => name).find(isOwnTool);
    this.callsRetrace = ownTool !== undefined;
    for (const call of calls ?? []) this.plan(call, text);
    const looksUpTools = calls?.length === 0 && text.includes('ALL_TOOLS');
    if (!calls?.length && !looksUpTools) this.addVague(text);
    if (this.keysGiven === 0) host.retract(key);
  }

  get firstTurn(): Turn | undefined {
    return this.steps.find(({ isPoll }) => !isPoll)?.turn;
  }

  expects({ body }: Action): boolean {
    return this.steps.some(({ turn, isRecorded, isPoll }) => !isRecorded && !isPoll && turn.text === body.text);
  }

  accept({ body, result }: Action): void {
    const open = this.steps.filter(({ isRecorded, isPoll }) => !isRecorded && !isPoll);
    const step =
      open.find(({ turn }) => turn.text === body.text) ??
      open.find(({ turn, isVague }) => isVague || (turn.kind === 'edit' && body.kind === 'edit')) ??
      this.add(body);
    Object.assign(step.turn, { output: undefined, files: undefined }, body);
    Object.assign(step, { isRecorded: true, isVague: false });
    this.settle(step.turn, result);
  }

  acceptOutput(blocks: string[]): void {
    const output = blocks.join('\n');
    this.cellId = /^Script running with cell ID (\S+)/.exec(output)?.[1];
    if (this.cellId) return;
    const whole = describeResult(output);
    const open = this.steps.filter(({ isRecorded }) => !isRecorded);
    const commands = open.filter(({ turn }) => turn.kind === 'command');
    const printed = whole.text.split('\n').flatMap((line) => commandResultOf(line) ?? []);
    const results = printed.length > 0 ? printed : [commandResultOf(whole.text) ?? []].flat();
    const isPaired = results.length === commands.length;
    // A script stops at the call that fails, and what it printed cannot be told apart.
    const receiver =
      whole.outcome === 'ok' ? (commands.at(-1) ?? open.at(-1)) : open.at(isPaired && results.length > 0 ? -1 : 0);
    const hasRecords = open.length < this.steps.length;
    for (const step of open) {
      const own = isPaired ? results[commands.indexOf(step)] : undefined;
      if (own) this.acceptPrinted(step, own);
      else if (step === receiver)
        this.acceptPrinted(
          step,
          this.callsRetrace || (hasRecords && whole.outcome === 'ok') ? { ...whole, text: '' } : whole,
        );
      else if (whole.outcome === 'ok' && !step.isPoll) this.settle(step.turn, { text: '', outcome: 'ok' });
    }
  }

  private acceptPrinted({ turn, isPoll }: Step, { processId, ...result }: CallResult & { processId?: number }): void {
    if (isPoll && turn.exitCode !== undefined) return;
    if (isPoll && turn.output) result.text = `${turn.output}\n${result.text}`;
    if (processId !== undefined) this.host.runningCommands.set(processId, turn);
    this.settle(turn, result, processId !== undefined);
  }

  private settle(turn: Turn, result: CallResult, isRunning = false): void {
    settleCall(turn, { ...result, text: withoutCiphertext(result.text) }, this.host.report);
    if (isRunning) turn.outcome = undefined;
    this.host.put(turn);
  }

  private plan({ name, argument }: ScriptedCall, text: string): void {
    const input: JsonObject = isObject(argument) ? argument : { input: argument };
    const polled = this.host.runningCommands.get(polledProcessOf(name, input) ?? NaN);
    if (polled) return void this.steps.push({ turn: polled, isPoll: true });
    const isStated = name === 'exec_command' ? asString(input.cmd) : name && argument !== undefined;
    if (!isStated && !isOwnTool(name)) return this.addVague(text);
    const body = describeCall(name, input, this.host.cwd);
    if (body) this.add({ ...body, text: withoutCiphertext(body.text), tool: name });
  }

  private addVague(text: string): void {
    if (this.steps.some(({ isVague }) => isVague)) return;
    const body: TurnBody = this.callsRetrace
      ? { kind: 'tool', text: 'exec' }
      : toolCall('exec', { script: withoutCiphertext(text) });
    this.add({ ...body, tool: 'exec' }).isVague = true;
  }

  private add(body: TurnBody): Step {
    const key = this.keysGiven++ === 0 ? this.key : splitKey(this.key, this.keysGiven);
    const step = { turn: this.host.add(body, key) };
    this.steps.push(step);
    return step;
  }
}

/** What `exec_command` returns, where a script printed it as JSON. */
function commandResultOf(text: string): (CallResult & { processId?: number }) | undefined {
  const { output, exit_code: code, session_id: id } = asObject(text.startsWith('{') ? parseJson(text) : undefined);
  const [exitCode, processId] = [asInteger(code), asInteger(id)];
  if (typeof output !== 'string' || (exitCode ?? processId) === undefined) return undefined;
  return {
    text: output,
    outcome: exitCode ? 'failed' : 'ok',
    exitCode,
    processId: exitCode === undefined ? processId : undefined,
  };
}
