import { symlinkSync, utimesSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { discoverInUsualPlaces, discoverTranscripts, usualPlaces } from '../../extension/sources/finding/discovery';
import { chain, CLAUDE_PATH, folderWith, jsonl, SESSION, user } from './fixtures';
import { events, rollout } from './logFixtures';

const CLAUDE = chain([user('hi')]);
const CHAT = { responderUsername: 'GitHub Copilot', requests: [] };
const named = (at, files) => files.map(({ path, source }) => `${source} ${relative(at(), path).replaceAll('\\', '/')}`);

test.each([
  ['linux', '/h', {}, ['/h/.claude/projects', '/h/.config/VSCodium/User/workspaceStorage']],
  [
    'linux',
    '/h',
    { CLAUDE_CONFIG_DIR: '~/c', XDG_CONFIG_HOME: '/x' },
    ['/h/c/projects', '/x/Code/User/workspaceStorage'],
  ],
  [
    'darwin',
    '/h',
    { CODEX_HOME: '~/c', COPILOT_HOME: '/p' },
    ['/h/c/sessions', '/h/.codex/archived_sessions', '/p/session-state'],
  ],
  ['win32', 'C:\\h', {}, ['C:\\h\\.codex\\sessions', 'C:\\h\\.copilot\\session-state']],
  ['darwin', '/h', {}, ['/h/Library/Application Support/Code - Insiders/User/globalStorage/emptyWindowChatSessions']],
  ['win32', 'C:\\h', { APPDATA: 'D:\\r' }, ['C:\\h\\.claude\\projects', 'D:\\r\\Code\\User\\workspaceStorage']],
])('usual places on %s in %s with %j', (platform, homeDir, variables, expected) => {
  const places = usualPlaces({ homeDir, variables, platform, editorUserDirs: [] });
  expect(places.map(({ path }) => path)).toEqual(expect.arrayContaining(expected));
});

test("finds the usual places and the running editor's, and prefers a log to its twin", async () => {
  const at = folderWith({
    [CLAUDE_PATH]: '',
    'editor/User/workspaceStorage/w/chatSessions/s.json': CHAT,
    'editor/User/workspaceStorage/w/chatSessions/s.jsonl': [{ kind: 0, v: CHAT }],
    'editor/User/workspaceStorage/no-workspace/chatSessions/t.json': CHAT,
    'editor/User/workspaceStorage/w/other.extension/copy.json': CHAT,
    'Downloads/chat.json': CHAT,
  });
  const environment = { homeDir: at(), variables: {}, platform: process.platform, editorUserDirs: [at('editor/User')] };
  const { files, problems } = await discoverInUsualPlaces(environment);
  expect(named(at, files).sort()).toEqual([
    `claude-code ${CLAUDE_PATH}`,
    'copilot-chat editor/User/workspaceStorage/no-workspace/chatSessions/t.json',
    'copilot-chat editor/User/workspaceStorage/w/chatSessions/s.jsonl',
  ]);
  expect(problems).toEqual([]);
});

test('recognises copies by content and passes over the rest quietly', async () => {
  const at = folderWith({
    'a/b/notes.json': Buffer.from(`\ufeff${jsonl(CLAUDE)}`, 'utf16le'),
    'a/export.txt': CHAT,
    'a/package.json': { name: 'shop', requests: [] },
    'a/history.jsonl': [{ display: 'hi', sessionId: SESSION }],
    'a/other-agent.jsonl': [{ speaker: 'user', message: { content: 'hi' } }],
    'node_modules/x/fixture.jsonl': CLAUDE,
  });
  const { files, problems } = await discoverTranscripts([at(), at('a')]);
  expect(named(at, files).sort()).toEqual(['claude-code a/b/notes.json', 'copilot-chat a/export.txt']);
  expect(problems).toEqual([]);
});

test.each([
  ['codex', rollout.header(1)],
  ['copilot-cli', events.start()],
  ['copilot-chat', events.of('session.start', { vscodeVersion: '1.110.0' })],
])('recognises a copy from %s after a stray line', async (source, record) => {
  const at = folderWith({ copy: `# saved by hand\n${jsonl([record])}` });
  expect((await discoverTranscripts([at('copy')])).files).toMatchObject([{ source }]);
});

test('a named path that is missing or no transcript is a problem', async () => {
  const at = folderWith({ 'package.json': { name: 'shop' }, copy: CLAUDE });
  const { files, problems } = await discoverTranscripts([at('package.json'), at('gone'), at('copy')]);
  expect(named(at, files)).toEqual(['claude-code copy']);
  expect(problems).toEqual([
    { file: at('package.json'), message: expect.stringContaining('not a transcript') },
    { file: at('gone'), message: expect.stringContaining('does not exist') },
  ]);
});

test('oldest first, with a parent before its subagents', async () => {
  const folder = '.claude/projects/-shop';
  const byAge = [
    `${folder}/${SESSION}/subagents/agent-a.jsonl`,
    `${folder}/agent-b.jsonl`,
    `${folder}/z.jsonl`,
    CLAUDE_PATH,
  ];
  const at = folderWith(Object.fromEntries(byAge.map((name) => [name, CLAUDE])));
  byAge.forEach((name, age) => utimesSync(at(name), age + 1, age + 1));
  const { files } = await discoverTranscripts([at()]);
  expect(files.map(({ path }) => path)).toEqual([2, 3, 0, 1].map((age) => at(byAge[age])));
});

test.skipIf(process.platform === 'win32')('follows links once, and never up out of the folder', async () => {
  const at = folderWith({ 'in/a/one.jsonl': CLAUDE, 'linked/two.jsonl': CLAUDE, 'outside.jsonl': CLAUDE });
  symlinkSync(at('in/a'), at('in/a/loop'));
  symlinkSync(at(), at('in/up'));
  symlinkSync(at('linked'), at('in/link'));
  symlinkSync(at('in/self'), at('in/self'));
  const { files, problems } = await discoverTranscripts([at('in')]);
  expect(named(at, files).sort()).toEqual(['claude-code in/a/one.jsonl', 'claude-code in/link/two.jsonl']);
  expect(problems).toEqual([{ file: at('in/self'), message: expect.stringContaining('symbolic link') }]);
});
