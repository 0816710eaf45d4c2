import { asObject, asString, type JsonObject } from '../../core/json';
import { textBlocks } from '../turns/blocks';
import { tagContent, withoutSpans } from '../turns/tags';

/** What a piece of text in the user's role really is. */
export type UserText =
  | { kind: 'typed' | 'slash-command' | 'shell-input' | 'shell-output' | 'teammate' | 'scheduled'; text: string }
  /** The program's own words, such as a hook's, which an earlier reader took for typed. */
  | { kind: 'injected' }
  | { kind: 'notification'; summary: string; result?: string; agentId?: string; hasFailed: boolean };

const INJECTED_SPANS = ['system-reminder', 'ide_opened_file', 'ide_selection', 'ide_diagnostics'];
const BOILERPLATE =
  /^(<local-command-(stdout|stderr|caveat)>|<(user-prompt-submit-hook|session-start-hook|tick)>|Caveat: The messages below|\[Request interrupted by user)/;

const HOOK_FEEDBACK = /^\w+(?::\w+)? hook (?:feedback|additional context|blocking error|success)\b[^\n]{0,200}:/;
const PEER_LEAD_IN = /^Another Claude session sent a message[^\n]{0,80}:\s*/;
const PEER_TAG = /<\/?(?:teammate-message|cross-session-message|agent-message|channel)(?: [^<>]*)?>/g;
const FROM_ANOTHER_AGENT = /^(?:peer|coordinator|observer|channel|teammate)/;

/** Goes by the record's own marks of who sent it, and by its text only where it has none. */
export function userTextOf(content: unknown, marks: JsonObject): UserText | undefined {
  const stated = classifyUserText(content);
  if (stated?.kind !== 'typed' && stated?.kind !== 'slash-command') return stated;
  const { kind, subkind } = asObject(marks.origin);
  // The turn's origin is that of whatever started it, so it speaks only for a message that the program sent.
  const ofTurn = marks.promptSource === 'system' ? (asString(marks.turnOrigin) ?? 'system') : undefined;
  const queuedAs = marks.commandMode === 'task-notification' ? marks.commandMode : undefined;
  const sender = asString(subkind) ?? asString(kind) ?? queuedAs ?? ofTurn;
  const { text } = stated;
  if (sender === 'human') return stated;
  if (FROM_ANOTHER_AGENT.test(sender ?? '') || PEER_LEAD_IN.test(text)) return fromAnotherAgent(text);
  if (/schedul|cron|loop/.test(sender ?? '') || marks.scheduledTaskId || text.startsWith('<scheduled-task')) {
    return { kind: 'scheduled', text: text.replace(/<\/?scheduled-task[^<>]*>/g, '').trim() };
  }
  if (sender === 'auto-continuation' || HOOK_FEEDBACK.test(text)) return { kind: 'injected' };
  if (sender === undefined || sender === 'unclassified') return stated;
  const wrapped = text.indexOf('<task-notification>');
  return wrapped >= 0 ? notification(text.slice(wrapped)) : { kind: 'notification', summary: text, hasFailed: false };
}

/** Undefined if nothing in the content is worth keeping. */
export function classifyUserText(content: unknown): UserText | undefined {
  const text = textBlocks(content)
    .map((block) => INJECTED_SPANS.reduce(withoutSpans, block).trim())
    .filter((block) => block !== '' && !BOILERPLATE.test(block))
    .join('\n\n');
  if (text === '') return undefined;

  switch (/^<([a-z-]{1,30})[ >]/.exec(text)?.[1]) {
    case 'command-name':
    case 'command-message':
    case 'command-args':
      return { kind: 'slash-command', text: slashCommand(text) };
    case 'bash-input':
      return { kind: 'shell-input', text: tagContent(text, 'bash-input') ?? text };
    case 'bash-stdout':
    case 'bash-stderr': {
      const streams = [tagContent(text, 'bash-stdout'), tagContent(text, 'bash-stderr')];
      return { kind: 'shell-output', text: streams.filter(Boolean).join('\n') };
    }
    case 'task-notification':
      return notification(text);
    case 'teammate-message':
    case 'cross-session-message':
      return fromAnotherAgent(text);
    default:
      return { kind: 'typed', text };
  }
}

/** A compaction summary without the instructions to the model around it. */
export function summaryText(content: unknown): string {
  const text = withoutSpans(textBlocks(content).join('\n\n'), 'system-reminder').trim();
  const start = text.startsWith('This session is being continued') ? text.indexOf('\n') + 1 : 0;
  const ends = ['\nIf you need specific details from before compaction', '\nPlease continue the conversation from']
    .map((opening) => text.lastIndexOf(opening))
    .filter((index) => index > start);
  return text.slice(start, Math.min(text.length, ...ends)).trim();
}

/** What follows the last tag is the program's advice on how to treat the message. */
function fromAnotherAgent(text: string): UserText {
  const end = [...text.matchAll(PEER_TAG)].findLast(([tag]) => tag.startsWith('</'))?.index;
  return { kind: 'teammate', text: text.slice(0, end).replace(PEER_LEAD_IN, '').replace(PEER_TAG, '').trim() };
}

function slashCommand(text: string): string {
  const name = tagContent(text, 'command-name') ?? tagContent(text, 'command-message') ?? '';
  return `${name.startsWith('/') ? '' : '/'}${name} ${tagContent(text, 'command-args') ?? ''}`.trim();
}

function notification(text: string): UserText {
  // The result is free text that may hold any of the other tags.
  const [header] = text.split('<result>', 1);
  const summary = tagContent(header, 'summary') ?? 'A background task ended';
  return {
    kind: 'notification',
    summary,
    result: tagContent(text, 'result') ?? tagContent(text, 'event'),
    agentId: summary.startsWith('Agent ') ? tagContent(header, 'task-id') : undefined,
    hasFailed: tagContent(header, 'status') === 'failed',
  };
}
