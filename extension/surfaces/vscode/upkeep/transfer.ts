import * as vscode from 'vscode';
import { localDay } from '../../../core/time/dates';
import { plural, shorten } from '../../../core/text/shorten';
import type { InputOf } from '../../../engine/operations';
import type { EngineClient } from '../child/engineClient';
import type { Memory } from '../memory/memory';
import { notify, SHOW_LOG } from '../display/notifications';
import { answerTo, choosePath, chooseSession, homeUri, pathOf } from './choices';
import { dataOf, logProblems, withProgress } from './requests';

const JSON_LINES = { 'JSON Lines': ['jsonl'] };
const NAME_CHARACTERS = 60;

export function exportMemory(client: EngineClient): Promise<void> {
  const defaultUri = homeUri(`retrace-${localDay(Date.now())}.jsonl`);
  return save(client, { title: 'Export Memory', defaultUri, filters: JSON_LINES }, { format: 'jsonl' });
}

/** @param id Of a session, or of a chunk in it. */
export async function exportSession(client: EngineClient, id: unknown): Promise<void> {
  const wanted = typeof id === 'string' ? id : (await chooseSession(client, 'Export Session as Markdown')).id;
  const { title, sessionId } = await dataOf(client.run('show', { id: wanted }));
  const words = shorten(title, NAME_CHARACTERS).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['session'];
  const defaultUri = homeUri(`${words.join('-')}.md`);
  const dialog = { title: 'Export Session as Markdown', defaultUri, filters: { Markdown: ['md'] } };
  await save(client, dialog, { format: 'markdown', session: sessionId });
}

export async function importMemory(memory: Memory, log: vscode.LogOutputChannel): Promise<void> {
  const file = await choosePath({ title: 'Import Memory', openLabel: 'Import', filters: JSON_LINES });
  // What is imported is redacted and excluded as the settings say.
  await memory.applySettings();
  // The watch makes the vectors, in the background.
  const { summary, problems } = await withProgress('Importing…', (signal) =>
    memory.client.run('import', { file, embed: false }, { signal }),
  );
  logProblems(log, problems);
  if (problems.length === 0) notify('Information', summary);
  else notify('Warning', `${summary} The log lists ${plural(problems.length, 'problem')}.`, SHOW_LOG);
}

async function save(
  client: EngineClient,
  dialog: vscode.SaveDialogOptions,
  input: Pick<InputOf<'export'>, 'format' | 'session'>,
): Promise<void> {
  const file = pathOf(await answerTo(vscode.window.showSaveDialog({ ...dialog, saveLabel: 'Export' })));
  // The dialog has asked before replacing a file.
  const { sessions, warnings } = await withProgress('Exporting…', (signal) =>
    client.run('export', { ...input, file, force: true }, { signal }),
  );
  const summary = `Retrace exported ${plural(sessions, 'session')} to ${file}.`;
  notify(warnings.length > 0 ? 'Warning' : 'Information', [summary, ...warnings].join(' '));
}
