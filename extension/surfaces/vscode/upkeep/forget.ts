import * as vscode from 'vscode';
import { CHUNK_ID } from '../../../core/indexing/chunkId';
import { plural, shorten } from '../../../core/text/shorten';
import type { InputOf } from '../../../engine/operations';
import type { Forgotten } from '../../../engine/forget/report';
import type { EngineClient } from '../child/engineClient';
import { notify } from '../display/notifications';
import { dayOf, inert } from '../display/wording';
import { answerTo, choose, chooseProject, chooseSession } from './choices';
import { dataOf, withProgress } from './requests';

const SELECTORS = ['session', 'chunk', 'project', 'query', 'since', 'until'] as const;
const SUBJECT_CHARACTERS = 80;

type Selection = Pick<InputOf<'forget'>, (typeof SELECTORS)[number]>;

/** @param argument The id of a session or chunk, or a selection. No argument can skip the preview or the confirmation. */
export async function forget(client: EngineClient, argument: unknown): Promise<void> {
  const selection = selectionIn(argument) ?? (await askForSelection(client));
  const preview = (): Promise<Forgotten> =>
    withProgress('Finding what would be forgotten…', (signal) => client.run('forget', selection, { signal }));
  let shown = await preview();
  for (;;) {
    if (shown.sessions + shown.records + shown.damagedFiles === 0)
      return notify('Information', ['Nothing in memory matches.', ...shown.warnings].join(' '));
    await showPreview(shown);
    await askToConfirm(shown, selection);
    // Words and dates may have come to match more than the user agreed to.
    const current = selection.session || selection.chunk || selection.project ? shown : await preview();
    if (current.chunks <= shown.chunks && current.records <= shown.records) break;
    shown = current;
  }
  const options = { location: vscode.ProgressLocation.Window, title: 'Retrace: Forgetting…' };
  const done = await dataOf(
    vscode.window.withProgress(options, () => client.run('forget', { ...selection, yes: true })),
  );
  const level = done.warnings.length > 0 ? 'Warning' : 'Information';
  notify(level, [`Retrace forgot ${amountOf(done)}.`, ...done.warnings].join(' '));
}

function selectionIn(argument: unknown): Selection | undefined {
  if (typeof argument === 'string') {
    return CHUNK_ID.test(argument) ? { chunk: argument } : { session: argument };
  }
  if (typeof argument !== 'object' || argument === null) return undefined;
  const entries = Object.entries(argument).filter(([key]) => SELECTORS.some((selector) => selector === key));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

async function askForSelection(client: EngineClient): Promise<Selection> {
  const ask = await choose<(client: EngineClient) => Promise<Selection>>(
    'Forget',
    'What should be forgotten? A preview comes first.',
    [
      { label: 'A session', value: askForSession },
      { label: 'A project', value: askForProject },
      { label: 'A date range', description: 'in every project', value: askForDates },
      { label: 'Passages with certain words', description: 'in every project', value: askForWords },
    ],
  );
  return ask(client);
}

async function askForSession(client: EngineClient): Promise<Selection> {
  return { session: (await chooseSession(client, 'Forget a Session')).id };
}

async function askForProject(client: EngineClient): Promise<Selection> {
  return { project: (await chooseProject(client, 'Forget a Project')).path };
}

async function askForDates(client: EngineClient): Promise<Selection> {
  const ask = async (prompt: string, withDate: (date?: string) => Selection): Promise<Selection> => {
    const selectionOf = (text: string): Selection => withDate(text.trim() || undefined);
    const box = vscode.window.showInputBox({
      title: 'Retrace: Forget a Date Range',
      prompt,
      placeHolder: '2026-03-01, 7d or last Monday',
      async validateInput(text) {
        const reply = await client.run('sessions', { ...selectionOf(text), limit: 1 });
        return reply.ok ? undefined : inert(reply.error.message);
      },
    });
    return selectionOf(await answerTo(box));
  };
  const start = await ask('From which day? Leave it empty for the beginning.', (since) => ({ since }));
  return ask('Up to which day, itself included? Leave it empty for today.', (until) => ({
    ...start,
    until: until ?? 'today',
  }));
}

async function askForWords(): Promise<Selection> {
  const box = vscode.window.showInputBox({
    title: 'Retrace: Forget Words',
    prompt: 'Passages that hold all of these words, or else close matches. Put an exact phrase in double quotes.',
    validateInput: (text) => (text.trim().length < 2 ? 'Type at least two characters.' : undefined),
  });
  return { query: await answerTo(box) };
}

async function showPreview(found: Forgotten): Promise<void> {
  const { preview, chunks, records } = found;
  const unseen = chunks + records - preview.length;
  const more = unseen > 0 ? [{ label: `… and ${unseen.toLocaleString('en-US')} more` }] : [];
  const rows = [...preview.map(({ text, time }) => ({ label: text, detail: dayOf(time) })), ...more];
  await choose(
    `Preview of Forgetting ${amountOf(found)}`,
    'Enter goes on to the confirmation, for all of these. Escape keeps them.',
    (rows.length > 0
      ? rows
      : [{ label: found.sessions > 0 ? 'Only titles match.' : 'Only damaged files may hold it.' }]
    ).map((row) => ({ ...row, value: true })),
  );
}

async function askToConfirm(found: Forgotten, { session, project }: Selection): Promise<void> {
  const detail = [
    project && `Project: ${shorten(project, SUBJECT_CHARACTERS)}`,
    'This cannot be undone, and indexing will not bring the text back.',
    session && 'Later turns of this session stay out too.',
    'Your agents’ own transcripts and earlier exports are left as they are.',
    ...found.warnings,
  ];
  const options = { modal: true, detail: inert(detail.filter(Boolean).join('\n\n')) };
  await answerTo(vscode.window.showWarningMessage(`Forget ${amountOf(found)}?`, options, 'Forget'));
}

function amountOf({ chunks, sessions, records, recordsInWords }: Forgotten): string {
  const passages = `${plural(chunks, 'passage')} of ${plural(sessions, 'session')}`;
  if (records === 0) return passages;
  return sessions === 0 ? recordsInWords : `${passages} and ${recordsInWords}`;
}
