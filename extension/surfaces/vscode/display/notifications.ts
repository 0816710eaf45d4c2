import * as vscode from 'vscode';
import type { CommandId } from '../commandId';
import { inert } from './wording';

const CONFIRMATION_MS = 8000;

interface Offer {
  title: string;
  command: CommandId;
  argument?: unknown;
}

export const SHOW_LOG: Offer = { title: 'Show Log', command: 'retrace.showLog' };

/** Shows a notification without waiting for it. The message may quote paths and titles from transcripts. */
export function notify(level: 'Information' | 'Warning' | 'Error', message: string, ...offers: Offer[]): void {
  void vscode.window[`show${level}Message`](inert(message), ...offers).then(
    (chosen) => chosen && vscode.commands.executeCommand(chosen.command, chosen.argument),
  );
}

/** Says in the status bar that an action is done. */
export function confirm(message: string): void {
  vscode.window.setStatusBarMessage(`$(check) Retrace: ${inert(message)}`, CONFIRMATION_MS);
}
