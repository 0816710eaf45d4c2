import { z } from 'zod';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { contentHash } from '../turns/keys';
import { factsOf, identify, SOURCE, subagentSessionId } from './layout';
import { Thread, type Entry, type Origin } from './thread';
import { textBlocks } from '../turns/blocks';
import { classifyUserText, summaryText, userTextOf } from './userText';

/** Of the records that say nothing, those that hold text all the same. */
const BOOKKEEPING =
  /^(?:progress|queue-operation|last-prompt|file-history-[\w-]+|content-replacement|api-request[\w-]*|call-started|tools-used)$/;

/** What a later read needs. It is stored unredacted, so it holds ids and paths only. */
const stateSchema = z.object({
  rootId: z.string(),
  agentId: z.string().optional(),
  cwd: z.string().optional(),
  lastKey: z.string(),
  lastUuid: z.string().optional(),
  lastTimeMs: z.number(),
  hasCustomTitle: z.boolean(),
});

type State = z.infer<typeof stateSchema>;

/** Routes the records of one transcript to their threads, and keeps what is true of the file as a whole. */
export class ClaudeParser implements LogParser {
  /** Known from the first message on. */
  private owner: { main: Thread; origin: Origin; agentId?: string } | undefined;
  private title: string | undefined;
  private hasCustomTitle = false;
  private lastUuid: string | undefined;
  private lastTimeMs: number;
  private isWarmup = false;
  /** Subagents inside the main file, by the uuid of each of their records and by agent id. */
  private readonly sidechains = new Map<string, Thread>();
  /** For each record that the person answered: their first answer, and the turn before it. */
  private readonly branchPoints = new Map<string, { childKey: string; turnKey: string | undefined }>();

  constructor(
    private readonly file: TranscriptFile,
    private readonly context: LogContext,
  ) {
    this.lastTimeMs = Math.floor(file.mtimeMs);
    if (context.savedState === undefined) return;
    const { data: state } = stateSchema.safeParse(context.savedState);
    if (!state) throw new NeedsWholeFile();
    const { main } = this.open(state.rootId, state.agentId);
    main.facts.cwd = state.cwd;
    main.lastKey = state.lastKey;
    this.lastUuid = state.lastUuid;
    this.lastTimeMs = state.lastTimeMs;
    this.hasCustomTitle = state.hasCustomTitle;
  }

  accept(record: JsonObject): void {
    switch (record.type) {
      case 'user':
      case 'assistant':
      case 'system':
      case 'attachment':
        this.acceptMessage(record);
        break;
      case 'custom-title':
        this.hasCustomTitle = this.setTitle(record.customTitle) || this.hasCustomTitle;
        break;
      case 'ai-title':
        if (!this.hasCustomTitle) this.setTitle(record.aiTitle);
        break;
      case 'mode':
      case 'permission-mode':
        break;
      case 'summary': {
        const [turnKey, title] = [asString(record.leafUuid), asString(record.summary)];
        if (turnKey && title) this.context.batch.putTitle(turnKey, title);
        break;
      }
      default: {
        if (!BOOKKEEPING.test(asString(record.type) ?? '')) this.context.batch.noteUnknown(record.type, record);
        // Parent chains pass through records that say nothing.
        const sidechain = this.sidechains.get(asString(record.parentUuid) ?? '');
        const uuid = asString(record.uuid);
        if (uuid && sidechain) this.sidechains.set(uuid, sidechain);
        else this.lastUuid = uuid ?? this.lastUuid;
      }
    }
  }

  private open(rootId: string, agentId: string | undefined): NonNullable<ClaudeParser['owner']> {
    const origin = { path: this.file.path, rootId, batch: this.context.batch };
    const facts = factsOf(this.file.path, { rootId, agentId });
    facts.title = this.title ?? facts.title;
    return (this.owner = { main: new Thread(facts, origin), origin, agentId });
  }

  private setTitle(value: unknown): boolean {
    const title = asString(value);
    if (!title) return false;
    this.title = title;
    const main = this.owner?.main;
    if (main) main.facts.title = title;
    if (main?.lastKey) this.context.batch.put(main.facts);
    return true;
  }

  private acceptMessage(record: JsonObject): void {
    let owner = this.owner;
    if (!owner) {
      const { rootId, agentId } = identify(this.file.path, record);
      owner = this.open(rootId, agentId);
    }
    const { main, origin, agentId } = owner;
    const uuid = asString(record.uuid);
    if (uuid !== undefined && uuid === this.lastUuid) return;
    const fork = asObject(record.forkedFrom);
    const entry: Entry = {
      record,
      key: asString(fork.messageUuid) ?? uuid ?? `${main.facts.id}:${hashOfMessage(record)}`,
      timeMs: asTimeMs(record.timestamp) ?? this.lastTimeMs,
    };

    const thread = record.isSidechain === true && !agentId ? this.sidechainOf(entry, main, origin) : main;
    const { facts } = thread;
    facts.cwd ??= asString(record.cwd);
    this.context.batch.folder = asString(record.cwd);
    this.context.batch.noteVersion(record.version);
    facts.branch = asString(record.gitBranch) ?? facts.branch;
    facts.forkedFrom = asString(fork.sessionId) ?? facts.forkedFrom;
    // The branch may change on a record that makes no turn.
    if (thread.lastKey) this.context.batch.put(facts);

    if (record.type === 'user') this.acceptUser(thread, entry);
    else if (record.type === 'system') acceptSystem(thread, entry);
    else if (record.type === 'attachment') acceptAttachment(thread, entry);
    else if (!this.isWarmup || thread !== main) {
      if (thread.startsAfresh(entry)) this.checkpoint(thread);
      thread.acceptAssistant(entry);
    }
    if (thread === main) this.lastUuid = uuid ?? this.lastUuid;
    this.lastTimeMs = entry.timeMs;
  }

  private acceptUser(thread: Thread, entry: Entry): void {
    const { record } = entry;
    const { content } = asObject(record.message);
    if (record.isCompactSummary === true) {
      const text = summaryText(content);
      if (text) thread.add({ kind: 'summary', text }, entry.key, entry.timeMs);
      return;
    }
    const results = asObjects(content).filter(({ type }) => type === 'tool_result');
    const text = record.isMeta === true ? undefined : userTextOf(content, record);
    if (results.length > 0) {
      if (this.isWarmup) return;
      for (const result of results) thread.acceptResult(result, entry);
      if (text) thread.acceptUserText(text, entry);
      return;
    }

    const isMain = thread === this.owner?.main;
    if (text?.kind === 'typed' || text?.kind === 'slash-command') {
      if (isMain && thread.facts.parentId) this.isWarmup = !thread.lastKey && text.text === 'Warmup';
      if (this.isWarmup) return;
      this.checkpoint(thread);
    }
    const after = isMain ? this.rewoundTo(thread, entry, text?.kind === 'typed') : undefined;
    if (text) thread.acceptUserText(text, entry, after);
  }

  /**
   * A rewind is a typed prompt under a record that already has a user message under it. Other forks in the tree come
   * from parallel tools and local commands.
   */
  private rewoundTo(main: Thread, { record, key }: Entry, isTyped: boolean): string | undefined {
    const parentUuid = asString(record.parentUuid);
    if (!parentUuid) return undefined;
    const mayBeRewind = isTyped && parentUuid !== this.lastUuid;
    // The message that branched first may lie before the point where this read began.
    if (mayBeRewind && this.context.savedState !== undefined) throw new NeedsWholeFile();
    const point = this.branchPoints.get(parentUuid);
    if (point) return mayBeRewind && point.childKey !== key ? point.turnKey : undefined;
    this.branchPoints.set(parentUuid, { childKey: key, turnKey: main.lastKey });
    return undefined;
  }

  /** Forgets all that the state does not hold, so that going on and resuming here give the same turns. */
  private checkpoint(thread: Thread): void {
    thread.closeAll();
    if (thread !== this.owner?.main) return;
    if (this.sidechains.size > 0) this.sidechains.clear();
    // Until a session has a turn, its title has not been yielded and would be lost.
    if (!thread.lastKey) return;
    const state: State = {
      rootId: this.owner.origin.rootId,
      agentId: this.owner.agentId,
      cwd: thread.facts.cwd,
      lastKey: thread.lastKey,
      lastUuid: this.lastUuid,
      lastTimeMs: this.lastTimeMs,
      hasCustomTitle: this.hasCustomTitle,
    };
    this.context.checkpoint(state);
  }

  /** Parallel subagents interleave, so a record belongs where its parent does. */
  private sidechainOf({ record, key }: Entry, main: Thread, origin: Origin): Thread {
    const agentId = asString(record.agentId);
    let thread = this.sidechains.get(agentId ?? asString(record.parentUuid) ?? '');
    if (!thread) {
      const id = subagentSessionId(origin.rootId, agentId ?? key);
      const instructions = textBlocks(asObject(record.message).content).join('\n\n').trim();
      thread = new Thread({ id, source: SOURCE, parentId: main.facts.id, ...main.adopt(instructions, id) }, origin);
    }
    if (agentId) this.sidechains.set(agentId, thread);
    this.sidechains.set(asString(record.uuid) ?? key, thread);
    return thread;
  }
}

function acceptSystem(thread: Thread, entry: Entry): void {
  const { record, key, timeMs } = entry;
  if (record.subtype === 'compact_boundary') thread.add({ kind: 'compaction', text: '' }, key, timeMs);
  else if (record.subtype === 'away_summary') {
    const text = asString(record.content)?.replace('(disable recaps in /config)', '').trim();
    if (text) thread.add({ kind: 'summary', text }, key, timeMs);
  } else if (record.subtype === 'local_command') {
    const text = classifyUserText(record.content);
    if (text?.kind === 'slash-command') thread.acceptUserText(text, entry);
  }
}

/** A prompt sent while the agent works leaves its open calls open. */
function acceptAttachment(thread: Thread, entry: Entry): void {
  const attachment = asObject(entry.record.attachment);
  if (attachment.type !== 'queued_command' || attachment.isMeta === true) return;
  const text = userTextOf(attachment.prompt, attachment);
  if (text) thread.acceptUserText(text, entry);
}

function hashOfMessage(record: JsonObject): string {
  const { id, content } = asObject(record.message);
  const callIds = asObjects(content).map((block) => asString(block.id) ?? asString(block.tool_use_id));
  const text = textBlocks(content ?? record.content ?? asObject(record.attachment).prompt).join('\n');
  return contentHash(asString(record.type), asTimeMs(record.timestamp), asString(id), callIds.join(), text);
}
