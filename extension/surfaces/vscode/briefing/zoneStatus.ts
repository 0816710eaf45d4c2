import * as vscode from 'vscode';
import { plural, shorten } from '../../../core/text/shorten';
import { currentFolder } from '../memory/currentFolder';
import type { Memories } from '../memory/memories';
import { notify } from '../display/notifications';
import { inert } from '../display/wording';
import type { Briefings, LiveUsage } from './briefings';
import { needsHandoff, zoneText } from './zoneWording';

const THROTTLE_MS = 1000;
const LONGEST_WAIT_MS = 60 * 60_000;
const OFFERED_KEY = 'handoffOffered';
const REMEMBERED_OFFERS = 100;
const TITLE_CHARACTERS = 60;

/** Shows the live session's zone, and offers a handoff once when it reaches wrap-up. */
export class ZoneStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('zone', vscode.StatusBarAlignment.Right);
  private readonly subscriptions: vscode.Disposable;
  private folder = currentFolder();
  private due?: NodeJS.Timeout;
  private expiry?: NodeJS.Timeout;
  private latestReading = 0;

  constructor(
    private readonly memories: Memories,
    private readonly briefings: Briefings,
    private readonly memento: vscode.Memento,
  ) {
    this.item.name = 'Retrace Context Zone';
    this.subscriptions = vscode.Disposable.from(
      this.item,
      memories.onDidSwitch(() => this.refresh()),
      memories.own.client.subscribe(({ type }) => {
        if (type === 'changed') this.refresh();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        if (currentFolder() !== this.folder) this.refresh();
      }),
    );
  }

  /** Any number of calls within the throttle's time make one request. */
  refresh(): void {
    this.due ??= setTimeout(() => void this.update(), THROTTLE_MS);
  }

  dispose(): void {
    this.latestReading++;
    clearTimeout(this.due);
    clearTimeout(this.expiry);
    this.subscriptions.dispose();
  }

  private async update(): Promise<void> {
    this.due = undefined;
    this.folder = currentFolder();
    const reading = ++this.latestReading;
    const { current } = this.memories;
    const isWanted = current.kind === 'own' && vscode.workspace.getConfiguration('retrace').get('zones.statusBar');
    const live = isWanted ? await this.briefings.liveUsage(current) : undefined;
    if (reading !== this.latestReading) return;
    clearTimeout(this.expiry);
    if (!live) return this.item.hide();
    this.expiry = setTimeout(() => this.refresh(), Math.min(live.liveUntilMs - Date.now(), LONGEST_WAIT_MS));
    this.show(live);
    if (needsHandoff(live.zone)) await this.offerHandoff(live);
  }

  private show(live: LiveUsage): void {
    const { item } = this;
    const { zone, session, usedTokens, effectiveTokens, windowTokens } = live;
    const isLate = needsHandoff(zone);
    item.text = `$(${isLate ? 'warning' : 'dashboard'}) Context: ${zoneText(live)}`;
    item.tooltip = [
      `Retrace: ${inert(shorten(session.title, TITLE_CHARACTERS))}`,
      `${usedTokens.toLocaleString('en-US')} of ${plural(effectiveTokens, 'usable token')}, in a window of ${windowTokens.toLocaleString('en-US')}.`,
      isLate ? 'Click to copy a handoff for a fresh chat.' : 'Click for a briefing.',
    ].join('\n');
    item.command = isLate
      ? { title: 'Copy Handoff', command: 'retrace.copyHandoff', arguments: [session.id] }
      : 'retrace.brief';
    const colour = zone === 'emergency' ? 'statusBarItem.errorBackground' : 'statusBarItem.warningBackground';
    item.backgroundColor = isLate ? new vscode.ThemeColor(colour) : undefined;
    item.show();
  }

  private async offerHandoff(live: LiveUsage): Promise<void> {
    const { id, title } = live.session;
    const offered = this.memento.get<string[]>(OFFERED_KEY, []);
    if (offered.includes(id)) return;
    await this.memento.update(OFFERED_KEY, [...offered, id].slice(-REMEMBERED_OFFERS));
    notify(
      'Warning',
      `“${shorten(title, TITLE_CHARACTERS)}” is running out of context: ${zoneText(live)}. Go on in a fresh chat?`,
      { title: 'Copy Handoff', command: 'retrace.copyHandoff', argument: id },
    );
  }
}
