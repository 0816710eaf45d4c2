import { expect, test } from 'vitest';
import { commandCall, settleCall, toolCall } from '../../extension/sources/turns/calls';
import { call, readClaude, result, user } from './fixtures';

const settled = (turn, outcome = 'ok') => {
  settleCall(turn, { text: 'Old news', outcome }, () => undefined);
  return turn;
};

test.each([
  'mcp__retrace__search',
  'mcp__user-retrace__search',
  'mcp__plugin_memory_retrace__recall',
  'mcp_retrace_search',
  'retrace-search',
  'retrace__search',
  'retrace.search',
  'retrace_recall',
])('%s keeps only its name', (name) => {
  for (const outcome of ['ok', 'failed'])
    expect(settled(toolCall(name, { query: 'tax' }), outcome)).toEqual({ kind: 'read', text: name, outcome });
});

test.each(['mcp__retrace-android__map', 'mcp__db__retrace', 'retracer_run', 'search'])('%s is kept', (name) => {
  expect(settled(toolCall(name, { query: 'tax' }))).toMatchObject({ kind: 'tool', output: 'Old news' });
});

test.each([
  'retrace search "tax"',
  'cd /shop && RETRACE_HOME="/my store" retrace --json --store /s recall tax | head',
  'npx -y retrace@latest history a.ts',
  'notes=$(retrace note list)',
  '"$HOME"/.retrace/bin/retrace --help',
  'node ~/.retrace/bin/retrace.js topics',
  '& "C:\\Users\\A B\\.retrace\\bin\\retrace.cmd" brief',
  `bash -lc 'retrace strategies'`,
  'cat <<EOF > a\nhello\nEOF\nretrace \\\n reconstruct a',
])('%j runs Retrace', (command) => {
  expect(settled(commandCall(command))).toEqual({ kind: 'read', text: 'retrace', outcome: 'ok' });
});

test.each([
  'retrace mapping.txt trace.txt',
  'echo retrace search',
  'git commit -m "Fix; retrace search is slow"',
  'ls ~/.retrace/bin/retrace',
  'cd retrace && npm run check',
  'npm test # then; retrace search',
  "cat > a.md <<'EOF'\nretrace search tax\nEOF",
])('%j only mentions it', (command) => {
  expect(settled(commandCall(command))).toMatchObject({ kind: 'command', text: command, output: 'Old news' });
});

test('nothing of a question or its answer is read from a transcript', async () => {
  const { turns, story } = await readClaude(
    call('a', 'mcp__retrace__search', { query: 'needle' }),
    result('a', 'needle'),
    user('<bash-input>retrace search needle</bash-input>'),
    user('<bash-stdout>needle</bash-stdout>'),
  );
  expect(story).toEqual(['read: mcp__retrace__search', 'read: retrace']);
  expect(JSON.stringify(turns)).not.toContain('needle');
});
