import { asObject, asArray, asString } from '../../core/json';
import { tagContent, withoutSpans } from '../turns/tags';

/** What a piece of text in the user's role really is. */
export type UserText =
  | { kind: 'typed' | 'slash-command' | 'shell-input' | 'shell-output' | 'teammate'; text: string }
  | { kind: 'notification'; summary: string; result?: string; agentId?: string; hasFailed: boolean };

const INJECTED_SPANS = ['system-reminder', 'ide_opened_file', 'ide_selection', 'ide_diagnostics'];
const BOILERPLATE =
  /^(<local-command-(stdout|stderr|caveat)>|<(user-prompt-submit-hook|session-start-hook|tick)>|Caveat: The messages below|\[Request interrupted by user)/;

/** The text of a message or a tool result, which is a string or a list of blocks. Images are passed over. */
export function textBlocks(content: unknown): string[] {
  if (typeof content === 'string') return [content];
  return asArray(content).flatMap((block) => asString(block) ?? asString(asObject(block).text) ?? []);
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
      return { kind: 'teammate', text: text.replace(/<\/?teammate-message[^<>]*>/g, '').trim() };
    default:
      return { kind: 'typed', text };
  }
}

/** A compaction summary without the instructions to the model around it. */
export function summaryText(content: unknown): string {
  const text = textBlocks(content).join('\n\n');
  const start = text.startsWith('This session is being continued') ? text.indexOf('\n') + 1 : 0;
  const ends = ['\nIf you need specific details from before compaction', '\nPlease continue the conversation from']
    .map((opening) => text.lastIndexOf(opening))
    .filter((index) => index > start);
  return text.slice(start, Math.min(text.length, ...ends)).trim();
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
