import { appendFileSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';

let editor;
let turnCount = 0;

const inHome = (...names) => join(editor.home, ...names);
const config = () => JSON.parse(readFileSync(inHome('.retrace/config.json'), 'utf8'));
const press = (key) => editor.page.keyboard.press(key);
const clickInToast = (text, name) => editor.toast(text).getByRole('button', { name, exact: true }).click();
const storeHolds = (text) =>
  readdirSync(inHome('.retrace/shards')).some((name) => readFileSync(inHome('.retrace/shards', name)).includes(text));

function appendPrompt(file, cwd, content) {
  mkdirSync(dirname(file), { recursive: true });
  const line = { type: 'user', uuid: `u${++turnCount}`, cwd, timestamp: '2026-01-05T10:00:00Z', message: { content } };
  appendFileSync(file, `${JSON.stringify(line)}\n`);
}

async function startForgetting(kind) {
  await editor.runCommand('Retrace: Forget…');
  await editor.row(kind).click();
}

async function answerBox(prompt, text) {
  await editor.picker.getByText(prompt).waitFor();
  await editor.pickerInput.fill(text);
  await press('Enter');
}

async function answerPreview(previewed, button = 'Forget') {
  await editor.pickerTitle.getByText('Preview of Forgetting').waitFor();
  await editor.row(previewed).waitFor();
  await press('Enter');
  await editor.dialog.getByRole('button', { name: button }).click();
  if (button === 'Forget') await editor.toast('Retrace forgot').waitFor();
}

beforeAll(async () => {
  editor = await launchEditor();
  editor.addSampleSessions();
  appendPrompt(inHome('planted/planted.jsonl'), editor.workspace, 'The walrus was planted by a workspace.');
  mkdirSync(join(editor.workspace, '.vscode'));
  const settings = { 'retrace.sources.folders': [inHome('planted')], 'retrace.projects.exclude': [editor.workspace] };
  writeFileSync(join(editor.workspace, '.vscode/settings.json'), JSON.stringify(settings));
  await editor.open();
});
afterEach(async () => {
  await press('Escape');
  await editor.runCommand('Notifications: Clear All Notifications');
});
afterAll(() => editor?.close());

test('a workspace can neither add a folder nor exclude a project', async () => {
  await expect.poll(editor.log).toMatch(/Indexed \d+ passages/);
  expect(storeHolds('daylight saving')).toBe(true);
  expect(storeHolds('walrus')).toBe(false);
});

test('an appended turn shows up in an open picker, and what was pasted from Retrace does not', async () => {
  await editor.ask('Search', 'decimal library or integer cents');
  await editor.answered();
  await editor.row('Store money as integer cents. Sums').click();
  await expect.poll(() => editor.clipboard()).toContain('half up');
  await editor.ask('Search', 'quokka');
  const pasted = await editor.clipboard();
  appendPrompt(inHome('.claude/projects/live/live.jsonl'), editor.workspace, `${pasted}\nFeed the quokka at noon.`);
  expect(await editor.row('Feed the quokka').innerText()).toMatch(/^\s*Feed the quokka/);
});

test('a passage is forgotten from the picker only once confirmed, and its document closes', async () => {
  await editor.ask('Search', 'quokka');
  await editor.answered();
  await editor.pressRowButton('Feed the quokka', 'Open');
  await editor.editorText.getByText('Feed the quokka').first().waitFor();
  for (const button of ['Cancel', 'Forget']) {
    await editor.ask('Search', 'quokka');
    await editor.answered();
    await editor.pressRowButton('Feed the quokka', 'Forget');
    await answerPreview('Feed the quokka', button);
    expect(storeHolds('quokka')).toBe(button === 'Cancel');
  }
  await editor.editorText.waitFor({ state: 'hidden' });
});

test('a session is exported as Markdown', async () => {
  await editor.manage('Export Session as Markdown…');
  await editor.row('Due date test').click();
  await editor.enterPath('Export Session as Markdown', inHome('due.md'));
  await editor.toast('exported 1 session').waitFor();
  expect(readFileSync(inHome('due.md'), 'utf8')).toMatch(/^# Due date test[^]*daylight saving/);
});

test('memory is exported, and an export is imported', async () => {
  await editor.manage('Export Memory…');
  await editor.enterPath('Export Memory', inHome('all.jsonl'));
  await editor.toast(/exported \d sessions/).waitFor();
  const exported = readFileSync(inHome('all.jsonl'), 'utf8');
  const [header, ...records] = exported.split('\n');
  // One session, made to look like another machine's.
  const foreign = records
    .filter((line) => line.includes('03003005-b688'))
    .join('\n')
    .replaceAll('03003005-b688', '99999999-b688')
    .replaceAll('"key":"', '$&other-')
    .replaceAll(editor.workspace, '/old/abacus');
  writeFileSync(inHome('other.jsonl'), `${header}\n${foreign}\n`);
  await editor.manage('Import Memory…');
  await editor.enterPath('Import Memory', inHome('other.jsonl'));
  await editor.toast(/Took 1 session.* \d+ turns\./).waitFor();
  expect(storeHolds('99999999-b688')).toBe(true);

  await editor.manage('Import Memory…');
  await editor.enterPath('Import Memory', inHome('other.jsonl'));
  await editor.toast('Took nothing new.').waitFor();
});

test('an added folder is read, and its project is merged into this one and back', async () => {
  appendPrompt(inHome('archive/old.jsonl'), '/old/ledger', 'The narwhal invoices are in the attic.');
  await editor.manage('Add Transcript Folder…');
  await editor.enterPath('Add Transcript Folder', `${inHome('archive')}/`);
  await editor.toast('It holds').waitFor();
  expect(config()['sources.folders']).toEqual([inHome('archive')]);

  await editor.manage('Merge Moved Project…');
  await editor.row('/old/ledger').click();
  await editor.toast('merged the history').waitFor();
  await editor.ask('Search', 'narwhal');
  await editor.row('in the attic').waitFor();
  await press('Escape');
  await editor.manage('Undo Project Merge…');
  await editor.row('Merged into').click();
  await editor.toast('/old/ledger is a project of its own').waitFor();
});

test('Check Store finds damage that the watch has not met, and repairs it', async () => {
  writeFileSync(inHome('.retrace/decisions-copy.sqlite'), 'not a database');
  await editor.manage('Check Store');
  await clickInToast('found 1 problem', 'Repair');
  await editor.toast('restored from the other').waitFor();
});

test('a damaged shard is set aside and rebuilt, with one notice', async () => {
  const shard = readdirSync(inHome('.retrace/shards'))
    .map((name) => inHome('.retrace/shards', name))
    .find((file) => file.endsWith('.sqlite') && readFileSync(file).includes('narwhal'));
  writeFileSync(shard, 'not a database');
  // The check comes upon the damage, and the watch then repairs it unasked.
  await editor.manage('Check Store');
  await editor.toast('A damaged shard was set aside').waitFor();
  await editor.manage('Check Store');
  await editor.toast(/is sound.*2 files set aside/).waitFor();
  expect(editor.log().match(/A damaged shard was set aside/g)).toHaveLength(1);
  expect(storeHolds('narwhal')).toBe(true);
});

test('words are forgotten', async () => {
  await startForgetting('certain words');
  await answerBox('all of these words', 'narwhal');
  await answerPreview('in the attic');
  expect(storeHolds('narwhal')).toBe(false);
});

test('a date range is forgotten, after a wrong date is refused', async () => {
  await startForgetting('A date range');
  await answerBox('From which day', '2026-02-31');
  await answerBox('Cannot read', '2026-03-11');
  await answerBox('Up to which day', '2026-03-11');
  await answerPreview('Mar 11, 2026');
  expect([storeHolds('race between the workers'), storeHolds('Sums of integers')]).toEqual([false, true]);
});

test('a session is forgotten', async () => {
  await startForgetting('A session');
  await editor.row('Invoice totals').click();
  await answerPreview('Mar 2, 2026');
  expect([storeHolds('Sums of integers'), storeHolds('daylight saving')]).toEqual([false, true]);
});

test('excluding this project writes no workspace setting, and offers to forget it', async () => {
  const workspaceSettings = () => readFileSync(join(editor.workspace, '.vscode/settings.json'), 'utf8');
  const before = workspaceSettings();
  await editor.manage('Exclude This Project');
  await clickInToast('no longer reads', 'Forget What Is Stored…');
  await answerPreview('2026');
  expect(config()['projects.exclude']).toEqual([editor.workspace]);
  expect(workspaceSettings()).toBe(before);
  expect(storeHolds('daylight saving')).toBe(false);
});

test('a failure to index is told', async () => {
  writeFileSync(inHome('.retrace/config.json'), JSON.stringify({ ...config(), 'sources.exclude': ['clod'] }));
  await editor.toast(/could not index.*clod/).waitFor();
});
