import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { presentBefore, withEntries, withoutEntries } from '../../../extension/engine/connect/entries';
import { JSON_WITH_COMMENTS, TOML } from '../../../extension/engine/connect/settingsFormats';
import { createWorld } from '../../support/world';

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

function homeWith(files: Record<string, string | Buffer>) {
  const world = createWorld();
  world.env.PATH = world.root;
  const path = (name: string) => join(world.home, name);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  }
  const read = (name: string) => readFileSync(path(name), 'utf8');
  const snapshot = () =>
    Object.fromEntries(
      readdirSync(world.home, { recursive: true, encoding: 'utf8' }).map((name) => [
        name,
        statSync(path(name)).isFile() && read(name),
      ]),
    );
  return { world, path, read, snapshot, run: (...args: string[]) => world.cli([...args, '--json']).replies[0].data };
}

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
  expect(run('connect').changes.map(({ agent }) => agent)).toEqual(['gemini']);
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
  expect(changes.map(({ agent }) => agent)).toEqual(['qwen']);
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

test('adding and removing entries keeps every comment and value, in any layout', () => {
  const gap = fc.constantFrom('', ' ', '\n', '\r\n  ', ' // note\n', ' /* note */ ');
  const list = (open: string, close: string, items: fc.Arbitrary<string[]>) =>
    fc.tuple(items, fc.array(gap, { minLength: 9, maxLength: 9 }), fc.boolean()).map(([all, gaps, hasComma]) => {
      const body = all.map((item, at) => gaps[at] + item + gaps[at + 3]).join(',');
      return open + body + (hasComma && body ? ',' : '') + gaps[8] + close;
    });
  const documents = list('[', ']', fc.subarray(['1', '"x"']))
    .chain((allow) => list('{', '}', fc.subarray([`"allow": ${allow}`, '"b": "// no comment"'])))
    .chain((inner) => list('{', '}', fc.subarray(['"a": null', `"permissions": ${inner}`, '"servers": {}'])));
  const entries = [
    { path: ['permissions', 'allow'], value: 'x' },
    { path: ['permissions', 'allow'], value: 'y' },
    { path: ['servers'], key: 'retrace', value: { args: ['--lean'] }, mark: /--lean/ },
  ];
  const property = fc.property(documents, (text) => {
    const added = withEntries(JSON_WITH_COMMENTS, text, entries);
    expect(JSON_WITH_COMMENTS.read(added)).toMatchObject({
      permissions: { allow: expect.arrayContaining(['x', 'y']) },
      servers: { retrace: {} },
    });
    const restored = withoutEntries(
      JSON_WITH_COMMENTS,
      added,
      entries,
      presentBefore(JSON_WITH_COMMENTS.read(text)!, entries),
    );
    expect(restored.replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
  });
  fc.assert(property, { seed: 16, numRuns: 400 });
});

test.each([
  'model = "x"\n# about the other server\n[mcp_servers.other]\ncommand = "a"\n',
  'model = "x"\n# the last word',
  '[mcp_servers]\n# none yet\n',
  '# inline\nmcp_servers = { other = { command = "a" } }\n',
  '',
])('TOML comes back as it was, comments included: %j', (original) => {
  const entries = [
    { path: ['mcp_servers'], key: 'retrace', mark: /"c"/, value: { command: 'c', args: ['mcp'], env: { A: '1' } } },
  ];
  const present = presentBefore(TOML.read(original)!, entries);
  const added = withEntries(TOML, original, entries);
  expect(TOML.read(added)).toMatchObject({ mcp_servers: { retrace: entries[0].value } });
  expect(withoutEntries(TOML, added, entries, present)).toBe(original);
  const laidOutAfresh = added.replace('command = "c"', 'command="c"');
  expect(withoutEntries(TOML, laidOutAfresh, entries, present).match(/#.*/g)).toEqual(original.match(/#.*/g));
});
