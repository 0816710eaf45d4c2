import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';

const WHY_CENTS = 'why did we store money as integer cents?';
const REASON = 'Sums of integers are exact';
const MARKUP = 'The zeppelin banner prints $(bug) and [click](command:workbench.action.quit) to the console.';

let editor;

beforeAll(async () => {
  editor = await launchEditor();
  editor.addSampleSessions();
  const folder = join(editor.home, '.claude/projects/-elsewhere-airship');
  const prompt = {
    type: 'user',
    uuid: 'u1',
    cwd: '/elsewhere/airship',
    timestamp: '2026-01-05T10:00:00Z',
    message: { content: MARKUP },
  };
  mkdirSync(folder);
  writeFileSync(join(folder, 'airship.jsonl'), `${JSON.stringify(prompt)}\n`);
  await editor.open();
  await editor.runCommand('Retrace: Index Now');
  await editor.toast('It holds 5 sessions').waitFor();
});
afterEach(() => editor.page.keyboard.press('Escape'));
afterAll(() => editor?.close());

test('Enter copies the story in order, and the status bar gives its tokens', async () => {
  await editor.ask('Recall', WHY_CENTS);
  await editor.answered();
  expect((await editor.rowTexts())[0]).not.toContain('keywords only');
  const text = await editor.copyWithEnter();
  expect(text).toMatch(/floating-point dollars[^]*Sums of integers are exact[^]*now totals 59\.97/);
  await editor.statusBar.getByText(`copied ${countTokens(text).toLocaleString('en-US')} tokens`).waitFor();
});

test('the shortcut opens Recall', async () => {
  await editor.picker.waitFor({ state: 'hidden' });
  await editor.page.keyboard.press('Control+K');
  await editor.page.keyboard.press('Alt+R');
  await editor.picker.getByText('Retrace: Recall in').waitFor();
  await editor.pickerInput.fill(WHY_CENTS);
  await editor.answered();
  expect(await editor.copyWithEnter()).toContain(REASON);
});

test('Enter pressed before the answer arrives copies the answer to the last question', async () => {
  await editor.ask('Recall', WHY_CENTS);
  await editor.answered();
  // A stopped engine cannot answer, so Enter is sure to come first.
  const pid = editor.enginePids().at(-1);
  process.kill(pid, 'SIGSTOP');
  await editor.pickerInput.fill('accents look wrong in Excel');
  const copied = editor.copyWithEnter();
  await editor.page.waitForTimeout(1000);
  process.kill(pid, 'SIGCONT');
  expect(await copied).toContain('byte order mark');
});

test('rows keep their order when some contain the typed text', async () => {
  await editor.ask('Recall', 'integer cents');
  await editor.answered();
  const [first, ...passages] = await editor.rowTexts();
  const steps = passages.flatMap((row) => /^(\d+)\. /.exec(row)?.[1] ?? []).map(Number);
  expect(first).toContain('Copy all');
  expect(steps.slice(0, 3)).toEqual([1, 2, 3]);
});

test('the rest is folded until Show more, and a button has the question reworded', async () => {
  const tokens = async () => (await editor.rowTexts())[0].replace(/\s+/g, ' ');
  await editor.ask('Search', 'byte order mark');
  await editor.answered();
  await editor.row('add this related word').waitFor();
  await editor.row('Show more').click();
  await expect.poll(tokens).toContain('of 1,000 tokens');
  await editor.pickerInput.fill('automaton nagging');
  await editor.picker.getByRole('button', { name: 'Reword with Copilot' }).click();
  await expect.poll(tokens).toContain('reworded');
  expect(await editor.copyWithEnter()).toContain('race between the workers');
});

test('a passage can be copied alone', async () => {
  await editor.ask('Search', 'decimal library or integer cents');
  await editor.answered();
  await editor.row('Store money as integer cents. Sums').click();
  await expect
    .poll(() => editor.clipboard())
    .toMatch(/^<retrace-memory>\nStore money as integer cents\.[^]*half up\.\n<\/retrace-memory>$/);
});

test('a passage opens in a document that cannot be edited', async () => {
  await editor.ask('Search', 'decimal library or integer cents');
  await editor.answered();
  await editor.pressRowButton('Store money as integer cents. Sums', 'Open');
  await editor.editorText.getByText(REASON).waitFor();
  await editor.editorText.click();
  await editor.page.keyboard.type('x');
  await editor.page.getByText('Cannot edit in read-only editor').first().waitFor();
});

test('other projects answer only after the toggle, and their markup stays text', async () => {
  await editor.ask('Search', 'zeppelin banner');
  await editor.pickerTitle.getByText('Search in tally').waitFor();
  await editor.row(/Copy all|Look in all projects/).waitFor();
  expect((await editor.rowTexts()).join()).not.toContain('prints');

  await editor.picker.getByRole('button', { name: 'Look in All Projects' }).click();
  const row = editor.row('The zeppelin banner');
  expect((await row.innerText()).replaceAll('\u200b', '')).toContain('prints $(bug) and click to the console.');
  expect(await row.locator('.codicon-bug').count()).toBe(0);
  expect(await editor.copyWithEnter()).toContain(MARKUP);
});

test('an empty question says what to type', async () => {
  await editor.ask('Recall', '  ');
  await editor.row('Type a question').waitFor();
  await editor.page.keyboard.press('Enter');
  expect(await editor.rowTexts()).toEqual([expect.stringContaining('Type a question')]);
});

test('Send to Chat fills the input with what Enter copies, and does not send it', async () => {
  await editor.ask('Recall', WHY_CENTS);
  await editor.answered();
  const copied = await editor.copyWithEnter();
  await editor.page.evaluate(() => navigator.clipboard.writeText(''));

  await editor.ask('Recall', WHY_CENTS);
  await editor.answered();
  await editor.pressRowButton('Copy all', 'Send to Chat');
  await editor.statusBar.getByText(/put [\d,]+ tokens in the chat input/).waitFor();
  await expect.poll(() => editor.chatInputText()).toBe(copied);
  expect(copied).toContain(REASON);
  expect(await editor.chatRequests.count()).toBe(0);
});
