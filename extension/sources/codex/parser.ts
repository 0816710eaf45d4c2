import type { SessionFacts } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asInteger, asObject, asString, asTimeMs, type JsonObject } from '../../core/json';
import { commandCall, settleCall } from '../turns/calls';
import { contentHash } from '../turns/keys';
import { Exchange } from './exchange';
import { idInName, rootOfForks, SOURCE, timeInId, titleOf } from './layout';
import { describeResult, nameOf } from './tools';
import { textBlocks, userContent } from './userText';

const STATE_VERSION = 1;
const MAX_ROLLBACK_PROMPTS = 16;
const SPAWN_NOTICE = 'You are the newly spawned agent.';

/** All that carries over from one prompt to the next. */
interface State {
  version: number;
  /** Without the title, which is text. */
  facts: SessionFacts;
  timeMs: number;
  model?: string;
  totalTokens?: number;
  /** Hashes the root of the fork family and each prompt since, so a fork repeats its parent's keys. */
  promptKey?: string;
  lastKey?: string;
  /** For each recent prompt, the key of the turn before it. */
  keysBeforePrompts: string[];
  rolledBackTo?: string;
  /** Set while a fork repeats its parent's history. */
  replay?: { endOrdinal?: number };
}

export class CodexParser implements LogParser {
  private readonly state: State;
  private readonly facts: SessionFacts;
  private hasHeader: boolean;
  /** A fork repeats its ancestors' headers after its own, so the last is the nearest to the root. */
  private oldestHeader: JsonObject = {};
  private current: Exchange | undefined;

  constructor(
    private readonly file: TranscriptFile,
    private readonly context: LogContext,
  ) {
    this.hasHeader = context.savedState !== undefined;
    if (this.hasHeader && asObject(context.savedState).version !== STATE_VERSION) throw new NeedsWholeFile();
    this.state = (structuredClone(context.savedState) as State | undefined) ?? {
      version: STATE_VERSION,
      facts: { id: idInName(file.path) ?? `rollout-${contentHash(file.path)}`, source: SOURCE },
      timeMs: Math.floor(file.mtimeMs),
      keysBeforePrompts: [],
    };
    this.facts = { ...this.state.facts, title: titleOf(file.path, this.state.facts.id) };
  }

  accept(record: JsonObject): void {
    const { state } = this;
    state.timeMs = asTimeMs(record.timestamp) ?? state.timeMs;
    if ((asInteger(record.ordinal) ?? -1) >= (state.replay?.endOrdinal ?? Infinity)) state.replay = undefined;
    const payload = asObject(record.payload);
    switch (record.type) {
      case 'session_meta':
        return this.acceptHeader(payload);
      case undefined:
        if (asString(record.id)) this.acceptHeader(record);
        return;
      case 'turn_context':
        state.model = asString(payload.model) ?? state.model;
        this.facts.cwd ??= asString(payload.cwd);
        return;
      case 'event_msg':
        return this.acceptEvent(payload);
      case 'compacted': {
        this.exchange.add({ kind: 'compaction', text: '' }, state.timeMs);
        const summary = asString(payload.message)
          ?.replace(/^Another language model started[^\n]*\n/, '')
          .trim();
        if (summary) this.exchange.add({ kind: 'summary', text: summary }, state.timeMs);
        return;
      }
      default:
        // The old shape has the items without an envelope.
        this.acceptItem(record.type === 'response_item' ? payload : record);
    }
  }

  private get exchange(): Exchange {
    return (this.current ??= new Exchange(this.state.promptKey ?? this.familyKey(), this.facts, this.context.batch));
  }

  private familyKey(): string {
    const { id, forked_from_id: forkedFromId, history_base: base } = this.oldestHeader;
    const ownId = asString(id) ?? this.facts.id;
    // Such a file points to the earlier history and does not repeat it.
    if (base) return contentHash(ownId, JSON.stringify(base));
    const parentId = asString(forkedFromId);
    return contentHash(parentId ? rootOfForks(this.file.path, parentId) : ownId);
  }

  private acceptHeader(header: JsonObject): void {
    if (!this.hasHeader || header.id !== this.facts.id) this.oldestHeader = header;
    if (this.hasHeader || this.current) return;
    this.hasHeader = true;
    const { facts } = this;
    const { subagent } = asObject(header.source);
    const spawn = asObject(asObject(subagent).thread_spawn);
    facts.id = asString(header.id) ?? facts.id;
    facts.title = titleOf(this.file.path, facts.id);
    facts.cwd = asString(header.cwd);
    facts.branch = asString(asObject(header.git).branch);
    facts.parentId = asString(spawn.parent_thread_id) ?? asString(header.parent_thread_id);
    if (subagent || facts.parentId) {
      const role = spawn.agent_role ?? header.agent_role ?? asObject(subagent).other ?? subagent;
      facts.agentType = asString(role) ?? 'subagent';
    }
    facts.forkedFrom = asString(header.forked_from_id);
    if (facts.forkedFrom && !header.history_base) {
      this.state.replay = { endOrdinal: asInteger(header.subagent_history_start_ordinal) };
    }
  }

  private acceptEvent(event: JsonObject): void {
    const { state } = this;
    const info = asObject(event.info);
    const windowTokens = asInteger(info.model_context_window ?? event.model_context_window);
    if (windowTokens) {
      this.facts.windowTokens = windowTokens;
      if (this.current) this.context.batch.put(this.facts);
    }
    switch (event.type) {
      case 'token_count':
        return this.acceptTokenCount(info);
      case 'exec_command_end':
      case 'patch_apply_end':
        return this.current?.acceptEnding(event);
      case 'task_started':
        // A replay has fresh timestamps, but the ids of its turns keep their times.
        if ((timeInId(event.turn_id) ?? 0) >= (timeInId(this.facts.id) ?? Infinity)) state.replay = undefined;
        return;
      case 'thread_rolled_back': {
        const count = asInteger(event.num_turns) ?? 0;
        if (count <= 0) return;
        const undone = state.keysBeforePrompts.splice(-count);
        state.rolledBackTo = undone.length === count ? asString(undone[0]) : undefined;
        return;
      }
      case 'error': {
        const text = asString(event.message);
        if (text) this.exchange.add({ kind: 'error', text, outcome: 'failed' }, state.timeMs);
      }
    }
  }

  private acceptTokenCount(info: JsonObject): void {
    const totalTokens = asInteger(asObject(info.total_token_usage).total_tokens);
    if (totalTokens === undefined || totalTokens === this.state.totalTokens) return;
    this.state.totalTokens = totalTokens;
    const last = asObject(info.last_token_usage);
    const promptTokens = asInteger(last.input_tokens);
    if (promptTokens) this.current?.acceptUsage({ promptTokens, outputTokens: asInteger(last.output_tokens) ?? 0 });
  }

  private acceptItem(item: JsonObject): void {
    const { timeMs, model } = this.state;
    switch (item.type) {
      case 'message': {
        if (item.role === 'user') return this.acceptUser(item);
        const text = item.role === 'assistant' && textBlocks(item.content).join('\n\n').trim();
        if (text) this.exchange.acceptReply(text, timeMs, model);
        return;
      }
      case 'function_call':
      case 'custom_tool_call':
        return this.exchange.acceptCall(nameOf(item), item, timeMs, model);
      case 'local_shell_call':
      case 'web_search_call':
        return this.exchange.acceptCall(item.type.replace(/_call$/, ''), item, timeMs, model);
      case 'function_call_output':
      case 'custom_tool_call_output': {
        const output = textBlocks(asObject(item.output).content ?? item.output).join('\n');
        const turn = this.exchange.acceptResult(item.call_id, output, timeMs);
        if (this.state.replay && turn?.kind === 'task' && output.startsWith(SPAWN_NOTICE)) {
          this.facts.parentTurnKey = turn.key;
        }
      }
    }
  }

  private acceptUser(item: JsonObject): void {
    const { typed, cwd, shellEscapes, reports } = userContent(item.content);
    const { timeMs } = this.state;
    this.facts.cwd ??= cwd;
    if (typed) this.acceptPrompt(typed);
    for (const report of reports) this.exchange.acceptReport(report, timeMs);
    for (const { command, result } of shellEscapes) {
      const body = commandCall(command);
      settleCall(body, describeResult(result), this.context.batch.report);
      this.exchange.add(body, timeMs);
    }
  }

  private acceptPrompt(text: string): void {
    const { state, facts } = this;
    state.promptKey = this.exchange.key;
    state.lastKey = this.exchange.lastKey ?? state.lastKey;
    this.context.checkpoint(structuredClone({ ...state, facts: { ...facts, title: undefined } }));

    const after = state.rolledBackTo;
    state.rolledBackTo = undefined;
    state.keysBeforePrompts = [...state.keysBeforePrompts, after ?? state.lastKey ?? ''].slice(-MAX_ROLLBACK_PROMPTS);
    const key = contentHash(state.promptKey, text);
    const isTask = facts.agentType !== undefined && (!state.replay || facts.parentTurnKey !== undefined);
    this.current = new Exchange(key, facts, this.context.batch);
    this.current.add({ kind: isTask ? 'task' : 'prompt', text, after }, state.timeMs, key);
  }
}
