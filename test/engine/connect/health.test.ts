import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { homeWith } from './support';

type Home = ReturnType<typeof homeWith>;

const healthOf = ({ run }: Home, agent: string) => run('status').sources.find(({ id }) => id === agent);
const inBin = ({ world }: Home, name = '') => join(world.store, 'bin', name);

test.skipIf(process.platform === 'win32').each<[string, string, (home: Home) => unknown]>([
  ['claude-code', 'The hooks are missing.', ({ write }) => write('.claude/settings.json', '{"model": "x"}')],
  ['claude-code', 'The MCP server is missing.', ({ write }) => write('.claude.json', '{}')],
  ['gemini', 'Some of the hooks are missing.', ({ change }) => change('.gemini/settings.json', 'hook gemini', 'x')],
  ['opencode', 'The hooks are missing.', ({ path }) => rmSync(path('.config/opencode/plugins/retrace.js'))],
  ['gemini', 'The launcher is missing.', (home) => rmSync(inBin(home), { recursive: true })],
  ['gemini', 'The launcher is not allowed to run.', (home) => chmodSync(inBin(home, 'retrace'), 0o600)],
  ['gemini', 'The launcher does not start Retrace.', (home) => writeFileSync(inBin(home, 'retrace.cjs'), '')],
  ['gemini', 'serves another store.', ({ run, path }) => run('connect', '--yes', '--store', path('other'))],
])('%s: status tells "%s", and connect mends it', (agent, fault, breakIt) => {
  const home = homeWith({});
  home.run('connect', agent, '--yes');
  breakIt(home);
  expect(healthOf(home, agent)).toMatchObject({
    connection: 'connected',
    connectionFaults: [{ message: expect.stringContaining(fault) }],
  });
  const { stdout, stderr } = home.world.cli(['status']);
  expect(stdout).toMatch(new RegExp(`${agent} +0 +0 +broken[^]*run: retrace connect ${agent}`));
  expect(stderr).toContain(fault);
  // The skill names the launcher too.
  expect(home.run('connect', agent, '--yes').changes).toHaveLength(fault.includes('another store') ? 2 : 1);
  expect(home.run('status').problems).toEqual([]);
});

test('settings that no longer parse are a fault, and their text is not quoted', () => {
  const home = homeWith({});
  home.run('connect', 'gemini', '--yes');
  home.write('.gemini/settings.json', '{"apiKey": "hunter2');
  expect(healthOf(home, 'gemini').connectionFaults).toEqual([
    { file: home.path('.gemini/settings.json'), message: 'A settings file needs your repair: it cannot be parsed.' },
  ]);
});

test("what the agent's own settings hold back is told, and is no fault", () => {
  const home = homeWith({ '.claude/settings.json': '{"disableAllHooks": true}', '.codex/config.toml': '' });
  home.run('connect', '--yes');
  expect(healthOf(home, 'claude-code')).toMatchObject({
    connectionFaults: [],
    connectionNotes: ['Its hooks are switched off by disableAllHooks.'],
  });
  expect(home.world.cli(['status']).stdout).toMatch(/Codex CLI: .*trust.*\/hooks/);
  const trust = ['session_start', 'user_prompt_submit', 'post_tool_use'].map(
    (event) => `[hooks.state.'${home.path('.codex/hooks.json')}:${event}:0:0']\ntrusted_hash = "sha256:1"\n`,
  );
  home.write('.codex/config.toml', `${home.read('.codex/config.toml')}enabled = false\n${trust.join('')}`);
  expect(healthOf(home, 'codex').connectionNotes).toEqual(['The server is switched off in its settings.']);
});
