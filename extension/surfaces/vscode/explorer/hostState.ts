import * as vscode from 'vscode';
import type { EngineEvent } from '../../../engine/events';
import type { EditorWindows } from '../briefing/editorWindows';
import { onChatModelsChanged } from '../chat/chatApis';
import type { Memories } from '../memory/memories';
import type { Memory } from '../memory/memory';
import { currentScope } from '../memory/scope';
import type { HostMessage, HostState } from './protocol';

const TICK_MS = 3000;

/** Pushes to one page what it cannot ask the engine: which memory is open, what the editor shows, how indexing goes. */
export class HostStateFeed implements vscode.Disposable {
  private known: Pick<HostState, 'activeFile' | 'editorWindows' | 'progress' | 'indexingFailure'> = {
    editorWindows: {},
  };
  private followed?: { memory: Memory; subscription: vscode.Disposable };
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly memories: Memories,
    private readonly windows: EditorWindows,
    private readonly post: (message: HostMessage) => void,
  ) {
    const ticking = setInterval(() => post({ type: 'tick' }), TICK_MS);
    this.subscriptions = vscode.Disposable.from(
      new vscode.Disposable(() => clearInterval(ticking)),
      memories.onDidSwitch(() => this.follow()),
      vscode.window.onDidChangeActiveTextEditor(() => this.push()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.push()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('retrace') && this.push()),
      onChatModelsChanged(() => void this.listWindows()),
      // While indexing is paused, no event tells of what another process stored or forgot.
      vscode.window.onDidChangeWindowState(({ focused }) => focused && post({ type: 'changed' })),
    );
    this.follow();
    void this.listWindows();
  }

  dispose(): void {
    this.followed?.subscription.dispose();
    this.subscriptions.dispose();
  }

  private follow(): void {
    const memory = this.memories.current;
    if (memory === this.followed?.memory) return;
    this.followed?.subscription.dispose();
    this.followed = { memory, subscription: memory.client.subscribe((event) => this.onEvent(event)) };
    void memory.indexing.keepCurrent().then(() => {
      this.post({ type: 'changed' });
      this.push();
    });
    this.push({ progress: undefined, indexingFailure: undefined });
  }

  private onEvent(event: EngineEvent): void {
    if (event.type === 'changed') this.post(event);
    if (event.type === 'progress') this.push({ progress: event.progress });
    if (event.type === 'idle') this.push({ progress: undefined });
    if (event.type === 'indexed') this.push({ indexingFailure: undefined });
    if (event.type === 'indexing-failed') this.push({ indexingFailure: event.error });
    if (event.type === 'log' && event.message.startsWith('The engine stopped')) this.post({ type: 'engine-stopped' });
  }

  private async listWindows(): Promise<void> {
    this.push({ editorWindows: await this.windows.get() });
  }

  private push(change: Partial<HostStateFeed['known']> = {}): void {
    const memory = this.memories.current;
    this.known = { ...this.known, ...change, activeFile: activeFile() ?? this.known.activeFile };
    const state: HostState = {
      ...this.known,
      memory: memory.kind,
      folder: currentScope(memory).project,
      budget: vscode.workspace.getConfiguration('retrace').get('budget', 0),
      isFirstReading: memory.indexing.isFirstReading,
    };
    this.post({ type: 'state', state });
  }
}

function activeFile(): HostState['activeFile'] {
  const uri = vscode.window.activeTextEditor?.document.uri;
  return uri?.scheme === 'file' ? { path: uri.fsPath, label: vscode.workspace.asRelativePath(uri, false) } : undefined;
}
