import * as vscode from 'vscode';
import type { Envelope } from '../../../core/envelope';
import { plural } from '../../../core/text/shorten';
import type { IngestResult, Progress } from '../../../engine/events';
import type { EngineClient } from '../child/engineClient';
import type { WatchKeeper } from './watchKeeper';
import { IndexingReports } from './indexingReports';
import { notify, SHOW_LOG } from '../display/notifications';

const SAMPLE_OFFERED_KEY = 'sampleOffered';
/** A watch that has said nothing for this long has left the work to another process. */
const ELECTION_WAIT_MS = 2000;

/** What the user sees of indexing: a status bar item for the watch, notifications for the runs they ask for. */
export class IndexingView implements vscode.Disposable {
  private readonly status = vscode.window.createStatusBarItem('indexing', vscode.StatusBarAlignment.Left);
  private readonly subscription: vscode.Disposable;
  private readonly reports: IndexingReports;
  private firstReading?: Promise<void>;
  private embedding?: Progress;

  constructor(
    private readonly client: EngineClient,
    private readonly watchKeeper: WatchKeeper,
    log: vscode.LogOutputChannel,
    private readonly memento: vscode.Memento,
  ) {
    this.reports = new IndexingReports(log);
    this.status.name = 'Retrace Indexing';
    this.status.command = 'retrace.indexNow';
    this.subscription = client.subscribe((event) => {
      if (event.type === 'idle') this.embedding = void this.status.hide();
      if (event.type === 'progress' && event.progress.phase === 'embedding') this.embedding = event.progress;
      // Each new turn of a live session is read meanwhile, and would otherwise make the figure jump.
      if (event.type === 'progress' && event.progress.done < event.progress.total)
        this.showStatus(this.embedding ?? event.progress);
      if (event.type === 'indexed') this.reports.indexed(event.result);
      if (event.type === 'indexing-failed') this.reports.failed(event.error);
      if (event.type === 'sync-failed') this.reports.syncFailed(event.error);
      if (event.type === 'waiting') this.reports.waiting(event.message);
    });
  }

  /** True while an empty store does not yet mean that there is no history. */
  get isFirstReading(): boolean {
    return this.firstReading !== undefined;
  }

  /** Starts the watch if it is neither going nor paused. Resolves once it is known whether there is any history. */
  async keepCurrent(): Promise<void> {
    const watch = this.startWatch();
    if (watch) this.firstReading = this.readFirst(watch).finally(() => (this.firstReading = undefined));
    await this.firstReading;
  }

  async indexNow(): Promise<void> {
    this.reports.tellAfresh();
    this.watchKeeper.resume();
    void this.startWatch();
    const { embedding } = this;
    const result = await this.runWithProgress();
    if (!result.ok) return this.reports.failed(result.error);
    this.reports.indexed(result.data);
    const { chunks, unread, problems } = result.data;
    const sessions = await this.countSessions();
    if (sessions === 0 && problems.length === 0) return offerSample();

    const held = sessions === undefined ? '' : ` It holds ${plural(sessions, 'session')}.`;
    const done = [
      chunks > 0 && `indexed ${plural(chunks, 'new passage')}`,
      unread > 0 && `could not read ${plural(unread, 'transcript')}`,
    ].filter(Boolean);
    const summary = `Retrace ${done.join(' and ') || 'is up to date'}.${held}`;
    if (problems.length > 0)
      notify('Warning', `${summary} The log lists ${plural(problems.length, 'problem')}.`, SHOW_LOG);
    else if (!embedding) notify('Information', summary, { title: 'Recall', command: 'retrace.recall' });
    else
      void vscode.window
        .showInformationMessage(`${summary} ${describe(embedding)}`, 'Pause')
        .then((choice) => choice && this.pause());
  }

  dispose(): void {
    this.subscription.dispose();
    this.status.dispose();
  }

  private startWatch(): Promise<void> | undefined {
    return this.watchKeeper.watch()?.then((failure) => failure && this.reports.failed(failure));
  }

  private async readFirst(watch: Promise<void>): Promise<void> {
    const outcome = await this.firstOutcomeOf(watch);
    if (outcome === 'failed' || (await this.countSessions()) !== 0) return;
    if (outcome === 'silent') {
      // The elected process does not tell others that it found nothing, so an empty store is worth one look.
      const result = await this.watchKeeper.ingest();
      if (!result.ok) return this.reports.failed(result.error);
      this.reports.indexed(result.data);
      if ((await this.countSessions()) !== 0) return;
    }
    if (this.memento.get(SAMPLE_OFFERED_KEY)) return;
    await this.memento.update(SAMPLE_OFFERED_KEY, true);
    offerSample();
  }

  private firstOutcomeOf(watch: Promise<void>): Promise<'indexed' | 'failed' | 'silent'> {
    let subscription: vscode.Disposable;
    let timer: NodeJS.Timeout;
    return new Promise<'indexed' | 'failed' | 'silent'>((resolve) => {
      timer = setTimeout(resolve, ELECTION_WAIT_MS, 'silent');
      subscription = this.client.subscribe(({ type }) => {
        if (type === 'progress') timer.refresh();
        if (type === 'indexed') resolve('indexed');
        if (type === 'indexing-failed') resolve('failed');
      });
      void watch.then(() => resolve('failed'));
    }).finally(() => {
      clearTimeout(timer);
      subscription.dispose();
    });
  }

  private pause(): void {
    this.watchKeeper.pause();
    notify('Information', 'Retrace stopped indexing and kept what it had read.', {
      title: 'Resume',
      command: 'retrace.indexNow',
    });
  }

  /** Only reading is followed here. Vectors take minutes, and a notification would cover the chat's input all that time. */
  private runWithProgress(): Thenable<Envelope<IngestResult>> {
    const options = { location: vscode.ProgressLocation.Notification, title: 'Retrace', cancellable: true };
    return vscode.window.withProgress(options, async (bar, cancellation) => {
      cancellation.onCancellationRequested(() => this.pause());
      let shownPercent = 0;
      const subscription = this.client.subscribe((event) => {
        if (event.type !== 'progress' || event.progress.phase !== 'reading') return;
        const percent = percentOf(event.progress);
        bar.report({ message: describe(event.progress), increment: percent - shownPercent });
        shownPercent = percent;
      });
      bar.report({ message: 'Looking for transcripts…' });
      const result = await this.watchKeeper.ingest();
      subscription.dispose();
      return result;
    });
  }

  private showStatus(progress: Progress): void {
    this.status.text = `$(sync~spin) Retrace: ${progress.phase} ${Math.floor(percentOf(progress))}%`;
    this.status.tooltip = `${describe(progress)} Click to pause.`;
    this.status.show();
  }

  private async countSessions(): Promise<number | undefined> {
    const stats = await this.client.run('stats', {});
    return stats.ok ? stats.data.sessions : undefined;
  }
}

function offerSample(): void {
  notify('Information', 'Retrace found no coding-agent history on this machine yet. You can try it on a sample.', {
    title: 'Try the Sample',
    command: 'retrace.openSample',
  });
}

function percentOf({ done, total }: Progress): number {
  return total > 0 ? (100 * done) / total : 0;
}

function describe({ phase, done, total }: Progress): string {
  if (phase === 'learning') return `Learning facts: ${done} of ${total} sessions`;
  const count = done.toLocaleString('en-US');
  return phase === 'reading'
    ? `Read ${count} of ${plural(total, 'transcript')}.`
    : `Embedded ${count} of ${plural(total, 'passage')}. Keywords already answer.`;
}
