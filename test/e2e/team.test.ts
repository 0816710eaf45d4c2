import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/world';
import { launchEditor } from './harness/editor.mjs';

test('Share Facts with the Team shows the difference, and then writes it', async () => {
  const editor = await launchEditor();
  onTestFinished(() => editor.close());
  const options = { env: { HOME: editor.home }, cwd: editor.workspace, encoding: 'utf8' } as const;
  const retrace = (...args: string[]) =>
    JSON.parse(execFileSync(process.execPath, [CLI, ...args, '--json'], options)).data;
  const text = 'Squash a branch before merging it.';
  editor.addExchange('merging', text, 'I will.');
  retrace('ingest', '--no-embed');
  retrace(
    'learn',
    'save',
    '--no-embed',
    '--reply',
    JSON.stringify({ facts: [{ kind: 'rule', text, quotes: [text] }] }),
  );
  retrace('facts', 'keep', retrace('facts').facts[0].id);
  await editor.open();

  const file = join(editor.workspace, 'AGENTS.md');
  await editor.manage('Share Facts with the Team…');
  await editor.row('at the top of the checkout').click();
  await editor.editorText.getByText('Squash').waitFor();
  expect(existsSync(file)).toBe(false);
  await editor.toast('would have 1 line added').getByRole('button', { name: 'Write' }).click();
  await editor.toast('has 1 line added').waitFor();
  expect(readFileSync(file, 'utf8')).toContain(`- Rule: ${text}`);
});
