import type { SessionFacts } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asInteger, asObject, asString, asTimeMs, type JsonObject } from '../../core/json';
import { commandCall, settleCall } from '../turns/calls';
import { contentHash } from '../turns/keys';
import { repositoryOf } from '../../core/repositories';
import { actionOf } from './actions';
import { agentMessageOf, taskNameOf } from './agentMessages';
import { Exchange, type Sink } from './exchange';
import { IMPORT_END, IMPORTED_TURN, importOf, type Import } from './imports';
import { isBookkeeping, isHousekeepingThread } from './records';
import { idInName, rootOfForks, SOURCE, timeInId, titleOf } from './layout';
import { describeResult, nameOf } from './tools';
import { textBlocks } from '../turns/blocks';
import { userContent } from './userText';

const STATE_VERSION = 2;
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
  isHousekeeping?: boolean;
  /** Set while the records are those of another agent's session. */
  imported?: Import;
  folder?: string;
  goalHash?: string;
  /** Subagents' session ids, by the hash of the path that their messages name them by. */
  subagents: Record<string, string>;
}

export class CodexParser implements LogParser {
  private readonly state: State;
  private readonly facts: SessionFacts;
  private readonly sink: Sink;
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
      subagents: {},
    };
    this.facts = { ...this.state.facts, title: titleOf(file.path, this.state.facts.id) };
    const { facts, state } = this;
    const { batch } = context;
    this.sink = {
      facts,
      put: (turn): void => (this.isNoWork ? batch.retract(facts, turn.key) : batch.put(facts, turn)),
      retract: (key): void => batch.retract(facts, key),
      report: batch.report,
    };
    batch.folder = state.folder;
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
        this.context.batch.folder = state.folder = asString(payload.cwd);
        return;
      case 'event_msg':
        return this.acceptEvent(payload);
      case 'compacted': {
        const summary = asString(payload.message)?.replace(/^Another language model started[^\n]*\n/, '');
        return this.exchange.acceptCompaction(summary?.trim(), state.timeMs);
      }
      case 'inter_agent_communication':
        return this.acceptAgentMessage(payload);
      default:
        // The old shape has the items without an envelope.
        this.acceptItem(record.type === 'response_item' ? payload : record);
    }
  }

  private get isNoWork(): boolean {
    return this.state.isHousekeeping === true || this.state.imported === 'copy';
  }

  private get exchange(): Exchange {
    return (this.current ??= new Exchange(this.state.promptKey ?? this.familyKey(), this.sink));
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
    facts.title = titleOf(this.file.path, facts.id) ?? taskNameOf(spawn.agent_path);
    facts.repository = repositoryOf(asString(asObject(header.git).repository_url));
    this.context.batch.noteVersion(header.cli_version);
    this.state.isHousekeeping = isHousekeepingThread(header);
    this.state.imported = importOf(this.file.path, facts.id);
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
      if (this.current && !this.isNoWork) this.context.batch.put(this.facts);
    }
    switch (event.type) {
      case 'token_count':
        return this.acceptTokenCount(info);
      case 'thread_goal_updated':
        return this.acceptGoal(asString(asObject(event.goal).objective)?.trim());
      case 'agent_message':
        if (event.message === IMPORT_END) state.imported = undefined;
        return;
      case 'task_started':
        // The ledger of imports is written a moment after the thread, when the original is sure to be there.
        state.imported = IMPORTED_TURN.test(asString(event.turn_id) ?? '')
          ? (importOf(this.file.path, this.facts.id) ?? 'copy')
          : undefined;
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
        return;
      }
      default:
        this.acceptActivity(event);
    }
  }

  private acceptActivity(event: JsonObject): void {
    const item = asObject(event.item ?? event);
    const [threadId, path] = [asString(item.agent_thread_id), asString(item.agent_path)];
    if (threadId && path) {
      this.state.subagents[contentHash(path)] = threadId;
      return this.current?.acceptSpawn(item.id ?? item.event_id, threadId);
    }
    const action = actionOf(event, this.facts.cwd);
    if (action) this.current?.acceptAction(action);
    else if (!isBookkeeping(item.type)) this.context.batch.noteUnknown(item.type, item);
  }

  /** The event repeats the objective each time the goal's status or cost changes. */
  private acceptGoal(objective: string | undefined): void {
    const { state, exchange } = this;
    if (!objective || state.goalHash === contentHash(objective)) return;
    state.goalHash = contentHash(objective);
    if (exchange.hasSetGoal()) return;
    exchange.add({ kind: 'prompt', text: objective }, state.timeMs, contentHash(exchange.key, 'goal', objective));
  }

  private acceptAgentMessage(item: JsonObject): void {
    const { author, recipient, text } = agentMessageOf(item);
    const { timeMs, subagents } = this.state;
    const isFromAbove = recipient.startsWith(`${author}/`);
    const task = isFromAbove && (text || taskNameOf(recipient));
    if (task) this.exchange.add({ kind: 'task', text: task }, timeMs);
    else if (text)
      this.exchange.acceptReport({ agentId: author, text, hasFailed: false }, timeMs, subagents[contentHash(author)]);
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
      case 'agent_message':
        return this.acceptAgentMessage(item);
      case 'function_call':
      case 'custom_tool_call':
        return this.exchange.acceptCall(nameOf(item), item, timeMs, model);
      case 'local_shell_call':
      case 'web_search_call':
        return this.exchange.acceptCall(item.type.replace(/_call$/, ''), item, timeMs, model);
      case 'function_call_output':
      case 'custom_tool_call_output': {
        const output = textBlocks(asObject(item.output).content ?? item.output);
        const turn = this.exchange.acceptResult(item.call_id, output, timeMs);
        if (this.state.replay && turn?.kind === 'task' && output.at(0)?.startsWith(SPAWN_NOTICE)) {
          this.facts.parentTurnKey = turn.key;
        }
        return;
      }
      default:
        if (!isBookkeeping(item.type)) this.context.batch.noteUnknown(item.type, item);
    }
  }

  private acceptUser(item: JsonObject): void {
    const { typed, keyText, cwd, shellEscapes, reports } = userContent(item);
    const { timeMs } = this.state;
    this.facts.cwd ??= cwd;
    if (keyText) this.acceptPrompt(typed, keyText);
    for (const report of reports) this.exchange.acceptReport(report, timeMs);
    for (const { command, result } of shellEscapes) {
      const body = commandCall(command);
      settleCall(body, describeResult(result), this.context.batch.report);
      this.exchange.add(body, timeMs);
    }
  }

  private acceptPrompt(text: string, keyText: string): void {
    const { state, facts } = this;
    state.promptKey = this.exchange.key;
    state.lastKey = this.exchange.lastKey ?? state.lastKey;
    this.context.checkpoint(structuredClone({ ...state, facts: { ...facts, title: undefined } }));

    const after = state.rolledBackTo;
    state.rolledBackTo = undefined;
    state.keysBeforePrompts = [...state.keysBeforePrompts, after ?? state.lastKey ?? ''].slice(-MAX_ROLLBACK_PROMPTS);
    const key = contentHash(state.promptKey, keyText);
    const isTask = facts.agentType !== undefined && (!state.replay || facts.parentTurnKey !== undefined);
    this.current = new Exchange(key, this.sink);
    if (!text) this.sink.retract(key);
    else this.current.add({ kind: isTask ? 'task' : 'prompt', text, after }, state.timeMs, key);
  }
}
