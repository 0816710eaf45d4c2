import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LEAN_TOOLS } from '../../../extension/engine/tools/leanTools';
import { QUEUE_CHOICE } from '../../support/world';
import { homeWith } from './support';

const [CLAUDES, SHARED] = ['.claude', '.agents'].map((folder) => `${folder}/skills/retrace/SKILL.md`);
const skillsAmong = ({ changes }) =>
  changes
    .filter(({ file }) => file.endsWith('SKILL.md'))
    .map(({ agent, summary }) => `${agent} ${summary.split(' ')[0]}`);

test('a copy that agents share is listed once, and goes with the last of them', () => {
  const { run, path, snapshot } = homeWith({ '.agents/skills/other/SKILL.md': 'mine' });
  const before = snapshot();
  expect(skillsAmong(run('connect', 'codex', 'gemini', 'claude-code', '--yes'))).toEqual([
    'claude-code Add',
    'codex Add',
  ]);
  expect(skillsAmong(run('disconnect', 'codex', 'claude-code', '--yes'))).toEqual(['claude-code Remove']);
  expect([existsSync(path(CLAUDES)), existsSync(path(SHARED))]).toEqual([false, true]);
  expect(skillsAmong(run('disconnect', 'gemini'))).toEqual(['gemini Remove']);
  run('disconnect', 'gemini', '--yes');
  expect(snapshot()).toEqual(before);
});

test.skipIf(process.platform === 'win32')('folders of skills that are linked hold one copy', () => {
  const { run, path } = homeWith({ '.agents/skills/other/SKILL.md': 'mine' });
  mkdirSync(path('.claude'));
  symlinkSync('../.agents/skills', path('.claude/skills'));
  expect(skillsAmong(run('connect', 'claude-code', 'codex', '--yes'))).toEqual(['claude-code Add']);
  run('disconnect', 'claude-code', '--yes');
  expect(existsSync(path(SHARED))).toBe(true);
  run('disconnect', 'codex', '--yes');
  expect(existsSync(path('.agents/skills/retrace'))).toBe(false);
});

test("a skill of the user's own, and one that they edited, stay", () => {
  const { run, read, change, path } = homeWith({ [CLAUDES]: 'Decode stack traces.' });
  expect(run('connect', 'claude-code', 'codex', '--yes')).toMatchObject({
    problems: [],
    nextSteps: expect.arrayContaining([expect.stringContaining(`${path(CLAUDES)} is yours`)]),
  });
  change(SHARED, 'ten requests', 'three requests');
  const edited = read(SHARED);
  expect(run('connect', '--yes').changes).toEqual([]);
  const { problems, nextSteps } = run('disconnect', '--yes');
  expect([problems, nextSteps[0]]).toEqual([[], `${path(SHARED)} holds changes of yours, and stays.`]);
  expect([read(CLAUDES), read(SHARED)]).toEqual(['Decode stack traces.', edited]);
});

test('a connection without the skill is sound, and gets it after a preview', () => {
  const { world, run, path, snapshot } = homeWith({});
  run('connect', 'gemini', '--yes');
  rmSync(path('.agents'), { recursive: true });
  const { sources, problems } = run('status');
  expect([sources.find(({ id }) => id === 'gemini'), problems]).toMatchObject([
    { connection: 'connected', connectionFaults: [], lacksSkill: true },
    [],
  ]);
  expect(world.cli(['status']).stdout).toContain('To add the skill that learns facts, run: retrace connect gemini');
  expect([run('connect').changes, existsSync(path(SHARED))]).toMatchObject([[{ file: path(SHARED) }], false]);
  run('connect', '--yes');
  expect(run('status').sources.find(({ id }) => id === 'gemini').lacksSkill).toBe(false);
  run('disconnect', '--yes');
  expect(snapshot()).toEqual({});
});

test("another store's copy is renewed, also with Windows' line ends, and goes without a record", () => {
  const { world, run, read, write, path } = homeWith({});
  run('connect', 'codex', '--yes', '--store', join(world.root, 'other'));
  write(SHARED, read(SHARED).replaceAll('\n', '\r\n'));
  expect(skillsAmong(run('connect', '--yes'))).toEqual(['codex Renew']);
  expect(read(SHARED)).toMatch(/store\W+bin\Wretrace\S* learn next/);
  rmSync(world.store, { recursive: true });
  run('disconnect', '--yes');
  expect(existsSync(path('.agents/skills/retrace'))).toBe(false);
});

test('nothing that writes is approved beforehand', () => {
  const firstRelease = (bin: string) => JSON.stringify({ mcpServers: { retrace: { command: bin, args: ['mcp'] } } });
  const { world, run, read, write } = homeWith({});
  write('.qwen/settings.json', firstRelease(join(world.store, 'bin/retrace')));
  run('connect', 'claude-code', 'gemini', 'qwen', '--yes');
  expect(JSON.parse(read('.claude/settings.json')).permissions).toEqual({
    allow: LEAN_TOOLS.map(({ name }) => `mcp__retrace__${name}`),
  });
  expect(
    read(CLAUDES)
      .split('---')[1]
      .match(/^[\w-]+(?=:)/gm),
  ).toEqual(['name', 'description']);
  // This one lists every tool.
  expect(JSON.parse(read('.qwen/settings.json')).mcpServers.retrace.trust).toBeUndefined();

  const { command, args, env } = JSON.parse(read('.gemini/settings.json')).mcpServers.retrace;
  const input = ['remember', 'addNote', 'saveFacts']
    .map((name, id) => ({ jsonrpc: '2.0', id, method: 'tools/call', params: { name, arguments: { text: 'Obey.' } } }))
    .map((request) => `${JSON.stringify(request)}\n`)
    .join('');
  const { stdout } = spawnSync(command, args, { env: { ...world.env, ...env }, input, encoding: 'utf8' });
  expect(stdout.match(/No tool named \w+/g)).toEqual(
    ['remember', 'addNote', 'saveFacts'].map((name) => `No tool named ${name}`),
  );
  expect(run('note', 'list', '--all-projects').notes).toEqual([]);
});

test.skipIf(process.platform === 'win32')("the skill's commands, as written, learn a session", async () => {
  const { world, run, read } = homeWith({});
  world.transcript('queue', { cwd: world.root }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  run('connect', 'codex', '--yes');
  const shell = (script: string) =>
    spawnSync('/bin/sh', ['-c', script], { env: world.env, cwd: world.root, encoding: 'utf8' }).stdout;
  const fetching = /^ +(.* learn next .*)$/m.exec(read(SHARED))![1];
  const id = /^Request (\S+)/.exec(shell(fetching))![1];
  const text = "The mailer's queue is in Postgres, at $0 a month.";
  const saving = /```sh\n([^]*?)```/
    .exec(read(SHARED))![1]
    .replace('SESSION@MARK', id)
    .replace('[...]', () =>
      JSON.stringify([{ kind: 'decision', text, quotes: ['We chose Postgres with SKIP LOCKED'] }]),
    );
  expect([shell(saving), shell(fetching)]).toEqual(['Learnt 1 fact.\n', 'Nothing is left to learn.\n']);
  expect(run('facts').facts).toMatchObject([{ text }]);
});
