import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer } from './harness/explorer.mjs';

const HOSTILE = 'Make the rates lazy [run](command:workbench.action.quit) <img src=x> $(bug)';
const LAZY = 'export const rates = lazily(() => loadRatesFrom(centralBank));';

let editor;
let view;

beforeAll(async () => {
  editor = await launchEditor();
  editor.addSampleSessions();
  cpSync('media/sample/files', editor.workspace, { recursive: true });
  writeFileSync(join(editor.workspace, 'rates.txt'), `${LAZY}\n`);
  editor.addEdit('rates', HOSTILE, 'rates.txt', LAZY);
  await editor.open();
  await editor.runCommand('Retrace: Index Now');
  await editor.toast('It holds').waitFor();
  await editor.runCommand('Notifications: Clear All Notifications');
  view = await openExplorer(editor);
});
afterAll(() => editor?.close());

test('the hover gives the request as text, and no link but its own', async () => {
  await editor.goTo('rates.txt:1:16');
  await expect.poll(() => editor.hoverText()).toContain(HOSTILE);
  expect(await editor.hover.locator('a').allInnerTexts()).toEqual(['Why is this here?']);
  expect(await editor.hover.locator('img').count()).toBe(0);
});

test("its link opens the line's story in the sidebar, whose edit opens the file at that place", async () => {
  await editor.goTo('dueDate.ts:5:10');
  await expect.poll(() => editor.hoverText()).toMatch(/Claude Code, asked: “The due date test passes[^]*Mar 5, 2026/);
  await editor.hover.getByText('Why is this here?').click();
  await expect
    .poll(() => view.locator('.story').innerText())
    .toMatch(/Claude Code wrote dueDate.ts:5[^]*Problem[^]*Cause[^]*time zone[^]*Remedy/);
  expect(await accessibilityViolations(view)).toEqual([]);
  await editor.runCommand('View: Close All Editors');
  await view.getByRole('button', { name: 'dueDate.ts', exact: true }).click();
  await editor.statusBar.getByText('Ln 4, Col 1').waitFor();
});

test('the command counts unsaved lines, and does not guess at one that a person wrote', async () => {
  await editor.goTo('dueDate.ts:3');
  await editor.runCommand('Retrace: Why Is This Here?');
  await view.getByText('Who wrote dueDate.ts:3 is not known').waitFor();
  await editor.goTo('dueDate.ts:1');
  for (const key of ['Enter', 'Enter']) await editor.page.keyboard.press(key);
  await editor.goTo('dueDate.ts:7');
  await editor.runCommand('Retrace: Why Is This Here?');
  await view.getByText('Claude Code wrote dueDate.ts:7').waitFor();
  await editor.runCommand('File: Revert File');
});

test('@retrace /why answers for the selection', async () => {
  await editor.goTo('totals.ts:7');
  await editor.runCommand('Chat: Open Chat');
  await editor.chat('@retrace /why');
  await expect.poll(() => editor.chatAnswer.innerText()).toMatch(/wrote totals.ts:7[^]*cents/);
});

test('an edit that has left the file says so', async () => {
  const file = join(editor.workspace, 'src/dueDate.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^ {2}(?:const due|due\.).*\n/gm, ''));
  await view.getByRole('textbox', { name: 'Question' }).fill('what made the due date test fail?');
  await view.getByText('No longer in the file').waitFor();
});

test("a terminal's known error gets a hint that leads to the remedy, and its output is not stored", async () => {
  writeFileSync(
    join(editor.workspace, 'fail.sh'),
    // VS Code passes on nothing of a command that ends within a few milliseconds.
    `sleep 0.3; echo "zeppelin"; echo "AssertionError: expected '2027-01-01' to be '2027-01-02'"; exit 1`,
  );
  await editor.runCommand('Terminal: Create New Terminal');
  await editor.page.locator('.terminal-command-decoration').first().waitFor();
  await editor.page.keyboard.type('sh fail.sh\n');
  await editor.statusBar.getByText('Solved before').click();
  await editor.row('src/dueDate.ts').waitFor();
  await editor.page.keyboard.press('Escape');
  await view.getByRole('textbox', { name: 'Question' }).fill('Zeppelin');
  await view.getByText(/Nothing in memory/).waitFor();
});
