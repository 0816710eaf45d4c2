import * as vscode from 'vscode';
import { notify } from '../display/notifications';
import type { Memory } from '../memory/memory';
import { dataOf } from '../upkeep/requests';

/** The store's word counts. Until it has been heard, the editor's last copy of it does. */
export function isIncognito({ settings }: Memory): boolean {
  return settings.inForce?.incognito ?? vscode.workspace.getConfiguration('retrace').get('incognito') === true;
}

export async function toggleIncognito(memory: Memory): Promise<void> {
  await memory.settings.sync();
  const { warnings } = await dataOf(memory.client.run('incognito', { state: isIncognito(memory) ? 'off' : 'on' }));
  if (warnings) return notify('Warning', `Incognito is on. ${warnings.join(' ')}`);
  await memory.applySettings();
}

/** Stands in the status bar for as long as incognito is on. */
export function registerIncognitoSign(memory: Memory): vscode.Disposable {
  const sign = vscode.window.createStatusBarItem('incognito', vscode.StatusBarAlignment.Left);
  sign.name = 'Retrace Incognito';
  sign.text = '$(eye-closed) Retrace incognito';
  sign.tooltip = 'Nothing that is said now is remembered, and agents are given nothing. Click to turn incognito off.';
  sign.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  sign.command = 'retrace.toggleIncognito';
  const refresh = (): void => (isIncognito(memory) ? sign.show() : sign.hide());
  refresh();
  return vscode.Disposable.from(sign, memory.onDidMirrorSettings(refresh));
}
