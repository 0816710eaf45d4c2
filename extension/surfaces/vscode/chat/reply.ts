import type * as vscode from 'vscode';
import type { Context, ContextItem } from '../../../core/answers/context';
import { CLOSING_MARKER, OPENING_MARKER } from '../../../core/text/ownOutput';
import { plural, shorten } from '../../../core/text/shorten';
import type { Route } from '../explorer/protocol';
import { dayOf } from '../display/wording';
import { escaped, fenced, quoted } from './markdown';
import { sourceUri } from './sources';

export const COPY_COMMAND = 'retrace.chat.copy';

const PROSE: Partial<Record<ContextItem['kind'], string>> = {
  prompt: 'You',
  reply: 'Agent',
  task: 'Task',
  report: 'Report',
  summary: 'Summary',
  compaction: 'Summary',
};
const REFERENCE_CHARACTERS = 60;
const LINK_CHARACTERS = 30;
const LINKED_SOURCES = 3;

/** Writes one answer into the chat. Whatever comes from a transcript passes through here, and stays text. */
export class Reply {
  private readonly referenced = new Set<string>();

  constructor(readonly stream: vscode.ChatResponseStream) {}

  say(text: string): void {
    this.stream.markdown(`${escaped(text)}\n\n`);
  }

  refer(id: string, title: string): void {
    if (!this.referenced.has(id)) this.stream.reference(sourceUri(id, title));
    this.referenced.add(id);
  }

  referTo({ items }: Context): void {
    for (const { id, text } of items) this.refer(id, shorten(text, REFERENCE_CHARACTERS));
  }

  showPassages({ items }: Context): void {
    let lastHeading = '';
    for (const { sessionTitle, time, kind, step, text } of items) {
      const heading = `**${escaped(shorten(sessionTitle, REFERENCE_CHARACTERS) || 'Session')}** · ${dayOf(time)}\n\n`;
      const label = `*${step ? `Step ${step}: ` : ''}${PROSE[kind] ?? kind[0].toUpperCase() + kind.slice(1)}*`;
      const body = PROSE[kind] ? quoted(text) : fenced(text);
      this.stream.markdown(`${heading === lastHeading ? '' : heading}${label}\n\n${body}\n\n`);
      lastHeading = heading;
    }
  }

  showDocument(text: string): void {
    this.stream.markdown(`${quoted(text.replace(OPENING_MARKER, '').replace(CLOSING_MARKER, ''))}\n\n`);
  }

  /** Comes last, because Chat folds away whatever stands before a tool call. */
  close(context: Context, route: Route, remarks: string[] = []): void {
    for (const warning of context.warnings) this.say(warning);
    const { text, tokens, budget, dropped, items } = context;
    this.linkBestSources(items);
    const account = [
      `${tokens.toLocaleString('en-US')} of ${plural(budget, 'token')} used`,
      `${plural(dropped.length, 'passage')} dropped`,
      ...remarks,
    ];
    this.closeWith(text, account.join(' · '), route);
  }

  closeWith(text: string, account: string, route: Route): void {
    this.stream.markdown(`---\n\n*${account}*`);
    if (text) this.stream.button({ title: 'Copy Context', command: COPY_COMMAND, arguments: [text] });
    this.stream.button({ title: 'Open in Sidebar', command: 'retrace.openExplorer', arguments: [route] });
  }

  /** Chat folds the list of references away too, so the best passage of each leading session is linked in the text. */
  private linkBestSources(items: ContextItem[]): void {
    const best = items
      .toSorted((a, b) => b.score - a.score)
      .filter((item, at, sorted) => sorted.findIndex(({ sessionId }) => sessionId === item.sessionId) === at)
      .slice(0, LINKED_SOURCES);
    if (best.length === 0) return;
    this.stream.markdown('Sources: ');
    for (const { id, sessionTitle } of best) {
      // The title becomes the text of a Markdown link.
      const title = shorten(sessionTitle.replace(/[[\]()<>`\\]/g, ' '), LINK_CHARACTERS) || 'Session';
      this.stream.anchor(sourceUri(id, title), title);
      this.stream.markdown(' ');
    }
    this.stream.markdown('\n\n');
  }
}
