import * as vscode from 'vscode';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { shorten } from '../../../core/text/shorten';
import type { NoteEntry } from '../../../engine/operations/notes';
import type { Documents } from '../display/documents';
import type { Memory } from '../memory/memory';
import { confirm, notify } from '../display/notifications';
import { button, OPEN, untilPressed } from '../palette/buttons';
import { currentScope } from '../memory/scope';
import { answerTo, choose } from '../upkeep/choices';
import { dataOf } from '../upkeep/requests';
import { dayOf, inert } from '../display/wording';
import { askAndSave, choosePriority } from './addNote';

const LABEL_CHARACTERS = 160;
const REMOVE = button('trash', 'Remove…');

export async function listNotes(memory: Memory, documents: Documents): Promise<void> {
  const { notes } = await dataOf(memory.client.run('notes', currentScope(memory)));
  if (notes.length === 0) {
    return notify('Information', 'Retrace has no notes here yet.', { title: 'Add Note…', command: 'retrace.addNote' });
  }
  const pick = vscode.window.createQuickPick<vscode.QuickPickItem & { note: NoteEntry }>();
  pick.title = 'Retrace: Notes';
  pick.placeholder = 'In the order that a briefing takes them. Enter edits one.';
  pick.matchOnDetail = true;
  pick.items = notes.map((note) => ({
    label: `$(${note.pinned ? 'pinned' : 'note'}) ${inert(shorten(note.text, LABEL_CHARACTERS))}`,
    detail: inert(
      [note.priority, note.file, note.group, ...note.roles, dayOf(note.createdAt)].filter(Boolean).join(' · '),
    ),
    buttons: [OPEN, REMOVE],
    note,
  }));
  const { item, button: pressed } = await answerTo(untilPressed(pick));
  if (pressed === OPEN) return openNote(memory, documents, item.note);
  return pressed === REMOVE ? removeNote(memory, item.note) : editNote(memory, item.note);
}

async function openNote({ client }: Memory, documents: Documents, { id, text }: NoteEntry): Promise<void> {
  const reread = async (): Promise<string | undefined> => {
    const reply = await client.run('notes', { allProjects: true });
    const note = reply.ok ? reply.data.notes.find((entry) => entry.id === id) : undefined;
    return note && betweenMarkers(note.text);
  };
  await documents.open({ title: 'Note', text: betweenMarkers(text), reread }, client);
}

async function removeNote({ client }: Memory, { id, text }: NoteEntry): Promise<void> {
  const options = { modal: true, detail: inert(shorten(text, LABEL_CHARACTERS)) };
  await answerTo(vscode.window.showWarningMessage('Remove this note for good?', options, 'Remove'));
  await dataOf(client.run('removeNote', { id }));
  confirm('removed the note');
}

async function editNote(memory: Memory, note: NoteEntry): Promise<void> {
  const { client } = memory;
  const { id } = note;
  const field = await choose<'text' | 'priority' | 'roles' | 'group' | 'file'>('Edit Note', 'What should change?', [
    { label: note.pinned ? 'Comment' : 'Text', value: 'text' },
    { label: 'Priority', description: note.priority, value: 'priority' },
    { label: 'Roles', description: note.roles.join(', '), value: 'roles' },
    { label: 'Group', description: note.group, value: 'group' },
    { label: 'File', description: note.file, value: 'file' },
  ]);
  if (field === 'text') {
    // An input box drops line breaks, so the lines after the first never pass through it.
    const [value, ...rest] = (note.pinned?.comment ?? note.text).split('\n');
    const prompt = rest.length > 0 ? 'The first line. The others stay as they are.' : 'What should later chats know?';
    return askAndSave({ prompt, value, mayBeEmpty: note.pinned !== undefined || rest.length > 0 }, (typed) =>
      client.run('editNote', { id, text: [typed, ...rest].join('\n') }),
    );
  }
  if (field === 'group' || field === 'file') {
    return askAndSave({ prompt: `Its ${field}, or nothing.`, value: note[field], mayBeEmpty: true }, (typed) =>
      client.run('editNote', { id, [field]: typed }),
    );
  }
  const change =
    field === 'roles' ? { for: await chooseRoles(memory, note) } : { priority: await choosePriority(note.priority) };
  await dataOf(client.run('editNote', { id, ...change }));
  confirm('saved the note');
}

async function chooseRoles({ client }: Memory, note: NoteEntry): Promise<string[]> {
  const { roles } = await dataOf(client.run('roles', {}));
  const items = roles.map(({ name }) => ({ label: inert(name), picked: note.roles.includes(name), name }));
  const options = { title: 'Retrace: Edit Note', placeHolder: 'Who is it meant for?', canPickMany: true } as const;
  return (await answerTo(vscode.window.showQuickPick(items, options))).map(({ name }) => name);
}
