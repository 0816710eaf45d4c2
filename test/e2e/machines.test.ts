import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer } from './harness/explorer.mjs';
import { isRunning } from './harness/processes.mjs';

const PASSPHRASE = 'correct horse';

let editor;
let view;
let folder;

const config = () => JSON.parse(readFileSync(join(editor.home, '.retrace/config.json'), 'utf8'));
const shownSettings = () => JSON.parse(readFileSync(join(editor.userDir, '../Machine/settings.json'), 'utf8'));

function retrace(store: string, ...args: string[]) {
  const env = { HOME: editor.home, RETRACE_HOME: join(editor.home, store), RETRACE_SYNC_PASSPHRASE: PASSPHRASE };
  return JSON.parse(spawnSync(process.execPath, [resolve('dist/cli.js'), ...args, '--json'], { env }).stdout.toString())
    .data;
}

async function typePassphrase(prompt: string, passphrase: string) {
  await editor.picker.getByText(prompt).waitFor();
  expect(await editor.pickerInput.getAttribute('type')).toBe('password');
  await editor.pickerInput.fill(passphrase);
  await editor.page.keyboard.press('Enter');
}

beforeAll(async () => {
  editor = await launchEditor({
    env: { REMOTE_CONTAINERS: 'true' },
    browserOptions: { viewport: { width: 1280, height: 1100 } },
  });
  editor.addSampleSessions();
  folder = join(editor.home, 'Dropbox');
  retrace('other', 'note', 'add', 'Invoices go out on Mondays.', '--all-projects');
  retrace('other', 'sync', folder);
  await editor.open();
});
afterEach(() => editor.runCommand('Notifications: Clear All Notifications'));
afterAll(() => editor?.close());

test('a container is offered sync, which asks until the passphrase is right', async () => {
  await editor
    .toast('Claude Code')
    .getByRole('button', { name: /^Connect/ })
    .waitFor();
  await editor.toast('container is rebuilt').getByRole('button', { name: 'Set Up Sync…' }).click();
  await editor.enterPath('Choose a folder that all your machines see', `${folder}/`);
  await editor.row('Without').click();
  await typePassphrase('This folder is encrypted', 'wrong horse');
  await typePassphrase('not this folder’s passphrase', PASSPHRASE);
  await editor.toast(/received 1\..*is encrypted/).waitFor();
  expect(config()).toEqual({ 'sync.folder': folder });
  expect(shownSettings()).toEqual({ 'retrace.sync.folder': folder });
  expect(retrace('other', 'sync', '--no-embed').received).toBeGreaterThan(30);
});

test("Status shows each machine, and another's forgetting arrives unasked and clears the saved question", async () => {
  view = await openExplorer(editor);
  await view.getByRole('textbox', { name: 'Question' }).fill('daylight saving');
  await view.getByText('one day has 25 hours').first().waitFor();
  await view.getByRole('tab', { name: 'Status' }).click();
  await expect
    .poll(() => view.getByRole('region', { name: 'Sync' }).innerText())
    .toMatch(/2 machines[^]*Encrypted[^]*This machine[^]*Last heard/);
  expect(await accessibilityViolations(view)).toEqual([]);
  await editor.activityBarIcon('Search').click();
  await expect.poll(() => editor.savedViewState()).toContain('daylight');

  retrace('other', 'forget', '--query', 'daylight', '--yes');
  retrace('other', 'sync', '--no-embed');
  await expect.poll(() => editor.savedViewState(), { timeout: 120_000 }).not.toContain('daylight');
  expect(retrace('.retrace', 'forget', '--query', 'daylight').chunks).toBe(0);
});

test('incognito from the command line shows in the window and its settings, and ends from there', async () => {
  retrace('.retrace', 'incognito', 'on');
  await editor.statusBar.getByText('Retrace incognito').waitFor();
  await expect.poll(shownSettings).toMatchObject({ 'retrace.incognito': true });
  editor.addExchange('hidden', 'Tell me about the okapi.', 'It is shy.');
  view = await openExplorer(editor, 'Status');
  await view.getByRole('button', { name: 'Turn off' }).click();
  await editor.statusBar.getByText('Retrace incognito').waitFor({ state: 'hidden' });
  editor.addExchange('shown', 'Tell me about the tapir.', 'It swims.');
  const sessions = () => retrace('.retrace', 'sessions', '--all-projects').sessions.map(({ id }) => id);
  await expect.poll(sessions).toContain('shown');
  expect(sessions()).not.toContain('hidden');
});

test('a window that opens with none of the settings erases none, and neither offer comes twice', async () => {
  await editor.manage('Exclude This Project');
  await editor.toast('no longer reads').waitFor();
  await editor.page.goto('about:blank');
  await expect.poll(() => editor.enginePids().some(isRunning)).toBe(false);
  writeFileSync(join(editor.userDir, '../Machine/settings.json'), '{}');
  await editor.open();
  await expect
    .poll(shownSettings)
    .toEqual({ 'retrace.sync.folder': folder, 'retrace.projects.exclude': [editor.workspace] });
  expect(config()['projects.exclude']).toEqual([editor.workspace]);
  await editor.page.waitForTimeout(4000);
  expect(await editor.toast(/container is rebuilt|Claude Code/).count()).toBe(0);
});

test('Status leads to the settings, which show the exclusion in force and keep the tuning knobs apart', async () => {
  view = await openExplorer(editor, 'Status');
  await view.getByRole('button', { name: 'Settings', exact: true }).click();
  await editor.settings.getByText('Privacy and Sources').first().click();
  await editor.settings.getByText(editor.workspace, { exact: true }).waitFor();
  expect(await editor.settings.innerText()).not.toContain('Mmr Lambda');
});

test('another folder that is chosen without a passphrase is not encrypted, though the last one was', async () => {
  const plain = join(editor.home, 'Mount');
  mkdirSync(plain);
  await editor.runCommand('Retrace: Sync Through a Folder…');
  await editor.row('Choose another folder').click();
  await editor.enterPath('Choose a folder that all your machines see', `${plain}/`);
  await editor.row('Without').click();
  await editor.toast('Whoever can read the folder').waitFor();
  const env = { HOME: editor.home, RETRACE_HOME: join(editor.home, 'third') };
  const { stdout } = spawnSync(process.execPath, [resolve('dist/cli.js'), 'sync', plain, '--no-embed', '--json'], {
    env,
  });
  const { isEncrypted, received } = JSON.parse(stdout.toString()).data;
  expect(isEncrypted).toBe(false);
  expect(received).toBeGreaterThan(0);
});
