import { z } from 'zod';
import type { SessionFacts, Turn } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import { NeedsWholeFile, type LogContext, type LogParser } from '../appendLog';
import { asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { contentHash, isUuid } from '../turns/keys';
import { factsOf } from './layout';
import { messageSteps, type Step } from './message';

/** What a later read needs. It is stored unredacted, so it holds ids only. */
const stateSchema = z.object({
  sessionId: z.string().optional(),
  projectHash: z.string().optional(),
  rewoundTo: z.string().optional(),
});

/** Keeps every message that was ever written: a faithful replay would lose what was compressed or rewound. */
export class GeminiParser implements LogParser {
  private readonly state: z.infer<typeof stateSchema> = {};
  private knownFacts: SessionFacts | undefined;
  private lastKey: string | undefined;
  private lastTimeMs: number;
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
    return (this.knownFacts ??= factsOf(this.file.path, this.state.sessionId, this.state.projectHash));
  }

  accept(record: JsonObject): void {
    if (typeof record.$rewindTo === 'string') {
      this.requireHistory();
      this.lastKey = this.state.rewoundTo = this.places.get(record.$rewindTo)?.previousKey;
    } else if (record.type !== undefined) this.acceptMessage(record);
    else this.acceptMetadata(asObject(record.$set ?? record));
  }

  private acceptMetadata(fields: JsonObject): void {
    this.state.sessionId ??= asString(fields.sessionId);
    this.state.projectHash ??= asString(fields.projectHash);
    if (!this.lastKey) this.lastTimeMs = asTimeMs(fields.startTime) ?? this.lastTimeMs;
    if (fields.messages !== undefined) this.acceptHistory(asObjects(fields.messages));
    const title = asString(fields.summary);
    if (!title) return;
    this.facts.title = title;
    if (this.keysByContent.size > 0) this.context.batch.put(this.facts);
  }

  private acceptMessage(message: JsonObject): void {
    const id = idOf(message);
    const steps = messageSteps(message, this.facts, this.context.batch.report);
    if (!this.places.has(id)) {
      // Until a session has a turn, its title has not been yielded and would be lost.
      if (steps.at(0)?.body.kind === 'prompt' && this.keysByContent.size > 0)
        this.context.checkpoint({ ...this.state });
      this.places.set(id, { previousKey: this.lastKey });
    }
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
    const key = `${isUuid(id) ? id : `${this.facts.id}:${id}`}${suffix}`;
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

  private requireHistory(): void {
    if (this.context.savedState !== undefined) throw new NeedsWholeFile();
  }
}

function idOf(message: JsonObject): string {
  return asString(message.id) ?? contentHash(JSON.stringify([message.type, message.timestamp, message.content]));
}
