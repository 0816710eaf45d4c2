import type { SessionFacts } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import type { LogParser } from '../appendLog';
import type { BatchBuilder } from '../batchBuilder';
import { asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { Occurrences } from '../occurrences';
import type { TurnBody } from '../turns/calls';
import { contentHash } from '../turns/keys';
import { tagContent, withoutSpans } from '../turns/tags';
import { factsOf } from './layout';
import { describeCall } from './tools';

const INJECTED_SPANS = `timestamp user_info rules git_status attached_files open_and_recently_viewed_files
  system_reminder system_notification agent_transcripts agent_skills cursor_commands image_files`.split(/\s+/);
/** What Cursor asks by itself when a background task ends. A person's query can follow a notification too. */
const OWN_QUERY = /\b(?:inform|tell|notify) the user\b|\bfollow-up actions\b|^The (?:above|beginning of the above) /i;
/** Stands at the end of a message in place of the model's thinking. */
const HIDDEN_THINKING = /(^|\n)\[REDACTED\]$/;

export class CursorParser implements LogParser {
  private readonly facts: SessionFacts;
  private timeMs: number;
  private readonly occurrences = new Occurrences();

  constructor(
    file: TranscriptFile,
    private readonly batch: BatchBuilder,
  ) {
    this.facts = factsOf(file.path);
    this.timeMs = Math.floor(file.mtimeMs);
  }

  accept(record: JsonObject): void {
    const { content } = asObject(record.message);
    const blocks = typeof content === 'string' ? [{ text: content }] : asObjects(content);
    if (record.role === 'user') this.acceptUser(blocks.flatMap(({ text }) => asString(text) ?? []).join('\n'));
    else if (record.role === 'assistant') for (const block of blocks) this.acceptAssistant(block);
    else if (record.type === 'turn_ended' && record.status === 'error') {
      this.add({ kind: 'error', text: asString(record.error) ?? 'The request failed.', outcome: 'failed' });
    } else if (record.type !== 'turn_ended') this.batch.noteUnknown(record.type ?? record.role, record);
  }

  private acceptUser(text: string): void {
    const [context] = text.split('<user_query>', 1);
    this.timeMs = statedTimeMs(tagContent(context, 'timestamp')) ?? this.timeMs;
    const typed = tagContent(text, 'user_query') ?? INJECTED_SPANS.reduce(withoutSpans, text).trim();
    const body: TurnBody = { kind: this.facts.parentId ? 'task' : 'prompt', text: typed };
    const isOwnQuery = context.includes('<system_notification>') && OWN_QUERY.test(typed);
    if (isOwnQuery) this.batch.retract(this.facts, this.keyFor(body, typed));
    else this.add(body);
  }

  private acceptAssistant(block: JsonObject): void {
    if (block.type === 'tool_use') {
      const tool = asString(block.name) ?? 'Tool';
      const body = describeCall(tool, block.input, this.facts.cwd);
      if (body) this.add({ ...body, tool }, JSON.stringify([tool, block.input]));
    } else if (block.type !== 'thinking') {
      this.add({ kind: 'reply', text: (asString(block.text) ?? '').trim().replace(HIDDEN_THINKING, '').trimEnd() });
    }
  }

  /** A call's key comes from its input, because its text changes once the project is found. */
  private add(body: TurnBody, content = body.text): void {
    if (body.text !== '') this.batch.put(this.facts, { ...body, key: this.keyFor(body, content), timeMs: this.timeMs });
  }

  private keyFor({ kind }: TurnBody, content: string): string {
    return this.occurrences.keyFor(`${this.facts.id}:${contentHash(kind, content)}`);
  }
}

/** An ISO date, or `Sunday, Jul 26, 2026, 1:06 PM (UTC+3)`, whose zone `Date.parse` would take for a comment. */
function statedTimeMs(stamp: string | undefined): number | undefined {
  return asTimeMs(
    stamp?.replace(
      /\(UTC(?:([+-])(\d\d?)(?::(\d\d))?)?\)/,
      (_, sign: string = '+', hours: string = '', minutes: string = '00') =>
        `GMT${sign}${hours.padStart(2, '0')}${minutes}`,
    ),
  );
}
