import { utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { discoverTranscripts } from '../../extension/sources/finding/discovery';
import { folderWith, jsonl, Memory } from './fixtures';
import { callId, readOne, rollout, rolloutPath, threadId, zstdFrame } from './logFixtures';

const { header, user, say, call, output, event, item, line, tokens } = rollout;
const read = (...records) => readOne('codex', rolloutPath(1), [header(1), ...records]);
const keysOf = ({ turns }) => turns.map(({ key }) => key);

async function readAll(files) {
  const memory = new Memory();
  for (const { path } of (await discoverTranscripts([folderWith(files)()])).files) await memory.read(path, 'codex');
  return memory.sessions;
}

test('facts come from the first header, and the last title in the index wins', async () => {
  const index = ['Old', 'New'].map((name) => ({ id: threadId(1), thread_name: name }));
  const records = [
    header(1, { git: { branch: 'fix' } }),
    header(9, { cwd: '/other' }),
    line('turn_context', { model: 'm' }),
    say('hi'),
    tokens(9, 7),
  ];
  const { sessions } = await readOne('codex', rolloutPath(1), records, { '.codex/session_index.jsonl': index });
  expect(sessions).toMatchObject([
    { id: threadId(1), cwd: '/shop', branch: 'fix', title: 'New', windowTokens: 1000, turns: [{ model: 'm' }] },
  ]);
});

test('the old shape has no envelope, and its folder is in the injected context', async () => {
  const { sessions, story, turns } = await readOne('codex', 'copy', [
    { id: threadId(1), timestamp: '2025-08-01T00:00:00Z', instructions: 'Rules', git: { branch: 'old' } },
    { record_type: 'state' },
    ...[
      user('<environment_context><cwd>/shop</cwd></environment_context>'),
      user('go'),
      call(1, 'shell', { command: ['zsh', '-lc', 'make'] }),
    ].map(({ payload }) => payload),
  ]);
  expect(sessions).toMatchObject([{ id: threadId(1), cwd: '/shop', branch: 'old' }]);
  expect(story).toEqual(['prompt: go', 'command: make']);
  expect(turns[1].timeMs).toBe(Date.UTC(2025, 7, 1));
});

test('injected text, duplicates, reasoning and bookkeeping are left out', async () => {
  const { story } = await read(
    item({ type: 'message', role: 'developer', content: [{ text: 'Rules' }] }),
    user(
      '<user_instructions>x',
      '# AGENTS.md instructions for /shop',
      '<turn_aborted>x',
      '<recommended_plugins>x',
      '<skill>x',
    ),
    user(
      '<image name=[Image #1]>',
      '</image>',
      '# Context from my IDE setup:\ntabs\n## My request for Codex:\n<div> is off',
    ),
    event('user_message', { message: '<div> is off' }),
    event('item_completed', { item: { type: 'AgentMessage', content: [{ text: 'ok' }] } }),
    event('agent_message', { message: 'ok' }),
    item({ type: 'reasoning', summary: [{ text: 'hm' }], encrypted_content: 'x' }),
    item({ type: 'ghost_snapshot' }),
    line('world_state', { state: {} }),
    call(1, 'update_plan', {}),
    output(1, 'Plan updated'),
    say('ok'),
    say('ok'),
  );
  expect(story).toEqual(['prompt: <div> is off', 'reply: ok', 'reply: ok']);
});

test.each([
  ['Chunk ID: a\nProcess exited with code 2\nOutput:\nno', { outcome: 'failed', exitCode: 2, output: 'no' }],
  ['Exit code: 0\nOutput:\nExit code: 3', { outcome: 'ok', exitCode: 0, output: 'Exit code: 3' }],
  ['{"output":"no","metadata":{"exit_code":1}}', { outcome: 'failed', exitCode: 1, output: 'no' }],
  [[{ text: 'Script failed\nOutput:\n' }, { text: 'no' }], { outcome: 'failed', output: 'no' }],
  ['exec_command failed for `make`: no sandbox', { outcome: 'failed' }],
  ['exec command rejected by user', { outcome: 'refused' }],
])('the output %j', async (text, expected) => {
  expect((await read(call(1, 'exec_command', { cmd: 'make' }), output(1, text))).turns).toMatchObject([expected]);
});

test('a long command is one turn, ended by a later poll or by an event', async () => {
  const running = (id) => `Chunk ID: a\nProcess running with session ID ${id}\nOutput:\nfirst`;
  const { turns } = await read(
    ...[1, 2, 3].flatMap((id) => [call(id, 'exec_command', { cmd: 'make' }), output(id, running(id))]),
    call(4, 'write_stdin', { session_id: 1, chars: '' }),
    output(4, 'Chunk ID: b\nProcess exited with code 1\nOutput:\nlast'),
    event('exec_command_end', { call_id: callId(2), exit_code: 0 }),
  );
  expect(turns.map(({ outcome, output }) => [outcome, output])).toEqual([
    ['failed', 'first\nlast'],
    ['ok', 'first'],
    [undefined, 'first'],
  ]);
});

test('patches, scripts, shell escapes, searches, questions and its own tools', async () => {
  const patch = '*** Begin Patch\n*** Update File: /shop/a.ts\n-x\n+y\n*** End Patch';
  const { story, turns } = await read(
    item({ type: 'custom_tool_call', name: 'apply_patch', input: patch, call_id: 'a' }),
    event('patch_apply_end', { call_id: 'a', success: false }),
    call(1, 'shell', { command: ['apply_patch', patch] }),
    user('<user_shell_command><command>ls</command><result>Exit code: 1\nOutput:\nno</result></user_shell_command>'),
    item({ type: 'custom_tool_call', name: 'exec', input: 'await tools.exec_command({cmd:"echo \\"a\\""})' }),
    item({ type: 'web_search_call', action: { query: 'vat' } }),
    call(2, 'request_user_input', { questions: [{ question: 'Which?' }] }),
    output(2, '{"answers":{"q":{"answers":["This"]}}}'),
    item({ type: 'function_call', namespace: 'mcp__retrace', name: 'search', arguments: '{"query":"vat"}' }),
  );
  expect(story).toEqual([
    'edit: Edit a.ts',
    'edit: Edit a.ts',
    'command: ls',
    'command: echo "a"',
    'tool: web_search query: "vat"',
    'reply: Which?',
    'prompt: This',
    'read: mcp__retrace__search',
  ]);
  expect(turns.slice(0, 3)).toMatchObject([
    { outcome: 'failed', output: '-x\n+y' },
    { output: '-x\n+y' },
    { exitCode: 1 },
  ]);
});

test("usage is the last call's, and a repeated count is ignored", async () => {
  const { turns } = await read(
    event('token_count', { info: null }),
    say('a'),
    tokens(12, 10),
    say('b'),
    tokens(12, 10),
    tokens(34, 20),
  );
  expect(turns.map(({ usage }) => usage)).toEqual([10, 20].map((promptTokens) => ({ promptTokens, outputTokens: 2 })));
});

test('a compaction repeats nothing, and a rollback is a rewind', async () => {
  const { story, turns } = await read(
    user('a'),
    line('compacted', { message: '', replacement_history: [user('a').payload] }),
    user('b'),
    event('thread_rolled_back', { num_turns: 1 }),
    user('c'),
  );
  expect(story).toEqual(['prompt: a', 'compaction: ', 'prompt: b', 'prompt: c']);
  expect(turns[3].after).toBe(turns[1].key);
});

describe('forks', () => {
  const talk = [user('go'), say('ok'), call(1, 'shell', { command: 'make' }), user('go'), say('ok')];
  const fork = (number, parent, more = {}) => header(number, { forked_from_id: threadId(parent), ...more });

  test("repeat their ancestors' keys, which unrelated sessions never do", async () => {
    const [root, child, grandchild, bare, unrelated] = await readAll({
      [rolloutPath(1)]: [header(1), ...talk],
      [rolloutPath(2)]: [fork(2, 1), header(1), ...talk, user('more')],
      [rolloutPath(3)]: [fork(3, 2), fork(2, 1), header(1), ...talk, user('more')],
      [rolloutPath(4)]: [fork(4, 2), ...talk, user('more')],
      [rolloutPath(5)]: [header(5), user('go'), say('ok')],
    });
    expect(keysOf(root)).toHaveLength(5);
    expect(keysOf(child).slice(0, -1)).toEqual(keysOf(root));
    expect([keysOf(grandchild), keysOf(bare)]).toEqual([keysOf(child), keysOf(child)]);
    expect(keysOf(unrelated).filter((key) => keysOf(root).includes(key))).toEqual([]);
    expect(child.forkedFrom).toBe(root.id);
  });

  test('a reverted thread that points to its history adds to it', async () => {
    const [session] = await readAll({
      [rolloutPath(1)]: [header(1), user('go')],
      [rolloutPath(1).replace('.jsonl', '_r.jsonl')]: [
        header(1, { history_base: { end_ordinal_exclusive: 2 } }),
        user('go'),
      ],
    });
    expect(session.turns).toHaveLength(2);
  });

  test('are read after a parent that went on', async () => {
    const at = folderWith({ [rolloutPath(1)]: [header(1)], [rolloutPath(2)]: [fork(2, 1)] });
    utimesSync(at(rolloutPath(2)), 1, 1);
    const { files } = await discoverTranscripts([at()]);
    expect(files.map(({ path }) => path)).toEqual([at(rolloutPath(1)), at(rolloutPath(2))]);
  });

  test('a subagent has a task, and its answer is reported once', async () => {
    const spawn = [user('go'), call(1, 'spawn_agent', { message: 'look' })];
    const status = { completed: 'found' };
    const source = { subagent: { thread_spawn: { parent_thread_id: threadId(1), agent_role: 'explorer' } } };
    const [parent, child, review] = await readAll({
      [rolloutPath(1)]: [
        header(1),
        ...spawn,
        output(1, JSON.stringify({ agent_id: threadId(2) })),
        call(2, 'wait_agent', {}),
        output(2, JSON.stringify({ status: { [threadId(2)]: status } })),
        user(`<subagent_notification>${JSON.stringify({ agent_path: threadId(2), status })}</subagent_notification>`),
      ],
      [rolloutPath(2)]: [
        fork(2, 1, { source }),
        header(1),
        ...spawn,
        output(1, 'You are the newly spawned agent.'),
        user('look'),
      ],
      [rolloutPath(3)]: [header(3, { source: { subagent: 'review' }, parent_thread_id: threadId(1) }), user('review')],
    });
    expect(parent.turns).toMatchObject([
      {},
      { kind: 'task', subagentId: child.id },
      { kind: 'report', text: 'found', subagentId: child.id },
    ]);
    expect(child).toMatchObject({ parentId: parent.id, parentTurnKey: callId(1), agentType: 'explorer' });
    expect(child.turns.map(({ kind }) => kind)).toEqual(['prompt', 'task', 'task']);
    expect(review).toMatchObject({ parentId: parent.id, agentType: 'review', turns: [{ kind: 'task' }] });
  });
});

describe('a compressed rollout', () => {
  const text = jsonl([header(1), user('héllo 😀'), say('ok')]);
  const name = `${rolloutPath(1)}.zst`;

  test('reads like the plain one, which wins over it', async () => {
    const plain = await readOne('codex', rolloutPath(1), text);
    expect(await readAll({ [name]: zstdFrame(text) })).toEqual(plain.sessions);
    const at = folderWith({ [name]: zstdFrame(text), [rolloutPath(1)]: text });
    expect((await discoverTranscripts([at()])).files).toMatchObject([{ path: at(rolloutPath(1)) }]);
  });

  test('that is cut short is reported, and read up to the cut', async () => {
    const { story, problems } = await readOne('codex', name, zstdFrame(text).subarray(0, -15));
    expect(story).toEqual(['prompt: héllo 😀']);
    expect(problems[0]).toContain('damaged or cut short');
  });
});
