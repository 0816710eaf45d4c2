import type * as vscode from 'vscode';
import type { Context, ContextItem } from '../../../core/answers/context';
import { STALENESS_LABELS } from '../../../core/origins/staleness';
import { CLOSING_MARKER, OPENING_MARKER } from '../../../core/text/ownOutput';
import { plainText } from '../../../core/text/plainText';
import { plural, shorten } from '../../../core/text/shorten';
import type { Route } from '../explorer/protocol';
import { doubtAbout } from '../display/factWording';
import { dayOf } from '../display/wording';
import { escaped, fenced, quoted } from './markdown';
import { sourceUri } from './sources';

export const COPY_COMMAND = 'retrace.chat.copy';
export const MORE_COMMAND = 'retrace.chat.more';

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
  private isUnfolded = false;

  constructor(readonly stream: vscode.ChatResponseStream) {}

  /** Otherwise only the answer is shown, and not what else is relevant. */
  unfold(): void {
    this.isUnfolded = true;
  }

  say(text: string): void {
    this.stream.markdown(`${escaped(text)}\n\n`);
  }

  refer(id: string, title: string, turnKey?: string): void {
    const uri = sourceUri(id, title, turnKey);
    if (!this.referenced.has(uri.query)) this.stream.reference(uri);
    this.referenced.add(uri.query);
  }

  referTo({ facts, items }: Context): void {
    for (const { subject, sources } of facts) this.refer(sources[0].sessionId, `Fact: ${subject}`, sources[0].turnKey);
    for (const item of this.shownOf(items)) this.refer(item.id, nameOf(item));
  }

  showFacts({ facts }: Context): void {
    for (const fact of facts) {
      const [{ sessionId, turnKey }] = fact.sources;
      const [day, doubt] = [dayOf(fact.time), doubtAbout(fact)];
      this.stream.markdown(`**${escaped(fact.label)}:** ${escaped(fact.text)} ${doubt ? `*${escaped(doubt)}.* ` : ''}`);
      this.stream.anchor(sourceUri(sessionId, day, turnKey), day);
      this.stream.markdown('\n\n');
    }
  }

  showAnswer(context: Context): void {
    const { items } = context;
    this.showFacts(context);
    let lastHeading = '';
    for (const { sessionTitle, time, kind, step, role, laterId, staleness, leadIn, text: own } of this.shownOf(items)) {
      const text = leadIn ? `${leadIn}\n${own}` : own;
      const heading = `**${escaped(shorten(sessionTitle, REFERENCE_CHARACTERS) || 'Session')}** · ${dayOf(time)}\n\n`;
      const label = `*${step ? `Step ${step}${role && role !== 'detail' ? `, ${role}` : ''}: ` : ''}${speakerOf(kind)}${laterId ? ' (earlier)' : ''}${staleness ? ` (${STALENESS_LABELS[staleness]})` : ''}*`;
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
    const hasMore = context.moreBudget !== undefined || this.shownOf(items).length < items.length;
    if (hasMore && route.view === 'recall')
      this.stream.button({ title: 'Show More', command: MORE_COMMAND, arguments: [route.query] });
  }

  closeWith(text: string, account: string, route: Route): void {
    this.stream.markdown(`---\n\n*${account}*`);
    if (text) this.stream.button({ title: 'Copy Context', command: COPY_COMMAND, arguments: [text] });
    this.stream.button({ title: 'Open in Sidebar', command: 'retrace.openExplorer', arguments: [route] });
  }

  private shownOf(items: ContextItem[]): ContextItem[] {
    return items.filter(({ isFurther }) => this.isUnfolded || !isFurther);
  }

  /** Chat folds the list of references away too, so the best passage of each leading session is linked in the text. */
  private linkBestSources(items: ContextItem[]): void {
    const best = items
      .toSorted((a, b) => b.score - a.score)
      .filter((item, at, sorted) => sorted.findIndex(({ sessionId }) => sessionId === item.sessionId) === at)
      .slice(0, LINKED_SOURCES);
    if (best.length === 0) return;
    this.stream.markdown('Sources: ');
    for (const item of best) {
      // The title becomes the text of a Markdown link.
      const title = shorten(plainText(item.sessionTitle).replace(/[[\]()<>`\\]/g, ' '), LINK_CHARACTERS) || 'Session';
      this.stream.anchor(sourceUri(item.id, title), title);
      this.stream.markdown(' ');
    }
    this.stream.markdown('\n\n');
  }
}

function speakerOf(kind: ContextItem['kind']): string {
  return PROSE[kind] ?? kind[0].toUpperCase() + kind.slice(1);
}

function nameOf({ kind, text }: ContextItem): string {
  return `${speakerOf(kind)}: ${shorten(PROSE[kind] ? plainText(text) : text, REFERENCE_CHARACTERS)}`;
}
