import { setTimeout as sleep } from 'node:timers/promises';
import type * as vscode from 'vscode';
import { chatModels, onChatModelsChanged } from '../chat/chatApis';

/** A provider may take long to start, or wait for a sign-in. */
const PATIENCE_MS = 500;

type Windows = Record<string, number>;

/** The context windows of the editor's chat models. Listing models asks no consent; only sending to one does. */
export class EditorWindows implements vscode.Disposable {
  private known: Windows = {};
  private listed?: Promise<unknown>;
  private readonly subscription = onChatModelsChanged(() => (this.listed = undefined));

  /** Never rejects. A list that comes late serves the next call. */
  async get(): Promise<Windows> {
    await (this.listed ??= Promise.race([this.list().catch(() => undefined), sleep(PATIENCE_MS)]));
    return this.known;
  }

  dispose(): void {
    this.subscription.dispose();
  }

  private async list(): Promise<void> {
    const models = await chatModels();
    const entries = models.flatMap(({ id, family, maxInputTokens }) =>
      [family, id].map((name) => [name, Math.floor(maxInputTokens)] as const),
    );
    this.known = Object.fromEntries(entries.filter(([name, size]) => name && Number.isSafeInteger(size) && size > 0));
  }
}
