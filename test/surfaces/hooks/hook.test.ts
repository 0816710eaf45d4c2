import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventOf, replyOf } from '../../../extension/surfaces/hooks/dialects';
import { start } from '../../store/support';
import { CLI, createWorld, FLAKY_CHECKOUT, type World } from '../../support/world';

const ERROR = 'TotalError: expected 12';
const SHELL = { session_id: 's', cwd: '/shop', tool_input: { command: 'node check.js' } };
const CURSOR = { conversation_id: 's', cursor_version: '3', workspace_roots: ['/shop'] };

test.each([
  [
    'claude-code',
    { ...SHELL, hook_event_name: 'PostToolUseFailure', tool_name: 'Bash', error: `Exit code 3\n${ERROR}` },
    3,
  ],
  ['codex', { ...SHELL, hook_event_name: 'PostToolUse', tool_name: 'Bash', tool_response: ERROR }, undefined],
  [
    'gemini',
    {
      ...SHELL,
      hook_event_name: 'AfterTool',
      tool_name: 'run_shell_command',
      tool_response: { llmContent: `<untrusted_context>\nOutput: ${ERROR}\nExit Code: 3\n</untrusted_context>` },
    },
    3,
  ],
  [
    'qwen',
    {
      ...SHELL,
      hook_event_name: 'PostToolUseFailure',
      tool_name: 'run_shell_command',
      error: `Command: node check.js\nDirectory: (root)\nOutput: ${ERROR}\nError: (none)\nExit Code: 3`,
    },
    3,
  ],
  [
    'copilot-cli',
    {
      sessionId: 's',
      cwd: '/shop',
      toolName: 'bash',
      toolArgs: '{"command":"node check.js"}',
      toolResult: { textResultForLlm: `${ERROR}\n<shellId: 0 completed with exit code 3>` },
    },
    3,
  ],
  [
    'copilot-chat',
    {
      ...SHELL,
      hook_event_name: 'PostToolUse',
      tool_name: 'run_in_terminal',
      tool_response: `${ERROR}\nCommand exited with code 3`,
    },
    3,
  ],
  [
    'cursor',
    {
      ...CURSOR,
      hook_event_name: 'postToolUse',
      tool_name: 'Shell',
      tool_input: SHELL.tool_input,
      tool_output: JSON.stringify({ exitCode: 3, output: ERROR }),
    },
    3,
  ],
  ['cursor', { ...SHELL, ...CURSOR, cwd: '', hook_event_name: 'postToolUseFailure', error_message: ERROR }, 1],
])("%s's failed command", (agent, payload, exitCode) => {
  const event = eventOf(agent, payload);
  expect(event).toMatchObject({ moment: 'command', sessionId: 's', cwd: '/shop', text: 'node check.js', exitCode });
  expect(event?.output?.split('\n')).toContain(ERROR);
});

test.each([
  ['claude-code', { ...CURSOR, hook_event_name: 'sessionStart' }],
  ['copilot-cli', { ...SHELL, hook_event_name: 'SessionStart', source: 'new' }],
  ['copilot-chat', { sessionId: 's', source: 'new' }],
  ['claude-code', { ...SHELL, hook_event_name: 'PostToolUse', tool_name: 'Bash', tool_response: { stdout: ERROR } }],
  ['claude-code', { ...SHELL, hook_event_name: 'PostToolUseFailure', tool_name: 'Edit', error: ERROR }],
])('%s passes over %j', (agent, payload) => expect(eventOf(agent, payload)).toBeUndefined());

test.each([
  ['startup', 'start'],
  ['resume', 'resume'],
  ['fork', 'resume'],
  ['compact', 'compaction'],
])('a start from %s is a %s', (source, moment) =>
  expect(eventOf('claude-code', { ...SHELL, hook_event_name: 'SessionStart', source })?.moment).toBe(moment),
);

test('each agent is answered in its own shape', () => {
  expect(
    ['gemini', 'copilot-cli', 'cursor'].map((agent) => replyOf(agent, { hook_event_name: 'E', prompt: '' }, 'x')),
  ).toEqual([
    { hookSpecificOutput: { hookEventName: 'E', additionalContext: 'x' } },
    { additionalContext: 'x' },
    { continue: true, additional_context: 'x' },
  ]);
});

const STARTED = { session_id: 'new', cwd: '/projects/shop', hook_event_name: 'SessionStart' };
const SILENT = { status: 0, stdout: '', stderr: '' };

async function noted() {
  const world = createWorld();
  world.transcript('checkout').add(...FLAKY_CHECKOUT);
  await world.run('ingest', { embed: false });
  await world.run('addNote', { project: 'shop', text: 'Release on Thursdays' });
  return world;
}

test('the command answers by itself, given a machine that is quick enough once', async () => {
  const world = await noted();
  const reply = () =>
    world.cli(['hook', 'claude-code'], `\ufeff${JSON.stringify({ ...STARTED, session_id: crypto.randomUUID() })}\r\n`)
      .stdout;
  await expect
    .poll(reply, { timeout: 100_000 })
    .toMatch(/^{"hookSpecificOutput":{"hookEventName":"SessionStart".*Release on Thursdays.*}\n$/);
});

test('bad input, a wrong call and a broken store give exit 0 and silence', async () => {
  const world = await noted();
  for (const input of ['', '{"torn', '[]', 'null', JSON.stringify({ ...STARTED, session_id: 7, cwd: {} })])
    expect(world.cli(['hook', 'claude-code'], input), input).toMatchObject(SILENT);
  for (const args of [[], ['nobody'], ['codex', '--from-a-later-release', 'x']])
    expect(world.cli(['hook', ...args], '{}'), args.join()).toMatchObject(SILENT);
  writeFileSync(join(world.store, 'config.json'), '{"torn');
  expect(world.cli(['hook', 'claude-code'], JSON.stringify(STARTED))).toMatchObject(SILENT);
});

const failuresOf = (world: World) =>
  world.cli(['status', '--json']).replies[0].data.sources.find(({ id }) => id === 'claude-code').hookFailures;
const toldAtPrompt = async (world: World) =>
  (
    await world.run('hook', {
      source: 'claude-code',
      sessionId: 'new',
      cwd: STARTED.cwd,
      moment: 'prompt',
      text: 'go on',
    })
  ).text;

test.each(['startup', 'resume'])('a %s that is launched too late is shown, and made up for once', async (source) => {
  const world = await noted();
  const late = join(world.root, 'late.cjs');
  writeFileSync(late, 'const now = performance.now.bind(performance); performance.now = () => now() + 5000;');
  const options = { env: world.env, input: JSON.stringify({ ...STARTED, source }), encoding: 'utf8' } as const;
  expect(spawnSync(process.execPath, ['-r', late, CLI, 'hook', 'claude-code'], options)).toMatchObject(SILENT);
  expect(failuresOf(world)).toMatchObject({ count: 1, cause: 'timeout' });
  expect(world.cli(['status']).stderr).toMatch(/Claude Code: At .* a hook ran out of time/);
  expect(await toldAtPrompt(world)).toContain('Release on Thursdays');
  expect(await toldAtPrompt(world)).toBe('');
});

test('a start that fails is shown without any of its text, and made up for', async () => {
  const world = await noted();
  world.cli(['hook', 'claude-code'], '{"prompt": "hunter2');
  expect(failuresOf(world)).toMatchObject({ count: 1, cause: 'invalid-input' });
  writeFileSync(join(world.store, 'config.json'), '{"hunter2');
  world.cli(['hook', 'claude-code'], JSON.stringify(STARTED));
  rmSync(join(world.store, 'config.json'));
  expect(failuresOf(world).count).toBe(2);
  expect(readFileSync(join(world.store, 'hook-failures.jsonl'), 'utf8')).not.toMatch(/hunter2|shop|new/);
  expect(await toldAtPrompt(world)).toContain('Release on Thursdays');
});

test.skipIf(process.platform === 'win32')(
  'so do an input that never ends, and a store that never answers',
  async () => {
    const world = await noted();
    expect(await start(world, ['hook', 'claude-code']).ended).toMatchObject(SILENT);
    rmSync(join(world.store, 'decisions.sqlite'));
    execFileSync('mkfifo', [join(world.store, 'decisions.sqlite')]);
    expect(world.cli(['hook', 'claude-code'], JSON.stringify(STARTED))).toMatchObject(SILENT);
  },
);
