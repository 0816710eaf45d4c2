import * as vscode from 'vscode';

/** Forks of VS Code lack the chat and language model APIs, or parts of them, or have stand-ins that throw. */
const apis: { lm?: Partial<typeof vscode.lm> } = vscode;

const NOTHING = { dispose: (): void => undefined };

export async function chatModels(): Promise<vscode.LanguageModelChat[]> {
  return (await apis.lm?.selectChatModels?.()) ?? [];
}

export function onChatModelsChanged(listener: () => void): vscode.Disposable {
  return ifOffered(() => vscode.lm.onDidChangeChatModels(listener));
}

/** Whatever keeps `register` from working must not keep the rest of Retrace from it. */
export function ifOffered(register: () => vscode.Disposable, onRefusal?: (error: unknown) => void): vscode.Disposable {
  try {
    return register();
  } catch (error) {
    onRefusal?.(error);
    return NOTHING;
  }
}
