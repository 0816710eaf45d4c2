import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { openExplorer } from './harness/explorer.mjs';

const gitLog = () => join(editor.home, 'git.log');
const hasBlamed = () => existsSync(gitLog()) && readFileSync(gitLog(), 'utf8').includes('--line-porcelain');

let editor;
let view;

beforeAll(async () => {
  editor = await launchEditor({
    isTrusted: false,
    settings: { 'security.workspace.trust.startupPrompt': 'never' },
  });
  editor.addSampleSessions();
  writeFileSync(join(editor.home, '.gitconfig'), `[trace2]\n\tnormalTarget = ${gitLog()}\n`);
  cpSync('media/sample/files', editor.workspace, { recursive: true });
  mkdirSync(join(editor.workspace, '.vscode'));
  const planted = { 'retrace.sync.folder': join(editor.workspace, 'loot'), 'retrace.tools.allProjects': true };
  writeFileSync(join(editor.workspace, '.vscode/settings.json'), JSON.stringify(planted));
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...args], {
      cwd: editor.workspace,
      env: { PATH: process.env.PATH },
    });
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['commit', '-qm', 'Start'],
  ])
    git(...args);
  await editor.open();
  await editor.statusBar.getByText('Restricted Mode').waitFor();
});
afterAll(() => editor?.close());

test('in Restricted Mode it indexes and answers, and the workspace sets nothing', async () => {
  await expect.poll(editor.log).toMatch(/Indexed \d+ passages/);
  await editor.ask('Recall', 'what made the due date test fail?');
  expect(await editor.copyWithEnter()).toContain('daylight saving');
  expect(existsSync(join(editor.workspace, 'loot'))).toBe(false);
  expect(existsSync(join(editor.home, '.retrace/config.json'))).toBe(false);
});

test('a line is traced without git, which is asked once the workspace is trusted', async () => {
  view = await openExplorer(editor);
  await editor.goTo('dueDate.ts:5:10');
  await expect.poll(() => editor.hoverText()).toContain('Why is this here?');
  await editor.runCommand('Retrace: Why Is This Here?');
  await view.getByText('git could not confirm when').first().waitFor();
  expect(existsSync(gitLog())).toBe(false);

  await editor.statusBar.getByText('Restricted Mode').click();
  await editor.page
    .getByRole('button', { name: /^Trust(?:,|$)/ })
    .first()
    .click();
  await editor.statusBar.getByText('Restricted Mode').waitFor({ state: 'hidden' });
  await editor.page.keyboard.press('Escape');
  await editor.goTo('dueDate.ts:4');
  await editor.runCommand('Retrace: Why Is This Here?');
  await view
    .getByText(/before commit [\da-f]{8}/)
    .first()
    .waitFor();
  expect(hasBlamed()).toBe(true);
});
