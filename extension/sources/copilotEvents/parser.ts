import type { SessionFacts } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asInteger, asObject, asString, asTimeMs, type JsonObject } from '../../core/json';
import { opensWithSignature } from '../finding/signatures';
import { repositoryOf } from '../../core/repositories';
import { contentHash, isUuid } from '../turns/keys';
import { withoutSpans } from '../turns/tags';
import { Conversation, type LoggedEvent } from './conversation';
import type { ToolSet } from './toolSet';

const STATE_VERSION = 1;
const INJECTED = /^<(skill-context|system_notification|system_reminder)[ >]/;
/** Events that repeat what others hold, or that tell of the program and not of the work. */
const BOOKKEEPING =
  /^(?:hook|model|system|permission|skill|session|subagent|external_tool|elicitation|user_input|command|mcp)\.|^assistant\.(?:turn_|reasoning|intent|usage|streaming|message_)|^tool\.execution_(?:partial|progress)|^abort$/;

interface State {
  version: number;
  /** Without the title, which is text. */
  facts: SessionFacts;
  hasStarted: boolean;
  timeMs: number;
  model?: string;
  folder?: string;
}

export function startsEventLog(head: string): boolean {
  return opensWithSignature(head, [[/"type"\s*:\s*"(session\.start|user\.message)"/, /"data"\s*:/]]);
}

/** Reads the events that Copilot CLI and Copilot Chat log. */
export class EventParser implements LogParser {
  private readonly state: State;
  private readonly facts: SessionFacts;
  private main: Conversation;
  /** By the id of the call that started them, and by their own. */
  private readonly subagents = new Map<unknown, Conversation>();
  private readonly runningSubagents = new Set<unknown>();

  constructor(
    file: TranscriptFile,
    private readonly context: LogContext,
    knownFacts: SessionFacts,
    private readonly tools: ToolSet,
  ) {
    const { savedState } = context;
    if (savedState !== undefined && asObject(savedState).version !== STATE_VERSION) throw new NeedsWholeFile();
    const timeMs = Math.floor(file.mtimeMs);
    this.state = { version: STATE_VERSION, facts: knownFacts, hasStarted: false, timeMs, ...asObject(savedState) };
    this.facts = { ...this.state.facts, title: knownFacts.title };
    this.main = new Conversation(this.facts, context.batch, tools);
  }

  accept(record: JsonObject): void {
    const { state, facts } = this;
    const data = asObject(record.data);
    const subagentId = asString(data.parentToolCallId) ?? asString(record.agentId);
    state.timeMs = asTimeMs(record.timestamp) ?? state.timeMs;
    if (!subagentId) state.model = asString(data.newModel ?? data.chosenModel ?? data.selectedModel) ?? state.model;
    this.context.batch.folder = state.folder;
    const id = asString(record.id) ?? contentHash(JSON.stringify(record));
    const key = isUuid(id) ? id : `${facts.id}:${id}`;
    const event = { data, key, timeMs: state.timeMs, model: asString(data.model) ?? state.model };
    const conversation = (): Conversation => (subagentId ? this.subagent(subagentId) : this.main);

    switch (record.type) {
      case 'session.start':
        return this.acceptStart(data);
      case 'user.message':
        if (!subagentId) this.acceptPrompt(event);
        return;
      case 'assistant.message':
        return conversation().acceptMessage(event);
      case 'tool.execution_start':
      case 'tool.user_requested':
        conversation().acceptCall(data, event);
        return;
      case 'tool.execution_complete':
        return conversation().acceptResult(event);
      case 'subagent.started':
        return this.acceptSubagent(event, asString(record.agentId));
      case 'subagent.completed':
      case 'subagent.failed':
        this.runningSubagents.delete(data.toolCallId);
        return;
      case 'session.compaction_complete': {
        if (data.success === false) return;
        conversation().add({ kind: 'compaction', text: '' }, event);
        const text = asString(data.summaryContent)?.trim();
        if (text) conversation().add({ kind: 'summary', text }, event, ':summary');
        return;
      }
      case 'session.error':
        conversation().add(
          { kind: 'error', text: asString(data.message) ?? 'The request to the model failed.', outcome: 'failed' },
          event,
        );
        return;
      case 'session.usage_info':
      case 'session.truncation':
      case 'session.compaction_start':
        if (subagentId) return;
        facts.windowTokens = asInteger(data.tokenLimit) ?? facts.windowTokens;
        return this.context.batch.put(facts);
      case 'session.usage_record': {
        const usage = asObject(data.usage);
        const caller = asString(usage.parentToolCallId) ?? subagentId;
        if (!caller) facts.windowTokens = asInteger(usage.maxPromptTokens) ?? facts.windowTokens;
        return (caller ? this.subagent(caller) : this.main).acceptUsage(usage);
      }
      case 'session.context_changed':
      case 'session.resume':
        state.folder = asString(asObject(data.context ?? data).cwd) ?? state.folder;
        return;
      case 'session.shutdown':
        this.runningSubagents.clear();
        return this.main.acceptContextSize(asInteger(data.currentTokens));
      default:
        if (!BOOKKEEPING.test(asString(record.type) ?? '')) this.context.batch.noteUnknown(record.type, record);
    }
  }

  private acceptStart(data: JsonObject): void {
    if (this.state.hasStarted) return;
    this.state.hasStarted = true;
    const { cwd, gitRoot, branch, repository, repositoryHost = 'github.com' } = asObject(data.context);
    this.context.batch.noteVersion(data.copilotVersion);
    if (asString(repository))
      this.facts.repository = repositoryOf(`${asString(repositoryHost)}:${asString(repository)}`);
    this.facts.id = asString(data.sessionId) ?? this.facts.id;
    this.facts.cwd ??= asString(cwd) ?? asString(gitRoot);
    this.facts.branch = asString(branch);
  }

  private acceptPrompt(event: LoggedEvent): void {
    const text = withoutSpans(asString(event.data.content) ?? '', 'system_reminder').trim();
    const source = asString(event.data.source) ?? '';
    if (!text || INJECTED.test(text) || /^(skill|system|autopilot|agent)/.test(source)) return;
    this.state.hasStarted = true;
    if (this.runningSubagents.size === 0) {
      this.context.checkpoint({ ...this.state, facts: { ...this.facts, title: undefined } });
      this.main = new Conversation(this.facts, this.context.batch, this.tools);
      this.subagents.clear();
    }
    const isTyped = !/^(?:schedule|cron|hook)/.test(source) && event.data.isAutopilotContinuation !== true;
    this.main.add({ kind: isTyped ? 'prompt' : 'task', text }, event);
  }

  private acceptSubagent(event: LoggedEvent, agentId: string | undefined): void {
    const callId = asString(event.data.toolCallId);
    if (!callId) return;
    const caller = [this.main, ...this.subagents.values()].find(({ calls }) => calls.has(callId));
    const subagent = this.subagent(callId);
    if (agentId) this.subagents.set(agentId, subagent);
    this.runningSubagents.add(callId);
    subagent.facts.agentType = asString(event.data.agentName) ?? 'subagent';
    const task = caller?.calls.get(callId);
    if (!caller || !task) return;
    task.subagentId = subagent.facts.id;
    caller.put(task);
    subagent.facts.parentId = caller.facts.id;
    subagent.facts.parentTurnKey = task.key;
    subagent.add({ kind: 'task', text: task.text }, event);
  }

  private subagent(id: string): Conversation {
    const { id: parentId, source, cwd, branch } = this.facts;
    const conversation =
      this.subagents.get(id) ??
      new Conversation({ id: `${parentId}/${id}`, source, cwd, branch, parentId }, this.context.batch, this.tools);
    this.subagents.set(id, conversation);
    return conversation;
  }
}
