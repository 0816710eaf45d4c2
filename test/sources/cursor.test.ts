import { expect, test } from 'vitest';
import { cursor } from '../../extension/sources/cursor/source';
import { folderWith, jsonl, Memory } from './fixtures';

const TRANSCRIPTS = '.cursor/projects/c-my-shop/agent-transcripts';
const user = (text) => ({ role: 'user', message: { content: [{ type: 'text', text }] } });
const assistant = (...content) => ({ role: 'assistant', message: { content } });
const use = (name, input) => ({ type: 'tool_use', name, input });
const read = (records, name = `${TRANSCRIPTS}/s/s.jsonl`) =>
  new Memory().read(folderWith({ [name]: records })(name), 'cursor');

test('prompts, replies and calls, in the project that the paths show', async () => {
  const { sessions, story, turns } = await read([
    user(
      '<timestamp>Monday, Jan 5, 2026, 1:06 PM (UTC+5:30)</timestamp><rules>No</rules><user_query>\nFix\n</user_query>',
    ),
    assistant({ type: 'text', text: 'On it\n\n[REDACTED]' }, use('Shell', { command: 'make' }), use('TodoWrite', {})),
    assistant(
      { type: 'text', text: '[REDACTED]' },
      use('StrReplace', { path: 'C:\\my_shop\\a.ts', old_string: 'x', new_string: 'y' }),
      use('ApplyPatch', '*** Begin Patch\n*** Add File: b.ts\n+z\n*** End Patch'),
      use('CallMcpTool', { server: 'user-retrace', toolName: 'search', arguments: { query: 'tax' } }),
    ),
    user('<system_reminder>Hurry</system_reminder>'),
    { type: 'turn_ended', status: 'error', error: 'Quota' },
  ]);
  expect(story).toEqual([
    'prompt: Fix',
    'reply: On it',
    'command: make',
    'edit: Edit a.ts',
    'edit: Edit b.ts',
    'read: mcp__user-retrace__search',
    'error: Quota',
  ]);
  expect(sessions[0]).toMatchObject({ id: 's', cwd: 'C:\\my_shop' });
  expect(turns[3]).toMatchObject({ output: '-x\n+y', timeMs: Date.UTC(2026, 0, 5, 7, 36) });
});

test('a key names the same words after a rewrite, and a repeat has its own', async () => {
  const keysOf = async (...texts) => (await read(texts.map(user))).turns.map(({ key }) => key);
  const before = await keysOf('one', 'yes', 'yes');
  const after = await keysOf('edited', 'yes', 'yes');
  expect(new Set([...before, ...after]).size).toBe(4);
  expect(after.slice(1)).toEqual(before.slice(1));
});

test('the slug is checked against the file system', async () => {
  const project = folderWith({ 'my/other/a': '', 'my shop.v2/a': '' })('my shop.v2');
  const slug = project.replace(/[^A-Za-z0-9]+/g, '-').replace(/^-/, '');
  const { sessions } = await read([user('Hi')], `.cursor/projects/${slug}/agent-transcripts/s.jsonl`);
  expect(sessions[0].cwd).toBe(project);
});

test('a subagent is a session under its parent', async () => {
  const { sessions } = await read([user('Look')], `${TRANSCRIPTS}/s/subagents/t.jsonl`);
  expect(sessions).toMatchObject([{ id: 's/t', parentId: 's', turns: [{ kind: 'task' }] }]);
});

test('the plain-text form is reported', async () => {
  await expect(read('user:\nHi', `${TRANSCRIPTS}/s.txt`)).rejects.toThrow('plain-text');
});

test("a copy is recognised, and a model API's log is not", () => {
  expect(cursor.recognisesHead(jsonl([user('Hi')]).slice(0, 50))).toBe(true);
  expect(cursor.recognisesHead(jsonl([{ role: 'user', content: 'Hi' }]))).toBe(false);
});

test('the places follow the variables', () => {
  const variables = { CURSOR_CONFIG_DIR: '~/c', XDG_CONFIG_HOME: '/x' };
  expect(cursor.places({ homeDir: '/me', platform: 'darwin', variables })).toEqual([
    '/me/c/projects',
    '/me/.cursor/projects',
    '/x/cursor/projects',
    '/me/Library/Application Support/Cursor/User/globalStorage/state.vscdb',
  ]);
});
