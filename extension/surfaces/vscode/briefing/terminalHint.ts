import { stripVTControlCharacters } from 'node:util';
import * as vscode from 'vscode';
import { shorten } from '../../../core/text/shorten';
import { inert } from '../display/wording';
import type { Memories } from '../memory/memories';
import { currentScope } from '../memory/scope';

const KEPT_CHARS = 16_000;
const SHOWN_MS = 120_000;
const TOOLTIP_CHARS = 200;

/** Says in the status bar when a terminal's command has failed with an error that was solved before. Its output is not kept. */
export class TerminalHint implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('solved', vscode.StatusBarAlignment.Left);
  private readonly outputs = new WeakMap<vscode.TerminalShellExecution, Promise<string>>();
  private timer?: NodeJS.Timeout;
  private readonly subscriptions = vscode.Disposable.from(
    this.item,
    vscode.window.onDidStartTerminalShellExecution(({ execution }) => {
      this.item.hide();
      if (vscode.workspace.getConfiguration('retrace').get('editor.terminalHint'))
        this.outputs.set(execution, endOf(execution));
    }),
    vscode.window.onDidEndTerminalShellExecution(({ execution, exitCode }) => {
      if (exitCode) void this.outputs.get(execution)?.then((output) => this.lookUp(output));
    }),
  );

  constructor(private readonly memories: Memories) {
    this.item.name = 'Retrace Known Error';
    this.item.text = '$(lightbulb) Solved before';
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private async lookUp(output: string): Promise<void> {
    const memory = this.memories.current;
    const reply = output.trim()
      ? await memory.client.run('errors', { query: output, exact: true, ...currentScope(memory) })
      : undefined;
    const known = reply?.ok ? reply.data.patterns.find(({ status }) => status !== 'observed') : undefined;
    if (!known) return;
    this.item.tooltip = inert(`Retrace has seen this error. ${shorten(known.solution, TOOLTIP_CHARS)}`);
    this.item.command = { title: 'Show the Solution', command: 'retrace.lookUpError', arguments: [known.error] };
    this.item.show();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.item.hide(), SHOWN_MS);
  }
}

async function endOf(execution: vscode.TerminalShellExecution): Promise<string> {
  let output = '';
  for await (const piece of execution.read()) output = (output + piece).slice(-KEPT_CHARS);
  // Node does not know the shell integration's own sequences, which hold spaces.
  // eslint-disable-next-line no-control-regex
  return stripVTControlCharacters(output.replace(/\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/g, '')).replaceAll('\r', '');
}
