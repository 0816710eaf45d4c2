// Codex's current models, which reach their tools through JavaScript, and its subagents.
import { expect, test } from 'vitest';
import { callId, readOne, rollout, rolloutPath, threadId } from './logFixtures';

const { header, user, say, call, output, event, item, line } = rollout;
const read = (...records) => readOne('codex', rolloutPath(1), [header(1), ...records]);
const exec = (id, input) => item({ type: 'custom_tool_call', call_id: callId(id), name: 'exec', input });
const printed = (id, text, state = 'completed') =>
  item({
    type: 'custom_tool_call_output',
    call_id: callId(id),
    output: [{ text: `Script ${state}\nWall time 0.1 seconds\nOutput:\n` }, { text }],
  });
const did = (fields) => event('item_completed', { item: { id: 'exec-1', status: 'completed', ...fields } });
const ran = (command, exitCode, text) =>
  did({
    type: 'CommandExecution',
    command: ['/bin/bash', '-lc', command],
    exit_code: exitCode,
    aggregated_output: text,
  });
const message = (author, recipient, text) =>
  item({
    type: 'agent_message',
    author,
    recipient,
    content: [{ text: `Message Type: X\nSender: ${author}\nPayload:\n${text}` }],
  });
const PATCH = '*** Begin Patch\n*** Update File: a.js\n@@\n-one\n+two\n*** End Patch';
const CIPHERTEXT = `gAAAAA${'Bq7x'.repeat(20)}`;

test("a script's commands, patches and MCP calls are turns, as Codex recorded them", async () => {
  const script = `for (const cmd of ['make', 'make test']) await tools.exec_command({ cmd });
    await tools.apply_patch(${JSON.stringify(PATCH)}); await tools.mcp__docs__find({ query: 'tax' });`;
  const { turns } = await read(
    user('go'),
    exec(1, script),
    ran('make', 0, 'built'),
    ran('make test', 2, 'TaxError: no rate'),
    did({ type: 'FileChange', changes: { '/shop/a.js': { type: 'update', unified_diff: '@@\n-one\n+two\n' } } }),
    did({
      type: 'McpToolCall',
      server: 'docs',
      tool: 'find',
      arguments: { query: 'tax' },
      result: { content: [{ text: '19%' }] },
    }),
    printed(1, 'whatever it printed'),
  );
  expect(turns.slice(1).toSorted((a, b) => a.text.localeCompare(b.text))).toMatchObject([
    { kind: 'edit', text: 'Edit a.js', output: expect.stringContaining('+two'), outcome: 'ok' },
    { kind: 'command', text: 'make', output: 'built', outcome: 'ok' },
    { kind: 'command', text: 'make test', output: 'TaxError: no rate', outcome: 'failed', exitCode: 2 },
    { kind: 'tool', tool: 'mcp__docs__find', output: '19%' },
  ]);
});

test('without those records, the script and what it printed tell the same', async () => {
  const { turns } = await read(
    user('go'),
    exec(1, 'const r = await tools.exec_command({cmd: `npm test`}); text(JSON.stringify(r));'),
    printed(1, JSON.stringify({ exit_code: 1, output: 'TypeError: no rate\n' })),
    exec(2, `const patch = ${JSON.stringify(PATCH)};\ntext(await tools.apply_patch(patch));`),
    printed(2, '{}'),
  );
  expect(turns.slice(1)).toMatchObject([
    { kind: 'command', text: 'npm test', output: 'TypeError: no rate', outcome: 'failed', exitCode: 1 },
    { kind: 'edit', text: 'Edit a.js', outcome: 'ok' },
  ]);
});

test('what a script gets from Retrace is not kept, and a script that does not parse is', async () => {
  const { turns } = await read(
    user('go'),
    exec(1, 'text(await tools.mcp__retrace__search({ query: "tax" }))'),
    printed(1, 'The heron rule'),
    exec(2, 'await tools.exec_command({cmd: "ls"'),
    printed(2, 'SyntaxError: missing )', 'failed'),
  );
  expect(JSON.stringify(turns)).not.toContain('heron');
  expect(turns.at(-1)).toMatchObject({ outcome: 'failed', text: expect.stringContaining('ls') });
});

test("a subagent's task and answer are kept, and ciphertext is not", async () => {
  const parent = await read(
    user('Have it reviewed'),
    call(1, 'spawn_agent', { task_name: 'review_cart', message: CIPHERTEXT }),
    did({ type: 'SubAgentActivity', id: callId(1), agent_thread_id: threadId(2), agent_path: '/root/review_cart' }),
    output(1, '{"task_name":"/root/review_cart"}'),
    message('/root/review_cart', '/root', 'The discount is applied twice.'),
  );
  expect(JSON.stringify(parent.turns)).not.toContain('gAAAAA');
  expect(parent.turns.slice(1)).toMatchObject([
    { kind: 'task', text: expect.stringContaining('review'), subagentId: threadId(2) },
    { kind: 'report', text: 'The discount is applied twice.', subagentId: threadId(2) },
  ]);
  const source = { subagent: { thread_spawn: { parent_thread_id: threadId(1), agent_path: '/root/review_cart' } } };
  const child = await readOne('codex', rolloutPath(2), [
    header(2, { source }),
    message('/root', '/root/review_cart', 'Review the cart.'),
  ]);
  expect(child.sessions).toMatchObject([
    { parentId: threadId(1), turns: [{ kind: 'task', text: 'Review the cart.' }] },
  ]);
});

test('a goal is a prompt, once, and what Codex says to pursue it is none', async () => {
  const goal = (status) => event('thread_goal_updated', { goal: { objective: 'Get the build green', status } });
  const marked = (text, kind) =>
    item({ ...user(text).payload, internal_chat_message_metadata_passthrough: { content_item_kinds: [kind] } });
  const { story } = await read(
    goal('active'),
    user('<codex_internal_context source="goal">Go on.</codex_internal_context>'),
    marked('Plain words from a hook', 'hooks.additional_context'),
    marked('<my_context>typed</my_context>', 'user.text'),
    user('# Files mentioned by the user:\n\n## a.png: /a.png\n\n## My request:\nWhy is it red?'),
    goal('complete'),
  );
  expect(story).toEqual([
    'prompt: Get the build green',
    'prompt: <my_context>typed</my_context>',
    'prompt: Why is it red?',
  ]);
});

test('a summary is stored once', async () => {
  const { story } = await read(
    user('go'),
    say('So far, so good.'),
    line('compacted', { message: 'Another language model started to solve this.\nSo far, so good.' }),
  );
  expect(story).toEqual(['prompt: go', 'compaction: ', 'summary: So far, so good.']);
});

test('an approval review is no work of its own', async () => {
  const records = [
    header(1, { source: { subagent: { other: 'guardian' } } }),
    user('Assess this'),
    say('{"risk":"low"}'),
  ];
  expect((await readOne('codex', rolloutPath(1), records)).turns).toEqual([]);
});

test.each([
  ['is left to the original', true, ['prompt: And now?']],
  ['is kept when the original is gone', false, ['prompt: Old question', 'prompt: And now?']],
])('an imported session %s', async (_name, hasOriginal, story) => {
  const original = '.claude/projects/-shop/old.jsonl';
  const records = [
    header(1),
    event('task_started', { turn_id: 'external-import-turn-1' }),
    user('Old question'),
    event('agent_message', { message: '<EXTERNAL SESSION IMPORTED>' }),
    event('task_started', { turn_id: threadId(3) }),
    user('And now?'),
  ];
  const memory = await readOne('codex', rolloutPath(1), records, {
    '.codex/external_agent_session_imports.json': {
      records: [{ imported_thread_id: threadId(1), source_path: `/home/bo/${original}` }],
    },
    ...(hasOriginal && { [original]: '' }),
  });
  expect(memory.story).toEqual(story);
});
