import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { homeWith } from './support';

const settingsWith = (command: string | undefined, server?: object) =>
  JSON.stringify({
    mcpServers: server && { retrace: server },
    hooks: command && { SessionStart: [{ hooks: [{ type: 'command', command }] }] },
  });

test.each([
  '~/bin/summary --lean',
  'echo "Retrace wrote this"',
  'retrace hook gemini',
  '~/bin/my-retrace hook gemini 2>/dev/null || true',
  '~/.retrace/bin/retrace hook gemini | tee ~/log',
  'notify; ~/.retrace/bin/retrace hook gemini 2>/dev/null || true',
  '~/.retrace/bin/retrace hook gemini 2>/dev/null || true; notify',
  '~/tools/bin/retrace hook gemini 2>/dev/null || true',
])("the user's hook %j stays, and is no connection", (command) => {
  const original = settingsWith(command, { command: '/opt/npm/bin/retrace', args: ['mcp', '--lean'] });
  const { run, read } = homeWith({ '.gemini/settings.json': original, 'tools/bin/retrace': '' });
  expect(run('status').sources.find(({ id }) => id === 'gemini').connection).toBe('found');
  run('connect', '--yes');
  const { mcpServers, hooks } = JSON.parse(read('.gemini/settings.json'));
  expect([mcpServers, hooks.SessionStart.length]).toEqual([JSON.parse(original).mcpServers, 2]);
  run('disconnect', '--yes');
  expect(read('.gemini/settings.json')).toBe(original);
});

describe('what earlier releases wrote is taken out, with no record of it', () => {
  const lean = ['mcp', '--lean'];
  const runtime = 'C:\\Program Files\\Code\\Code.exe';
  test.each([
    [
      '/home/ann/.retrace/bin/retrace hook gemini 2>/dev/null || true',
      { command: '/home/ann/.retrace/bin/retrace', args: lean, trust: true },
    ],
    [
      `'/gone/Ann'\\''s store/bin/retrace' hook gemini 2>/dev/null || true`,
      { command: "/gone/Ann's store/bin/retrace", args: lean },
    ],
    ['D:/memory/bin/retrace.cmd hook gemini', { command: runtime, args: ['D:\\memory\\bin\\retrace.cjs', ...lean] }],
    [
      `powershell -NoProfile -Command "& 'C:/Users/O''Neil A/.retrace/bin/retrace.cmd' hook gemini"`,
      { command: runtime, args: ["C:\\Users\\O'Neil A\\.retrace\\bin\\retrace.cjs", ...lean] },
    ],
    [undefined, { command: '/home/ann/.retrace/bin/retrace', args: ['mcp'] }],
  ])('%s', (hook, server) => {
    const { run, read } = homeWith({ '.gemini/settings.json': settingsWith(hook, server) });
    run('disconnect', '--yes');
    expect(read('.gemini/settings.json')).toBe('{}');
  });

  test("the first release's server keeps all its tools when the hooks join it", () => {
    const { world, run, read, write } = homeWith({});
    const command = JSON.stringify(join(world.store, 'bin', 'retrace'));
    write(
      '.codex/config.toml',
      `model = "x"\n\n[mcp_servers.retrace]\ncommand = ${command}\nargs = ["mcp"]\nenv.A = "1"\n`,
    );
    expect(run('connect', '--yes').nextSteps[0]).toContain('already has a server named retrace');
    expect(read('.codex/config.toml')).not.toContain('--lean');
    run('disconnect', '--yes');
    expect(read('.codex/config.toml')).toBe('model = "x"\n');
  });
});
