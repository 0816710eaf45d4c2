import { asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';
import { textBlocks } from '../turns/blocks';
import { ContentKeys } from '../turns/contentKeys';
import type { Dialogue } from '../turns/dialogue';
import { withoutSpans } from '../turns/tags';
import { proseAndCallsIn } from './taggedCalls';
import { callsIn, resultsIn } from './tools';

const TYPED = /<(task|feedback|answer|user_message|user_input|user_command)(?: [^<>\n]{0,200})?>/;
/** Where a call's result is a text block: `[execute_command for 'make'] Result:`. */
const RESULT_HEADER = /^\[[a-z_]{1,40}(?: [^]{0,2000}?)?\] Result:\s?/;
const ANSWERED = /^(?:ask_|attempt_completion|plan_mode_respond)/;
/** The result of any other tool may quote a file that has these tags. */
const FEEDBACK = /^(?:The user |Command is still running|\{"status":"(?:denied|approved|guidance)")/;

/**
 * Messages in Anthropic's blocks, as Cline and its forks keep them. Keys come from the content, since a task that Cline
 * takes over from its older folder keeps its id and nothing else.
 */
export class Messages {
  private readonly keys: ContentKeys;
  /** The keys of each call's turns, by its id. */
  private readonly calls = new Map<unknown, string[]>();
  /** Calls that were written as tags, and are answered in order. */
  private tagged: string[] = [];

  /** In task folders all that a person typed stands in tags, and the rest is the program's. */
  constructor(
    private readonly dialogue: Dialogue,
    private readonly isTypedTagged: boolean,
  ) {
    this.keys = new ContentKeys(dialogue.facts.id);
  }

  accept(message: JsonObject): void {
    const blocks =
      typeof message.content === 'string' ? [{ type: 'text', text: message.content }] : asObjects(message.content);
    const { displayRole, kind, summary } = asObject(message.metadata);
    if (message.isSummary === true || kind === 'compaction_summary')
      this.compact(asString(summary) ?? textBlocks(blocks).at(0));
    else if (displayRole === 'system' || message.isTruncationMarker === true || message.type === 'reasoning') return;
    else if (message.role === 'assistant') this.acceptResponse(blocks);
    else if (message.role === 'user') this.acceptUser(blocks);
    else this.dialogue.batch.noteUnknown(message.role ?? message.type, message);
  }

  compact(summary = ''): void {
    this.dialogue.compact(this.keys.ofSummary(summary), summary.replace(/^## Conversation Summary\s*/, ''));
  }

  private acceptResponse(blocks: JsonObject[]): void {
    this.tagged = [];
    for (const block of blocks) {
      if (block.type === 'tool_use')
        this.calls.set(block.id, this.call(block.id, asString(block.name) ?? 'tool', asObject(block.input)));
      else if (block.type === 'text') {
        for (const piece of proseAndCallsIn(withoutSpans(asString(block.text) ?? '', 'thinking'))) {
          if (typeof piece !== 'string') this.tagged.push(...this.call(undefined, piece.name, piece.input));
          else if (!/^\s*(?:\[Response interrupted[^\]]*\]\s*)?$/.test(piece))
            this.dialogue.say('reply', this.keys.next(piece.trim()), piece);
        }
      } else if (!/thinking|reasoning|image|Signature/.test(String(block.type)))
        this.dialogue.batch.noteUnknown(block.type, block);
    }
  }

  private call(id: unknown, name: string, input: JsonObject): string[] {
    if (name === 'summarize_task' || name === 'condense') {
      this.compact(asString(input.context));
      return [''];
    }
    return callsIn(name, input).map((one) => {
      const key = this.keys.ofCall(id, name, one);
      this.dialogue.call(key, name, one);
      return key;
    });
  }

  private acceptUser(blocks: JsonObject[]): void {
    for (let at = 0; at < blocks.length; at++) {
      const block = blocks[at];
      const text = asString(block.text) ?? '';
      const header = RESULT_HEADER.exec(text)?.[0];
      if (block.type === 'tool_result')
        this.settle(this.calls.get(block.tool_use_id) ?? [], block.content, block.is_error === true);
      else if (header)
        this.settle(this.tagged.splice(0, 1), text.slice(header.length).trim() || (blocks.at(++at)?.text ?? ''), false);
      else if (!text.startsWith('<environment_details>'))
        this.acceptTyped(typedIn(text) ?? (this.isTypedTagged ? '' : text));
    }
  }

  private settle(keys: string[], stated: unknown, isError: boolean): void {
    const whole = textBlocks(stated).join('\n').replace(RESULT_HEADER, '').trim();
    const isAnswer = ANSWERED.test(this.dialogue.waitingCall(keys[0])?.tool ?? '');
    const typed = isAnswer || FEEDBACK.test(whole) ? typedIn(whole) : undefined;
    const results = resultsIn(whole || stated, isError);
    for (const [at, key] of keys.entries()) {
      const result =
        results.find(({ outcome }) => keys.length === 1 && outcome !== 'ok') ?? results.at(at) ?? results[0];
      this.dialogue.settle(key, typed && result.outcome === 'ok' && isAnswer ? { ...result, text: '' } : result);
    }
    this.acceptTyped(typed ?? '');
  }

  private acceptTyped(text: string): void {
    if (text) this.dialogue.prompt(this.keys.next(text), text);
  }
}

function typedIn(text: string): string | undefined {
  if (text.startsWith('{"status"')) return asString(asObject(parseJson(text.split('\n', 1)[0])).feedback);
  const opening = TYPED.exec(text);
  if (!opening) return undefined;
  // What a mention brought in follows the closing tag.
  const rest = text.slice(opening.index + opening[0].length);
  const typed = rest.slice(0, Math.max(0, rest.indexOf(`</${opening[1]}>`)) || undefined);
  return withoutSpans(typed, 'mode_notice')
    .replace(/ \(see below for \w+ content\)/g, '')
    .trim();
}
