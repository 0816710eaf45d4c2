import * as vscode from 'vscode';

export function isIncognito(): boolean {
  return vscode.workspace.getConfiguration('retrace').get('incognito') === true;
}

export async function toggleIncognito(): Promise<void> {
  const value = isIncognito() ? undefined : true;
  await vscode.workspace.getConfiguration('retrace').update('incognito', value, vscode.ConfigurationTarget.Global);
}

/** Stands in the status bar for as long as incognito is on. */
export function registerIncognitoSign(): vscode.Disposable {
  const sign = vscode.window.createStatusBarItem('incognito', vscode.StatusBarAlignment.Left);
  sign.name = 'Retrace Incognito';
  sign.text = '$(eye-closed) Retrace incognito';
  sign.tooltip = 'Agents cannot reach Retrace, and indexing is paused. Click to turn incognito off.';
  sign.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  sign.command = 'retrace.toggleIncognito';
  const refresh = (): void => (isIncognito() ? sign.show() : sign.hide());
  refresh();
  return vscode.Disposable.from(sign, vscode.workspace.onDidChangeConfiguration(refresh));
}
