import * as vscode from 'vscode';
import type { EngineClient } from '../child/engineClient';
import { documentUri } from './documentUri';
import { ReadingAids } from './readingAids';

const SCHEME = 'retrace';
const NOT_KEPT = 'This text is no longer kept here. Run “Retrace: Recall” to see what memory holds.';

interface StoredText {
  title: string;
  text: string;
  /** The part of the text that was asked for. */
  passage?: string;
  /** Gives the text as the store has it now, or nothing if the store cannot vouch for it. */
  reread(): Promise<string | undefined>;
}

interface Entry extends StoredText {
  uri: vscode.Uri;
  subscription: vscode.Disposable;
  /** Keeps an older reading from landing after a newer one. */
  refreshed: Promise<void>;
}

/** Shows stored text in read-only editors. It is held in memory only, until its editor closes or it is forgotten. */
export class Documents implements vscode.Disposable {
  readonly aids = new ReadingAids();
  private readonly entries = new Map<string, Entry>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  private readonly subscriptions = vscode.Disposable.from(
    this.aids,
    this.changes,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: this.changes.event,
      provideTextDocumentContent: (uri) => this.entries.get(uri.query)?.text ?? NOT_KEPT,
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.scheme === SCHEME) this.drop(uri);
    }),
    // While indexing is paused, no event tells of what another process forgot.
    vscode.window.onDidChangeWindowState(({ focused }) => {
      if (focused) for (const entry of this.entries.values()) this.refresh(entry);
    }),
  );

  async open(stored: StoredText, client: EngineClient): Promise<void> {
    const uri = documentUri(SCHEME, stored.title, crypto.randomUUID());
    this.aids.markPassage(uri, stored.passage);
    const subscription = client.subscribe(({ type }) => {
      if (type === 'changed') this.refresh(entry);
    });
    const entry: Entry = { ...stored, uri, subscription, refreshed: Promise.resolve() };
    this.entries.set(uri.query, entry);
    await vscode.window.showTextDocument(uri, { preview: true });
  }

  dispose(): void {
    for (const { uri } of this.entries.values()) this.drop(uri);
    this.subscriptions.dispose();
  }

  private refresh(entry: Entry): void {
    entry.refreshed = entry.refreshed.then(async () => {
      const text = await entry.reread();
      if (text === undefined) return void this.close(entry.uri);
      if (text === entry.text) return;
      entry.text = text;
      this.changes.fire(entry.uri);
    });
  }

  private async close(uri: vscode.Uri): Promise<void> {
    this.drop(uri);
    // VS Code holds on to a closed document for a while, and could reopen it.
    this.changes.fire(uri);
    const tabs = vscode.window.tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString());
    await vscode.window.tabGroups.close(tabs, true);
  }

  private drop({ query }: vscode.Uri): void {
    this.entries.get(query)?.subscription.dispose();
    this.entries.delete(query);
  }
}
