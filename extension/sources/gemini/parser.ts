import { z } from 'zod';
import type { SessionFacts, Turn } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { contentHash, isUuid } from '../turns/keys';
import { factsOf, SOURCE } from './layout';
import { messageSteps, type Step } from './message';

/** What a later read needs. It is stored unredacted, so it holds ids only. */
const stateSchema = z.object({
  sessionId: z.string().optional(),
  projectHash: z.string().optional(),
  rewoundTo: z.string().optional(),
  isSubagent: z.boolean().optional(),
});

const KNOWN_FIELDS = ['sessionId', 'lastUpdated', 'messages', 'summary', 'directories', 'memoryScratchpad'];
const MESSAGE_TYPE = /^(?:user|gemini|info|warning|error)$/;

/** Keeps every message that was ever written: a faithful replay would lose what was compressed or rewound. */
export class GeminiParser implements LogParser {
  private readonly state: z.infer<typeof stateSchema> = {};
  private knownFacts: SessionFacts | undefined;
  private lastKey: string | undefined;
  private lastTimeMs: number;
  /** Compression appends its summary, then the messages that it keeps, as if they were new. */
  private isAfterSummary = false;
  /** By message id: the turn before it, and whether a rewind made it so. */
  private readonly places = new Map<string, { previousKey?: string; after?: string }>();
  /** The latest turn with each content, by which a copy under a new id is known. */
  private readonly keysByContent = new Map<string, string>();

  constructor(
    private readonly file: TranscriptFile,
    private readonly context: LogContext,
  ) {
    this.lastTimeMs = Math.floor(file.mtimeMs);
    if (context.savedState === undefined) return;
    const { data } = stateSchema.safeParse(context.savedState);
    if (!data) throw new NeedsWholeFile();
    this.state = data;
  }

  private get facts(): SessionFacts {
    return (this.knownFacts ??= factsOf(this.file.path, this.state));
  }

  accept(record: JsonObject): void {
    if (typeof record.$rewindTo === 'string') {
      this.requireHistory();
      this.lastKey = this.state.rewoundTo = this.places.get(record.$rewindTo)?.previousKey;
    } else if (record.type !== undefined) this.acceptMessage(record);
    // A patch masks or removes what was written before, and memory keeps that as it was.
    else if (record.$patch !== undefined) this.isAfterSummary = false;
    else this.acceptMetadata(asObject(record.$set ?? record));
  }

  private acceptMetadata(fields: JsonObject): void {
    if (!KNOWN_FIELDS.some((name) => name in fields)) this.context.batch.noteUnknown(Object.keys(fields)[0], fields);
    if (fields.kind === 'subagent') this.state.isSubagent = true;
    this.state.sessionId ??= asString(fields.sessionId);
    this.state.projectHash ??= asString(fields.projectHash);
    if (!this.lastKey) this.lastTimeMs = asTimeMs(fields.startTime) ?? this.lastTimeMs;
    if (fields.messages !== undefined) this.acceptHistory(asObjects(fields.messages));
    const title = asString(fields.summary);
    // A subagent's summary is its answer.
    if (!title || this.state.isSubagent) return;
    this.facts.title = title;
    if (this.keysByContent.size > 0) this.context.batch.put(this.facts);
  }

  private acceptMessage(message: JsonObject): void {
    const id = idOf(message);
    const steps = messageSteps(message, this.facts, this.context.batch.report);
    if (!MESSAGE_TYPE.test(String(message.type))) this.context.batch.noteUnknown(message.type, message);
    if (message.model !== undefined || message.displayContent !== undefined) this.isAfterSummary = false;
    // The model's own messages name it, and hold their text as one string.
    const isRestated = message.type === 'gemini' && message.model === undefined && Array.isArray(message.content);
    const isSummary = steps.at(0)?.body.kind === 'compaction';
    if (isSummary || isRestated) this.requireHistory();
    if (!this.places.has(id)) {
      if ((this.isAfterSummary || isRestated) && steps.every(({ content }) => this.keysByContent.has(content))) {
        for (const { suffix } of steps) this.context.batch.retract(this.facts, this.keyOf(id, suffix));
        return;
      }
      // Until a session has a turn, its title has not been yielded and would be lost.
      if (steps.at(0)?.body.kind === 'prompt' && this.keysByContent.size > 0 && !this.isAfterSummary)
        this.context.checkpoint({ ...this.state });
      this.places.set(id, { previousKey: this.lastKey });
    }
    this.isAfterSummary ||= isSummary;
    for (const step of steps) this.keysByContent.set(step.content, this.put(message, id, step));
  }

  /** A new list repeats earlier messages, often under new ids and with their tool output masked. */
  private acceptHistory(messages: JsonObject[]): void {
    this.requireHistory();
    const added = new Map<string, string>();
    let previousKey: string | undefined;
    for (const message of messages) {
      const id = idOf(message);
      const isKnown = this.places.has(id);
      if (!isKnown) this.places.set(id, { previousKey });
      for (const step of messageSteps(message, this.facts, this.context.batch.report)) {
        const original = this.keysByContent.get(step.content);
        if (original || isKnown) previousKey = original ?? previousKey;
        else added.set(step.content, (previousKey = this.put(message, id, step)));
      }
    }
    // Only now, because the same words twice in one list were said twice.
    for (const [content, key] of added) this.keysByContent.set(content, key);
  }

  private put(message: JsonObject, id: string, { suffix, body }: Step): string {
    const key = this.keyOf(id, suffix);
    const { parentId } = this.facts;
    // An earlier reader took this subagent for its parent.
    if (parentId !== undefined && parentId === this.state.sessionId)
      this.context.batch.retract({ id: parentId, source: SOURCE }, key);
    const place = this.places.get(id);
    this.lastTimeMs = asTimeMs(message.timestamp) ?? this.lastTimeMs;
    const turn: Turn = { ...body, key, timeMs: this.lastTimeMs };
    if (place && suffix === '') {
      turn.after = place.after ??= this.state.rewoundTo;
      this.state.rewoundTo = undefined;
    }
    this.context.batch.put(this.facts, turn);
    return (this.lastKey = key);
  }

  private keyOf(id: string, suffix: string): string {
    const { id: ownId, parentId } = this.facts;
    const sessionId = parentId !== undefined && parentId === this.state.sessionId ? parentId : ownId;
    return `${isUuid(id) ? id : `${sessionId}:${id}`}${suffix}`;
  }

  private requireHistory(): void {
    if (this.context.savedState !== undefined) throw new NeedsWholeFile();
  }
}

function idOf(message: JsonObject): string {
  return asString(message.id) ?? contentHash(JSON.stringify([message.type, message.timestamp, message.content]));
}
