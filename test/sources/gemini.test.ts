import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gemini } from '../../extension/sources/gemini/source';
import { folderWith, jsonl, Memory } from './fixtures';

const CHATS = '.gemini/tmp/shop/chats';
const LOG = `${CHATS}/session-2026-01-01T00-00-s.jsonl`;
const headerOf = (folder) => ({
  sessionId: 's',
  projectHash: createHash('sha256').update(folder).digest('hex'),
  startTime: '2026-01-01T00:00:00Z',
});
const header = headerOf('/my shop');
const timestamp = '2026-01-01T00:00:01Z';
const user = (id, text, more = {}) => ({ id, timestamp, type: 'user', content: [{ text }], ...more });
const model = (id, content, more = {}) => ({ id, timestamp, type: 'gemini', content, ...more });
const call = (name, args, response, more = {}) => ({
  id: name,
  name,
  args,
  status: 'success',
  result: [{ functionResponse: { response } }],
  ...more,
});
const shell = (id, output, more) => call('run_shell_command', { command: id }, { output }, { id, ...more });
const readFile = (name, content, others) =>
  new Memory().read(folderWith({ [name]: content, ...others })(name), 'gemini');
const read = (...records) => readFile(LOG, [header, ...records]);

test('a repeated id replaces its message, and brings tokens and calls', async () => {
  const tokens = { input: 90, cached: 50, output: 4, thoughts: 6 };
  const toolCalls = [shell('ls', 'Output: a\nProcess Group PGID: 7')];
  const { sessions } = await read(model('m', 'On it'), model('m', 'On it', { tokens, toolCalls }), {
    $set: { summary: 'Tax' },
  });
  expect(sessions).toMatchObject([
    {
      title: 'Tax',
      turns: [
        { key: 's:m', text: 'On it', usage: { promptTokens: 90, outputTokens: 10 } },
        { text: 'ls', output: 'a', outcome: 'ok' },
      ],
    },
  ]);
});

test('only what the person typed is a prompt', async () => {
  const { story } = await read(
    { $set: { messages: [user('c', '<session_context>Today</session_context>')] } },
    user('h', '<hook_context>Rules</hook_context>'),
    user('r', '', { content: [{ functionResponse: { response: { output: 'again' } } }] }),
    user('f', 'Fix @a.ts\n--- Content from referenced files ---\ncode'),
    user('d', 'A long expansion', { displayContent: '/review' }),
    model('t', [{ text: 'Hmm', thought: true }, { text: 'Done' }]),
    { id: 'i', type: 'info', content: 'Model set' },
    { id: 'e', type: 'error', content: 'Quota' },
  );
  expect(story).toEqual(['prompt: Fix @a.ts', 'prompt: /review', 'reply: Done', 'error: Quota']);
});

test('calls get their kind and outcome', async () => {
  const toolCalls = [
    shell('make', 'Command: make\nDirectory: (root)\nOutput: No rule\nError: (none)\nExit Code: 2\nSignal: (none)'),
    shell('rm', '', { status: 'cancelled' }),
    call('replace', { file_path: 'a', old_string: 'x', new_string: 'y' }, { error: 'No match' }, { status: 'error' }),
    call('write_todos', {}, {}),
    call('search', { query: 'tax' }, { output: 'Old news' }, { displayName: 'search (retrace MCP Server)' }),
    call('ask_user', { questions: [{ question: 'Db?' }] }, { output: '{"answers":{"0":"SQLite"}}' }),
    call('invoke_agent', { prompt: 'Look' }, { output: 'Found' }, { agentId: 'sub' }),
  ];
  const { turns } = await read(model('m', '', { toolCalls }));
  expect(turns).toMatchObject([
    { outcome: 'failed', exitCode: 2, output: 'No rule' },
    { outcome: 'refused' },
    { kind: 'edit', outcome: 'failed', output: 'No match' },
    { kind: 'read', text: 'retrace__search' },
    { kind: 'reply', text: 'Db?' },
    { kind: 'prompt', text: 'SQLite' },
    { kind: 'task', text: 'Look', subagentId: 's/sub' },
    { kind: 'report', text: 'Found' },
  ]);
});

const eventful = [
  user('a', 'one'),
  model('b', 'first', { toolCalls: [shell('ls', 'Output: whole')] }),
  user('c', 'two'),
  model('d', 'second'),
  {
    $set: {
      messages: [
        user('e', '<scratchpad>Hmm</scratchpad><state_snapshot>So far</state_snapshot>'),
        model('f', 'Got it. Thanks for the additional context!'),
        model('g', 'first', { toolCalls: [shell('ls', 'masked')] }),
        user('h', 'two'),
        model('i', [{ text: 'second' }]),
      ],
    },
  },
  { $rewindTo: 'h' },
  user('j', 'two'),
  { $rewindTo: 'unknown' },
  user('k', 'three'),
];

test('compression and rewinds lose nothing and repeat nothing', async () => {
  const { story, turns } = await read(...eventful);
  expect(story.join('|')).toBe(
    'prompt: one|reply: first|command: ls|prompt: two|reply: second|compaction: |summary: So far|prompt: two|prompt: three',
  );
  expect(turns[2].output).toBe('whole');
  expect(turns.filter(({ after }) => after)).toMatchObject([{ key: 's:j', after: 's:b:ls' }]);
});

test('reading as it grows gives the same, and goes on from the last prompt', async () => {
  const path = folderWith({ [LOG]: [header] })(LOG);
  const memory = new Memory();
  for (const record of [...eventful, model('l', 'third')]) {
    appendFileSync(path, jsonl([record]));
    await memory.read(path, 'gemini');
  }
  expect(memory.sessions).toEqual((await new Memory().read(path, 'gemini')).sessions);

  expect(memory.batches[0].sessions[0].turns.map(({ text }) => text)).toEqual(['three', 'third']);
});

test('a document has the turns of the log that it is resumed into', async () => {
  const messages = [user('a', 'yes'), model('b', 'ok'), user('c', 'yes')];
  const chat = { ...header, messages };
  const { turns } = await read(...messages);
  expect(turns).toHaveLength(3);
  for (const content of [chat, JSON.stringify(chat), jsonl([header, { $set: { messages } }])])
    expect((await readFile(LOG.slice(0, -1), content)).turns).toEqual(turns);
  await expect(readFile(LOG.slice(0, -1), '{\n "sessionId": "s')).rejects.toThrow('cut short');
  expect((await readFile(LOG, jsonl([header, { $set: { messages } }]).replaceAll('\n', '\r'))).problems[0]).toContain(
    'CR',
  );
});

test.each([
  ['/marked', '/x', { '.gemini/tmp/shop/.project_root': '/marked\n' }],
  ['/named', '/x', { '.gemini/projects.json': { projects: { '/other': 'other', '/named': 'shop' } } }],
  ['/hashed', '/hashed', { '.gemini/projects.json': { projects: { '/hashed': 'renamed' } } }],
  ['/my shop', '/my shop', {}],
  ['C:\\my shop', 'C:\\my shop', {}],
  [undefined, '/x', {}],
])('the project is %s', async (cwd, hashed, others) => {
  const records = [headerOf(hashed), user('a', 'See /my shop/src/a.ts'), user('b', 'And C:\\my shop\\b.ts')];
  expect((await readFile(LOG, records, others)).sessions[0].cwd).toBe(cwd);
});

test('a subagent is a session under its parent', async () => {
  const name = `${CHATS}/s/sub.jsonl`;
  const at = folderWith({ [name]: [{ ...header, sessionId: 'sub' }, user('a', 'Look')], [LOG]: [header] });
  const { sessions } = await new Memory().read(at(name), 'gemini');
  expect(sessions).toMatchObject([{ id: 's/sub', parentId: 's', turns: [{ kind: 'task' }] }]);
  expect(gemini.parentPath(at(name))).toBe(at(LOG));
});

test('GEMINI_CLI_HOME stands for the home folder', () => {
  expect(gemini.places({ homeDir: 'C:\\me', platform: 'win32', variables: { GEMINI_CLI_HOME: 'D:\\g' } })).toEqual([
    'D:\\g\\.gemini\\tmp',
    'C:\\me\\.gemini\\tmp',
  ]);
});

test('a failure is found inside the wrapper around untrusted output', async () => {
  const output =
    '<untrusted_context>\nOutput: TaxError: no rate\nExit Code: 3\nProcess Group PGID: 7\n</untrusted_context>';
  const hooked = `${output}\n\n<hook_context>Try the heron rule</hook_context>`;
  const { turns } = await read(model('m', '', { toolCalls: [shell('make', output), shell('make all', hooked)] }));
  const failure = { outcome: 'failed', exitCode: 3, output: 'TaxError: no rate' };
  expect(turns).toMatchObject([failure, failure]);
});

test('the messages that compression keeps are not stored again, and the same words said later are', async () => {
  const { story } = await read(
    user('a', 'Fix it'),
    model('b', 'Fixed.', { model: 'm' }),
    user('c', '<state_snapshot>So far</state_snapshot>'),
    user('a2', 'Fix it'),
    model('b2', [{ text: 'Fixed.' }]),
    model('d', 'Anything else?', { model: 'm' }),
    user('e', 'Fix it'),
  );
  expect(story).toEqual([
    ...['prompt: Fix it', 'reply: Fixed.', 'compaction: ', 'summary: So far'],
    ...['reply: Anything else?', 'prompt: Fix it'],
  ]);
});

test("a subagent that states its parent's id is a session of its own, without its answer as a title", async () => {
  const answer = call('complete_task', { result: { response: 'One export.' } }, { output: 'Done' });
  const { sessions } = await readFile(`${CHATS}/session-2026-01-01T00-01-s.jsonl`, [
    { ...header, kind: 'subagent' },
    user('a', '<loaded_context>Rules</loaded_context>\nCount the exports'),
    model('b', '', { toolCalls: [answer] }),
    { $set: { summary: '{"response":"One export."}' } },
  ]);
  expect(sessions).toMatchObject([
    { parentId: 's', turns: [{ kind: 'task', text: 'Count the exports' }, { text: 'One export.' }] },
  ]);
  expect(sessions[0].title).toBeUndefined();
});
