import type { SessionFacts, TokenUsage } from '../../core/sessions/session';
import type { ReadTurn as Turn } from '../../core/sessions/transcript';
import type { BatchBuilder } from '../batchBuilder';
import { asInteger, asObject, asObjects, asString, type JsonObject } from '../../core/json';
import { commandCall, readCall, settleCall, type TurnBody } from '../turns/calls';
import { tagContent } from '../turns/tags';
import { hasSubagentTranscript, readPersistedOutput, SOURCE, subagentSessionId } from './layout';
import { answersText, describeCall, describeResult, finishedAgent, isOnlyLaunch, statedAgentId } from './tools';
import { textBlocks } from '../turns/blocks';
import type { UserText } from './userText';

/** A record with the key and time that its turns get. */
export interface Entry {
  record: JsonObject;
  key: string;
  timeMs: number;
}

export interface Origin {
  path: string;
  rootId: string;
  batch: BatchBuilder;
}

interface OpenCall {
  /** Absent for bookkeeping. */
  turn?: Turn;
  agentType?: string;
  description?: string;
}

/** One call to the model, which spans several records. */
interface Response {
  id: string;
  /** The highest seen of each of `USAGE_FIELDS`. */
  counts: number[];
  /** It took several passes, and `counts` are those of the last. */
  hasPasses?: boolean;
  firstTurn?: Turn;
  /** The reply that more text would extend. */
  reply?: Turn;
}

const USAGE_FIELDS = ['input_tokens', 'cache_creation_input_tokens', 'cache_read_input_tokens', 'output_tokens'];

const SILENT_BLOCK = /^(?:text|image|(?:redacted_)?thinking|server_tool_use|\w+_tool_result)$/;

/** Turns the messages of one conversation, a session's or a subagent's, into turns. */
export class Thread {
  /** The key of the latest turn. */
  lastKey: string | undefined;
  private readonly openCalls = new Map<string, OpenCall>();
  /** A result can be written before its call. */
  private readonly earlyResults = new Map<string, { block: JsonObject; entry: Entry; key: string }>();
  private response: Response | undefined;
  private shellEscape: Turn | undefined;

  constructor(
    readonly facts: SessionFacts,
    private readonly origin: Origin,
  ) {}

  /** Whether this assistant record starts a response, with no earlier turn left to complete. */
  startsAfresh({ record, key }: Entry): boolean {
    return (
      this.openCalls.size + this.earlyResults.size === 0 &&
      (asString(asObject(record.message).id) ?? key) !== this.response?.id
    );
  }

  /** Gives up on whatever has not been completed. */
  closeAll(): void {
    this.openCalls.clear();
    this.earlyResults.clear();
    this.response = undefined;
    this.shellEscape = undefined;
  }

  add(body: TurnBody, key: string, timeMs: number): Turn {
    const turn: Turn = { key, timeMs, ...body };
    this.lastKey = key;
    this.put(turn);
    return turn;
  }

  /** Links the open task with these instructions to the subagent that it started inside this file. */
  adopt(instructions: string | undefined, subagentId: string): Partial<SessionFacts> {
    const tasks = [...this.openCalls.values()].filter(({ turn }) => turn?.kind === 'task' && !turn.subagentId);
    const call = tasks.find(({ turn }) => turn?.text === instructions) ?? tasks.at(0);
    if (!call?.turn) return {};
    call.turn.subagentId = subagentId;
    this.put(call.turn);
    return { parentTurnKey: call.turn.key, agentType: call.agentType, title: call.description };
  }

  acceptAssistant(entry: Entry): void {
    const message = asObject(entry.record.message);
    const model = asString(message.model);
    if (entry.record.isApiErrorMessage === true) {
      const text = textBlocks(message.content).join('\n') || 'The request to the model failed.';
      this.add({ kind: 'error', text, outcome: 'failed' }, entry.key, entry.timeMs);
      return;
    }
    if (model === '<synthetic>') return;

    const id = asString(message.id) ?? entry.key;
    if (this.response?.id !== id) this.response = { id, counts: USAGE_FIELDS.map(() => 0) };
    const response = this.response;
    const blocks: JsonObject[] =
      typeof message.content === 'string' ? [{ text: message.content }] : asObjects(message.content);
    let replies = 0;
    for (const block of blocks) {
      const text = asString(block.text)?.trim();
      if (block.type === 'tool_use') {
        const call = this.openCall(block, entry, model);
        response.firstTurn ??= call;
        response.reply = undefined;
      } else if (text && text !== '(no content)') {
        if (response.reply) {
          response.reply.text += `\n\n${text}`;
          this.put(response.reply);
        } else {
          const key = replies++ === 0 ? entry.key : `${entry.key}:${replies}`;
          response.reply = this.add({ kind: 'reply', text, model }, key, entry.timeMs);
          response.firstTurn ??= response.reply;
        }
      } else if (block.type === 'advisor_tool_result') {
        const advice = asString(asObject(block.content).text)?.trim();
        if (!advice) continue;
        const report = this.add({ kind: 'report', text: advice, tool: 'advisor' }, `${entry.key}:advice`, entry.timeMs);
        response.firstTurn ??= report;
      } else if (!SILENT_BLOCK.test(asString(block.type) ?? 'text')) this.origin.batch.noteUnknown(block.type, block);
    }

    countTokens(response, asObject(message.usage));
    if (response.firstTurn) {
      response.firstTurn.usage = usageOf(response.counts);
      this.put(response.firstTurn);
    }
  }

  acceptUserText(content: UserText, { key, timeMs }: Entry, after?: string): void {
    const isSubagent = this.facts.parentId !== undefined;
    switch (content.kind) {
      case 'typed':
      case 'slash-command':
        this.add({ kind: isSubagent ? 'task' : 'prompt', text: content.text, after }, key, timeMs);
        break;
      case 'teammate':
        if (content.text) this.add({ kind: isSubagent ? 'task' : 'report', text: content.text }, key, timeMs);
        break;
      case 'scheduled':
        this.add({ kind: 'task', text: content.text }, key, timeMs);
        break;
      case 'injected':
        this.origin.batch.retract(this.facts, key);
        break;
      case 'shell-input':
        this.shellEscape = this.add(commandCall(content.text), key, timeMs);
        break;
      case 'shell-output': {
        const turn = this.shellEscape ?? this.add({ kind: 'tool', text: 'Shell output' }, key, timeMs);
        this.shellEscape = undefined;
        settleCall(turn, { text: content.text, outcome: 'ok' }, this.origin.batch.report);
        this.put(turn);
        break;
      }
      case 'notification': {
        const outcome = content.hasFailed ? 'failed' : 'ok';
        if (content.agentId) {
          const subagentId = subagentSessionId(this.origin.rootId, content.agentId);
          this.add({ kind: 'report', text: content.result || content.summary, outcome, subagentId }, key, timeMs);
        } else {
          const body: TurnBody = { kind: 'tool', text: content.summary };
          settleCall(body, { text: content.result ?? '', outcome }, this.origin.batch.report);
          this.add(body, key, timeMs);
        }
      }
    }
  }

  acceptResult(block: JsonObject, entry: Entry): void {
    const id = asString(block.tool_use_id) ?? '';
    const structured = asObject(entry.record.toolUseResult);
    const call = this.openCalls.get(id) ?? this.standInForCall(id, block, entry);
    this.openCalls.delete(id);
    const { turn } = call;
    const result = describeResult(block, turn?.tool);
    const isOk = result.outcome === 'ok';
    const typed = isOk && turn?.tool === 'AskUserQuestion' ? answersText(structured, result.text) : result.typed;

    if (turn) {
      if (result.text.startsWith('<persisted-output>')) {
        const preview = tagContent(result.text, 'persisted-output') ?? '';
        const whole = readPersistedOutput(this.origin.path, preview);
        result.text = whole ?? preview;
        if (whole === undefined) turn.isAbridged = true;
      }
      // The person can edit a plan before approving it, and newer versions state it only here.
      if (turn.kind === 'reply') turn.text = asString(structured.plan)?.trim() ?? turn.text;
      const reporter = turn.tool === 'TaskOutput' ? finishedAgent(result.text) : undefined;
      if (reporter) {
        turn.kind = 'report';
        turn.text = reporter.answer;
        turn.subagentId = subagentSessionId(this.origin.rootId, reporter.agentId);
      }
      settleCall(turn, result, this.origin.batch.report);
      this.put(turn);
      if (turn.kind === 'task' && isOk) {
        this.linkSubagent(turn, call, block, entry.record);
        const answer = result.text.trim();
        if (answer && !isOnlyLaunch(structured, answer)) {
          this.add({ kind: 'report', text: answer, subagentId: turn.subagentId }, `${turn.key}:report`, entry.timeMs);
        }
      }
    }
    if (typed) this.add({ kind: 'prompt', text: typed }, `${callKey(id, entry)}:answer`, entry.timeMs);
  }

  private openCall(block: JsonObject, entry: Entry, model: string | undefined): Turn | undefined {
    const id = asString(block.id) ?? '';
    const tool = asString(block.name) ?? 'Tool';
    const input = asObject(block.input);
    const body = describeCall(tool, input, this.facts.cwd);
    const early = this.earlyResults.get(id);
    const turn = body && this.add({ ...body, tool, model }, early?.key ?? callKey(id, entry), entry.timeMs);
    this.openCalls.set(id, {
      turn,
      agentType: asString(input.subagent_type),
      description: asString(input.description),
    });
    if (early) {
      this.earlyResults.delete(id);
      this.acceptResult(early.block, early.entry);
    }
    return turn;
  }

  /** A result is kept even if its call was lost or given up on. A call that comes late takes its place. */
  private standInForCall(id: string, block: JsonObject, entry: Entry): OpenCall {
    const key = `${callKey(id, entry)}:result`;
    this.earlyResults.set(id, { block, entry, key });
    const path = asString(asObject(asObject(entry.record.toolUseResult).file).filePath);
    const body: TurnBody = path ? readCall('Read', path, this.facts.cwd) : { kind: 'tool', text: 'Tool result' };
    return { turn: this.add(body, key, entry.timeMs) };
  }

  private linkSubagent(task: Turn, call: OpenCall, block: JsonObject, record: JsonObject): void {
    const structured = asObject(record.toolUseResult);
    const agentId = asString(structured.agentId) ?? statedAgentId(block);
    if (!agentId || task.subagentId) return;
    // In copied history, the subagent belongs to the session that was forked.
    const originalId = asString(asObject(record.forkedFrom).sessionId);
    task.subagentId = subagentSessionId(originalId ?? this.origin.rootId, agentId);
    if (originalId || !hasSubagentTranscript(this.origin.path, agentId)) return;
    // A subagent's own file may not say what it is or which call started it.
    this.origin.batch.put({
      id: task.subagentId,
      source: SOURCE,
      cwd: this.facts.cwd,
      parentId: this.facts.id,
      parentTurnKey: task.key,
      agentType: asString(structured.agentType) ?? call.agentType,
      title: call.description,
    });
  }

  private put(turn: Turn): void {
    this.origin.batch.put(this.facts, turn);
  }
}

/** Behind a proxy, other vendors' models number their calls from zero in every response. */
function callKey(id: string, entry: Entry): string {
  return id.startsWith('toolu_') || id.length >= 24 ? id : `${entry.key}:${id}`;
}

/** The totals of a response that consulted the advisor add up its passes, each of which was sent the whole context. */
function countTokens(response: Response, usage: JsonObject): void {
  const lastPass = asObjects(usage.iterations).findLast(({ type }) => type === 'message');
  const counts = USAGE_FIELDS.map((field) => asInteger((lastPass ?? usage)[field]) ?? 0);
  if (lastPass) Object.assign(response, { counts, hasPasses: true });
  else if (!response.hasPasses) response.counts = counts.map((count, at) => Math.max(count, response.counts[at]));
}

function usageOf([input, cacheCreation, cacheRead, outputTokens]: number[]): TokenUsage | undefined {
  const promptTokens = input + cacheCreation + cacheRead;
  return promptTokens + outputTokens > 0 ? { promptTokens, outputTokens } : undefined;
}
