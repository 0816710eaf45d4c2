import * as vscode from 'vscode';
import type { Envelope } from '../../../core/envelope';
import type { InputOf } from '../../../engine/operations';
import type { NoteEntry } from '../../../engine/operations/notes';
import type { Memory } from '../memory/memory';
import { confirm, notify } from '../display/notifications';
import { currentScope, scopeOf, type Scope } from '../memory/scope';
import { answerTo, choose } from '../upkeep/choices';
import { dataOf } from '../upkeep/requests';
import { inert } from '../display/wording';

type Priority = NoteEntry['priority'];

const PRIORITIES: Record<Priority, string> = {
  critical: 'comes before all others',
  high: 'comes early',
  medium: 'the usual',
  low: 'left out once room is short',
};

export function addNote(memory: Memory, text = ''): Promise<void> {
  return compose(memory, 'What should later chats know? Lead with the point.', currentScope(memory), text);
}

export async function noteSelection(memory: Memory): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const text = editor?.document.getText(editor.selection) ?? '';
  if (!editor || !text.trim()) return notify('Information', 'Select some text first, then add it as a note.');
  const prompt = 'What is the point of the selection? Leave it empty to save the selection alone.';
  return compose(memory, prompt, { ...placeOf(memory, editor.document.uri), text });
}

/** @param argument The file that a menu was opened on. The default is the active editor's. */
export async function noteFile(memory: Memory, argument: unknown): Promise<void> {
  const uri = argument instanceof vscode.Uri ? argument : vscode.window.activeTextEditor?.document.uri;
  const place = uri && placeOf(memory, uri);
  if (!place?.file) return notify('Information', 'Open a saved file first, then add a note about it.');
  return compose(memory, `What should later chats know about ${place.file}?`, place);
}

export async function pinPassage({ client }: Memory, chunk: string): Promise<void> {
  await dataOf(client.run('addNote', { chunk }));
  confirm('pinned the passage as a note');
}

export function choosePriority(first: Priority): Promise<Priority> {
  const others = (Object.keys(PRIORITIES) as Priority[]).filter((priority) => priority !== first);
  const choices = [first, ...others].map((value) => ({ label: value, description: PRIORITIES[value], value }));
  return choose('Note', 'How much does it matter?', choices);
}

/** If saving fails, the box comes back with the reason and with what was typed. */
export async function askAndSave(
  { prompt, value, mayBeEmpty }: { prompt: string; value?: string; mayBeEmpty: boolean },
  save: (typed: string) => Promise<Envelope<unknown>>,
): Promise<void> {
  for (;;) {
    const box = vscode.window.showInputBox({
      title: 'Retrace: Note',
      prompt: inert(prompt),
      value,
      ignoreFocusOut: true,
      validateInput: (text) => (mayBeEmpty || text.trim() ? undefined : 'Type what to remember.'),
    });
    value = await answerTo(box);
    const reply = await save(value.trim());
    if (reply.ok) return confirm('saved the note');
    prompt = `Not saved. ${reply.error.message}`;
  }
}

function compose({ client }: Memory, prompt: string, note: InputOf<'addNote'>, value?: string): Promise<void> {
  return askAndSave({ prompt, value, mayBeEmpty: note.text !== undefined }, async (typed) => {
    const text = [typed, note.text].filter(Boolean).join('\n\n');
    return client.run('addNote', { ...note, text, priority: await choosePriority('medium') });
  });
}

/** A file's note belongs to that file's folder, which need not be the active one. */
function placeOf(memory: Memory, uri: vscode.Uri): Scope & { file?: string } {
  if (uri.scheme !== 'file') return currentScope(memory);
  const folder = memory.kind === 'own' ? vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath : undefined;
  return {
    ...(folder ? scopeOf({ folder }) : currentScope(memory)),
    file: vscode.workspace.asRelativePath(uri, false),
  };
}
