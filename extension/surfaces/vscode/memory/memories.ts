import * as vscode from 'vscode';
import { History } from './memory';

/** Knows whether this window is on the user's history or on the sample, and labels the sample. */
export class Histories {
  readonly own: History;
  private readonly switches = new vscode.EventEmitter<void>();
  /** Fires when `current` may have become another history. */
  readonly onDidSwitch = this.switches.event;
  private sample?: { history: History; label: vscode.StatusBarItem };

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.own = new History('own', context, log);
  }

  get current(): History {
    return this.sample?.history ?? this.own;
  }

  async openSample(): Promise<void> {
    this.sample ??= { history: new History('sample', this.context, this.log), label: showSampleLabel() };
    this.switches.fire();
    await vscode.commands.executeCommand('setContext', 'retrace.inSample', true);
  }

  async leaveSample(): Promise<void> {
    const { sample } = this;
    this.sample = undefined;
    sample?.label.dispose();
    this.switches.fire();
    await Promise.all([
      vscode.commands.executeCommand('setContext', 'retrace.inSample', false),
      sample?.history.close(),
    ]);
  }

  async applySettings(): Promise<void> {
    await this.own.applySettings();
    await this.sample?.history.applySettings();
  }

  async close(): Promise<void> {
    await Promise.all([this.own.close(), this.sample?.history.close()]);
  }
}

function showSampleLabel(): vscode.StatusBarItem {
  const label = vscode.window.createStatusBarItem('sample', vscode.StatusBarAlignment.Left);
  label.name = 'Retrace Sample';
  label.text = '$(beaker) Retrace sample $(close)';
  label.tooltip = 'Retrace is answering from an invented history. Click to go back to your own.';
  label.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  label.command = 'retrace.leaveSample';
  label.show();
  return label;
}
