import * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import { Memory } from './memory';
import { saveSampleFacts } from './sampleFacts';

/** Knows whether this window is on the user's memory or on the sample, and labels the sample. */
export class Memories {
  readonly own: Memory;
  private readonly switches = new vscode.EventEmitter<void>();
  /** Fires when `current` may have become another memory. */
  readonly onDidSwitch = this.switches.event;
  private sample?: { memory: Memory; label: vscode.StatusBarItem };

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.own = new Memory('own', context, log);
  }

  get current(): Memory {
    return this.sample?.memory ?? this.own;
  }

  async openSample(): Promise<void> {
    if (!this.sample) {
      this.sample = { memory: new Memory('sample', this.context, this.log), label: showSampleLabel() };
      void this.addFactsTo(this.sample.memory);
    }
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
      sample?.memory.close(),
    ]);
  }

  async applySettings(): Promise<void> {
    await this.own.applySettings();
    await this.sample?.memory.applySettings();
  }

  async close(): Promise<void> {
    await Promise.all([this.own.close(), this.sample?.memory.close()]);
  }

  private async addFactsTo(sample: Memory): Promise<void> {
    await sample.indexing.keepCurrent();
    const file = this.context.asAbsolutePath('media/sample/facts.json');
    const problems = await saveSampleFacts(sample.client, file).catch((error: unknown) => [messageOf(error)]);
    if (problems.length > 0 && this.current === sample) this.log.warn(`The sample lacks some facts. ${problems[0]}`);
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
