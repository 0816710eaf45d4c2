import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventOf, replyOf } from '../../../extension/surfaces/hooks/dialects';
import { start } from '../../store/support';
import { createWorld, FLAKY_CHECKOUT } from '../../support/world';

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
