import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { isRunning, parentOf } from './harness/processes.mjs';

let editor;
const enginePid = () => editor.enginePids().at(-1);

beforeAll(async () => {
  editor = await launchEditor();
  editor.addSampleSessions();
  await editor.open();
});
afterAll(() => editor?.close());

test('transcripts are indexed after start-up without being asked, and without a notification', async () => {
  await expect.poll(editor.log).toMatch(/Indexed \d+ passages from 4 sessions/);
  expect(await editor.toast('Retrace').count()).toBe(0);
});

test('a killed engine is replaced, and watches again', async () => {
  const killed = enginePid();
  process.kill(killed, 'SIGKILL');
  await expect.poll(editor.log).toMatch(/The engine stopped[^]*now keeps the store current/);
  await editor.ask('Recall', 'what made the due date test fail?');
  expect(await editor.copyWithEnter()).toContain('daylight saving');
  await expect.poll(enginePid).not.toBe(killed);
  expect(editor.log()).toContain('The engine stopped (SIGKILL)');
  expect(editor.log()).not.toContain('due date');
});

test('indexing shows its progress, answers meanwhile, and can be cancelled', async () => {
  const folder = join(editor.home, '.claude/projects/-elsewhere-big');
  const lines = Array.from({ length: 12_000 }, (_, index) => ({
    type: 'user',
    uuid: `u${index}`,
    cwd: '/elsewhere/big',
    timestamp: new Date(1.7e12 + index * 1000).toISOString(),
    message: {
      content: `Please check warehouse shelf ${index}. ${'Count each crate and note what is missing. '.repeat(8)}`,
    },
  }));
  mkdirSync(folder);
  writeFileSync(join(folder, 'big.jsonl'), lines.map((line) => `${JSON.stringify(line)}\n`).join(''));

  await editor.runCommand('Retrace: Index Now');
  const progress = editor.statusBar.getByText('Retrace: embedding');
  await progress.waitFor();
  await editor.ask('Recall', 'duplicate reminder emails');
  expect(await editor.copyWithEnter()).toContain('race between the workers');
  await progress.click();
  await editor
    .toast(/Embedded [\d,]+ of/)
    .getByRole('button', { name: 'Pause' })
    .click();
  await editor.toast('stopped indexing').waitFor();
  await editor.statusBar.getByText('Retrace: embedding').waitFor({ state: 'hidden' });
});

test('the engine ends with its window', async () => {
  const pid = enginePid();
  expect(isRunning(pid)).toBe(true);
  await editor.page.goto('about:blank');
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test('a busy engine ends when its extension host is killed', async () => {
  const previous = enginePid();
  await editor.open();
  await editor.statusBar.getByText('Retrace: embedding').waitFor();
  await expect.poll(enginePid).not.toBe(previous);
  const pid = enginePid();
  expect(readFileSync(`/proc/${parentOf(pid)}/cmdline`, 'utf8')).toContain('extensionHost');
  process.kill(parentOf(pid), 'SIGKILL');
  await expect.poll(() => isRunning(pid), { timeout: 15_000 }).toBe(false);
});
