import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { TOML } from '../../../extension/engine/connect/tomlFormat';
import { CLI } from '../../support/world';
import { homeWith } from './support';

const ALL = ['claude-code', 'codex', 'gemini', 'copilot-cli', 'copilot-chat', 'qwen', 'opencode', 'cursor'];
const THEIR_HOOK = '{ "hooks": [{ "type": "command", "command": "notify" }] }';
const OWN_FILES = {
  '.claude.json': '{"numStartups":3,"mcpServers":{}}',
  '.claude/settings.json': `{\n\t"permissions": { "allow": ["mcp__retrace__show"] },\n\t"hooks": {\n\t\t"SessionStart": [\n\t\t\t${THEIR_HOOK}\n\t\t]\n\t}\n}\n`,
  '.codex/config.toml': '# mine\r\nmodel = "x" # why\r\n\r\n[mcp_servers.other]\r\ncommand = "a"\r\n',
  '.gemini/settings.json': '\ufeff{\r\n  // the theme\r\n  "theme": "dark" // at night\r\n}',
  '.qwen/settings.json': '',
  '.config/opencode/opencode.jsonc': '{\n  "mcp": {\n    "other": { "type": "local" }, /* last */\n  },\n}\n',
  '.cursor/hooks.json': '{ "version": 1, "hooks": { "stop": [] } }',
};

test.each([
  ['files of their own', OWN_FILES],
  ['none', {}],
])('with %s, it shows first, twice is once, and disconnect restores every byte', (_, files) => {
  const { run, snapshot, read } = homeWith(files);
  const before = snapshot();
  const shown = run('connect', ...ALL);
  expect([shown.isApplied, snapshot()]).toEqual([false, before]);
  const { changes, problems, nextSteps } = run('connect', ...ALL, '--yes');
  expect([changes, problems, [...new Set(changes.map(({ agent }) => agent))]]).toEqual([shown.changes, [], ALL]);
  expect(nextSteps.join()).toContain('/hooks');
  expect(parse(read('.claude/settings.json')).permissions.allow).toContain('mcp__retrace__recall');
  expect(TOML.read(read('.codex/config.toml'))).toMatchObject({
    mcp_servers: { retrace: { args: expect.arrayContaining(['--lean']) } },
  });
  const connected = snapshot();
  expect([run('connect', '--yes').changes, snapshot()]).toEqual([[], connected]);
  expect(run('status').sources.filter(({ connection }) => connection === 'connected')).toHaveLength(ALL.length);
  expect(run('disconnect', '--yes').changes).toHaveLength(changes.length);
  expect(snapshot()).toEqual(before);
});

test('only the agents that are found are connected, and another gets text to copy', () => {
  const { run } = homeWith({ '.gemini/installation_id': 'x' });
  expect(run('connect').changes.map(({ agent }) => agent)).toEqual(['gemini', 'gemini']);
  expect(JSON.parse(run('connect', 'cline', '--yes').textToCopy).mcpServers.retrace.args).toContain('--lean');
});

test.each([
  ['torn', '{"apiKey": "hunter2", '],
  ['a list', '[]'],
  ['of another shape', '{"hooks": "hunter2"}'],
  ['UTF-16', Buffer.from('\ufeff{}', 'utf16le')],
])('a file that is %s is named and left alone, and the other agents are connected', (_, text) => {
  const { run, path } = homeWith({ '.gemini/settings.json': text });
  const { changes, problems } = run('connect', 'gemini', 'qwen', '--yes');
  expect(changes.map(({ agent }) => agent)).toEqual(['qwen', 'qwen']);
  expect(problems).toEqual([{ file: path('.gemini/settings.json'), message: expect.not.stringContaining('hunter2') }]);
  expect(readFileSync(path('.gemini/settings.json'))).toEqual(Buffer.from(text));
});

test("what the user had or has added since stays, also once the store's record is gone", () => {
  const own = { mcpServers: { retrace: { command: 'retrace', args: ['mcp', '--all-projects'] } } };
  const { world, run, read, path } = homeWith({ '.qwen/settings.json': JSON.stringify(own) });
  expect(run('connect', 'qwen', '--yes').nextSteps[0]).toContain('already has a server named retrace');
  const settings = JSON.parse(read('.qwen/settings.json'));
  settings.hooks.SessionStart[0].hooks.push({ command: 'notify' });
  writeFileSync(path('.qwen/settings.json'), JSON.stringify({ ...settings, theme: 'dark' }, null, 4));
  rmSync(world.store, { recursive: true });
  run('disconnect', '--yes');
  expect(JSON.parse(read('.qwen/settings.json'))).toEqual({
    ...own,
    theme: 'dark',
    hooks: { SessionStart: [{ hooks: [{ command: 'notify' }] }] },
  });
});

test.skipIf(process.platform === 'win32')('a link stays a link, and a file keeps its mode', () => {
  const { run, read, path } = homeWith({ 'dotfiles/gemini.json': '{}', '.gemini/installation_id': '' });
  chmodSync(path('dotfiles/gemini.json'), 0o664);
  symlinkSync(path('dotfiles/gemini.json'), path('.gemini/settings.json'));
  run('connect', '--yes');
  expect(lstatSync(path('.gemini/settings.json')).isSymbolicLink()).toBe(true);
  expect([
    read('dotfiles/gemini.json').includes('--lean'),
    statSync(path('dotfiles/gemini.json')).mode & 0o777,
  ]).toEqual([true, 0o664]);
});

test('what the user set on an entry, or withdrew, stays when connecting again, also from another store', () => {
  const { world, run, read, change } = homeWith({});
  run('connect', ...ALL, '--yes');
  change('.codex/config.toml', '[mcp_servers.retrace]\n', '$&enabled = false # too slow\n');
  change('.gemini/settings.json', '"trust": true', '"trust": false');
  change('.gemini/settings.json', '"--lean"', '"--lean", "--all-projects"');
  change('.claude/settings.json', '"mcp__retrace__recall",', '');
  change('.claude/settings.json', '"Bash|PowerShell"', '"Bash"');
  change('.copilot/hooks/retrace-copilot-cli.json', '"type": "command",', '$& "timeoutSec": 5,');
  change('.config/opencode/plugins/retrace.js', 'timeout: 3000', 'timeout: 9000');
  expect(run('connect', '--yes').changes).toEqual([]);

  const other = join(world.root, 'other');
  run('connect', '--yes', '--store', other);
  expect(read('.codex/config.toml')).toContain('enabled = false # too slow');
  expect(JSON.parse(read('.gemini/settings.json')).mcpServers.retrace).toMatchObject({
    args: expect.arrayContaining(['--lean', '--all-projects']),
    trust: false,
  });
  expect(read('.claude/settings.json')).not.toMatch(/mcp__retrace__recall|PowerShell[^]*PowerShell/);
  expect(read('.copilot/hooks/retrace-copilot-cli.json')).toContain('"timeoutSec": 5');
  for (const name of ['.codex/config.toml', '.gemini/settings.json', '.claude/settings.json'])
    expect([/other\W+bin/.test(read(name)), /store\W+bin/.test(read(name))], name).toEqual([true, false]);
  expect(run('disconnect', '--yes').problems).toMatchObject([{ message: expect.stringContaining('changes of yours') }]);
  expect(read('.config/opencode/plugins/retrace.js')).toContain('timeout: 9000');
});

test('permissions that outlived the hooks are still taken out', () => {
  const { run, read, write } = homeWith({ '.claude/settings.json': '{"permissions":{"allow":["Read"]}}' });
  run('connect', '--yes');
  write(
    '.claude/settings.json',
    JSON.stringify({ permissions: JSON.parse(read('.claude/settings.json')).permissions }),
  );
  run('connect', '--yes');
  run('disconnect', '--yes');
  expect(JSON.parse(read('.claude/settings.json'))).toEqual({ permissions: { allow: ['Read'] } });
});

test('connect --yes exits 1 unless the agents are connected', () => {
  const { world, write } = homeWith({});
  const exitOf = (...args: string[]) => world.cli(args).status;
  expect([exitOf('connect'), exitOf('connect', '--yes'), exitOf('disconnect', '--yes')]).toEqual([0, 1, 0]);
  write('.gemini/settings.json', '{"torn');
  expect(world.cli(['connect', '--yes', '--json'])).toMatchObject({
    status: 1,
    replies: [{ data: { changes: [], unfinished: ['gemini'] } }],
  });
  write('.gemini/settings.json', '{}');
  expect([exitOf('connect', '--yes'), exitOf('connect', '--yes'), exitOf('connect', 'pi', '--yes')]).toEqual([0, 0, 0]);
});

describe('Codex', () => {
  const IN_CONFIG = 'model = "x"\n\n[[hooks.SessionStart]]\n[[hooks.SessionStart.hooks]]\ncommand = "chime"\n';

  test("the hooks go where the user's are, and follow them there", () => {
    const { run, read, write, path } = homeWith({ '.codex/config.toml': '[hooks.state."old"]\ntrusted_hash = "a"\n' });
    run('connect', '--yes');
    expect(read('.codex/hooks.json')).toContain('hook codex');
    write('.codex/config.toml', IN_CONFIG + read('.codex/config.toml'));
    expect(run('status').problems).toEqual([]);
    expect(run('connect', '--yes').nextSteps.join()).toContain('/hooks');
    expect(existsSync(path('.codex/hooks.json'))).toBe(false);
    expect(TOML.read(read('.codex/config.toml'))?.hooks).toMatchObject({
      SessionStart: [
        { hooks: [{ command: 'chime' }] },
        { hooks: [{ command: expect.stringContaining('hook codex') }] },
      ],
      PostToolUse: [{ matcher: 'Bash' }],
    });
    run('disconnect', '--yes');
    expect(read('.codex/config.toml')).toBe(`${IN_CONFIG}[hooks.state."old"]\ntrusted_hash = "a"\n`);
  });

  test.each([
    ['before ours', (groups: object[]) => groups.unshift(JSON.parse(THEIR_HOOK)), false],
    ['after ours', (groups: object[]) => groups.push(JSON.parse(THEIR_HOOK)), true],
    ['in our group', (groups: { hooks: object[] }[]) => groups[0].hooks.push({ command: 'notify' }), true],
  ])("disconnect tells whether a hook of the user's %s loses its trust", (_, add, isMoved) => {
    const { run, read, write } = homeWith({ '.codex/config.toml': '' });
    run('connect', '--yes');
    const settings = JSON.parse(read('.codex/hooks.json'));
    add(settings.hooks.UserPromptSubmit);
    write('.codex/hooks.json', JSON.stringify(settings));
    expect(run('disconnect', '--yes').nextSteps.join().includes('/hooks')).toBe(isMoved);
    expect(JSON.parse(read('.codex/hooks.json')).hooks).toMatchObject({
      UserPromptSubmit: [{ hooks: [{ command: 'notify' }] }],
    });
  });
});

describe.skipIf(process.platform === 'win32')('dotfiles', () => {
  test('a link to a file that is not there yet is written through, and dangles again afterwards', () => {
    const { run, read, path } = homeWith({ 'dotfiles/README': '', '.gemini/installation_id': '' });
    symlinkSync('gemini.json', path('dotfiles/current.json'));
    symlinkSync('../dotfiles/current.json', path('.gemini/settings.json'));
    run('connect', '--yes');
    expect(read('dotfiles/gemini.json')).toContain('hook gemini');
    run('disconnect', '--yes');
    expect(readdirSync(path('dotfiles'))).toEqual(['README', 'current.json']);
    expect(lstatSync(path('.gemini/settings.json')).isSymbolicLink()).toBe(true);
  });

  test('a file that was moved into them since is emptied, and its link stays', () => {
    const { run, read, path } = homeWith({ '.gemini/installation_id': '' });
    run('connect', '--yes');
    renameSync(path('.gemini/settings.json'), path('gemini.json'));
    symlinkSync('../gemini.json', path('.gemini/settings.json'));
    run('disconnect', '--yes');
    expect([read('gemini.json'), read('.gemini/settings.json')]).toEqual(['{}\n', '{}\n']);
  });

  test('a link into a missing folder, and a hard link, are named and left alone', () => {
    const { run, path } = homeWith({ '.gemini/installation_id': '', '.cursor/mcp.json': '{}' });
    symlinkSync('../drive/gemini.json', path('.gemini/settings.json'));
    symlinkSync('drive/qwen', path('.qwen'));
    linkSync(path('.cursor/mcp.json'), path('mcp.json'));
    const { problems } = run('connect', 'gemini', 'qwen', 'cursor', '--yes');
    expect(problems.map(({ message }) => /is a link to|hard link/.exec(message)?.[0])).toEqual([
      'is a link to',
      'is a link to',
      'hard link',
    ]);
    expect(existsSync(path('drive'))).toBe(false);
  });

  test('shared settings name no home folder, and start the launcher under another', () => {
    const [here, there] = [homeWith({}), homeWith({})];
    for (const { world, path } of [here, there]) world.env.RETRACE_HOME = path('.retrace');
    const { changes } = here.run('connect', ...ALL, '--yes');
    const shared = changes
      .map(({ file }) => file.slice(here.world.home.length))
      .filter((name) => name !== '/.claude.json');
    for (const name of shared) {
      expect(here.read(name), name).not.toContain(here.world.home);
      there.write(name, here.read(name));
    }
    there.run('connect', 'pi', '--yes');
    expect(there.run('connect', '--yes').changes).toMatchObject([{ file: there.path('.claude.json') }]);
    there.write('.retrace/bin/retrace', '#!/bin/sh\necho "there $*"\n');
    const { mcpServers, hooks } = JSON.parse(there.read('.gemini/settings.json'));
    const printed = (command: string, args: string[]) =>
      spawnSync(command, args, { env: there.world.env, encoding: 'utf8' }).stdout;
    expect(printed(mcpServers.retrace.command, mcpServers.retrace.args)).toBe('there mcp --lean\n');
    expect(printed('/bin/sh', ['-c', hooks.SessionStart[0].hooks[0].command])).toBe('there hook gemini\n');
  });
});

test.each(['connect', 'disconnect', 'status'])('the copy that a killed connect left goes at the next %s', (next) => {
  const original = '{"apiKey": "hunter2"}';
  const { world, run, read, path } = homeWith({
    '.gemini/settings.json': original,
    '.gemini/settings.json.old.tmp': '',
    'kill.cjs': `const fs = require('node:fs'), { renameSync } = fs;
      fs.renameSync = (from, to) => to.endsWith('settings.json') ? process.kill(process.pid, 'SIGKILL') : renameSync(from, to);`,
  });
  spawnSync(process.execPath, ['-r', path('kill.cjs'), CLI, 'connect', '--yes'], { env: world.env });
  expect([readdirSync(path('.gemini')).length, read('.gemini/settings.json')]).toEqual([3, original]);
  run(next, ...(next === 'status' ? [] : ['--yes']));
  expect(readdirSync(path('.gemini'))).toEqual(['settings.json', 'settings.json.old.tmp']);
});
