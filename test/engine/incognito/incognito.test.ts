import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PATIENTLY, start, turnsOf } from '../../store/support';
import { createWorld, type World } from '../../support/world';
import { createMachines, syncAll, textIn } from '../sync/support';
import { incognitoBetween, START_MS } from './support';

const textsOf = async (world: World) => (await turnsOf(world)).map(({ text }) => text);

test('what was said meanwhile stays out, with the rest of its exchange, its summary and its title', async () => {
  const world = createWorld();
  await incognitoBetween(world, 25, 45);
  const transcript = world
    .transcript('one')
    .add({ user: 'before' }, { agent: 'answer before' }, { user: 'secret question' }, { agent: 'secret thought' });
  await world.run('ingest', { embed: false });
  transcript.add(
    { agent: 'secret answer, after it ended' },
    { user: 'after' },
    { agent: 'answer after' },
    { record: { type: 'user', isCompactSummary: true, message: { content: 'The secret was discussed.' } } },
    { record: { type: 'ai-title', aiTitle: 'About the secret' } },
  );
  expect(world.cli(['ingest', '--no-embed']).status).toBe(0);
  expect(await textsOf(world)).toEqual(['before', 'answer before', 'after', 'answer after']);
  expect(world.storeBytes()).not.toContain('secret');

  const restored = createWorld();
  const file = join(world.root, 'backup.jsonl');
  await world.run('export', { file });
  await restored.run('import', { file, embed: false });
  await restored.run('ingest', { paths: [world.home], embed: false });
  expect(await textsOf(restored)).toEqual(await textsOf(world));
  expect(restored.storeBytes()).not.toContain('secret');
});

test('a subagent that a hidden exchange starts is hidden too, and a session held wholly in it is none', async () => {
  const world = createWorld();
  await incognitoBetween(world, 5, 15);
  world.transcript('one').add({ user: 'secret question' });
  const subagent = join(world.home, '.claude/projects/-projects/one/subagents');
  mkdirSync(subagent, { recursive: true });
  const record = {
    sessionId: 'one',
    agentId: 'a1',
    isSidechain: true,
    uuid: 'u',
    type: 'user',
    timestamp: '2026-03-02T10:01:00Z',
    message: { content: 'secret task' },
  };
  writeFileSync(join(subagent, 'agent-a1.jsonl'), `${JSON.stringify(record)}\n`);
  writeFileSync(join(subagent, 'agent-a1.meta.json'), JSON.stringify({ description: 'secret title' }));
  expect(await world.run('ingest', { embed: false })).toMatchObject({ transcripts: 2, sessions: 0, unread: 0 });
  expect(world.storeBytes()).not.toContain('secret');
});

test("a fork's copy of it stays out whatever its time, as does a title that is suggested later", async () => {
  const world = createWorld();
  await incognitoBetween(world, 15, 25);
  const { path } = world.transcript('one').add({ user: 'before' }, { user: 'secret question' }, { user: 'after' });
  appendFileSync(path, `${JSON.stringify({ type: 'summary', summary: 'About the secret', leafUuid: 'one-2' })}\n`);
  await world.run('ingest', { embed: false });
  const fork = readFileSync(path, 'utf8')
    .replaceAll('"sessionId":"one"', '"sessionId":"fork"')
    .replaceAll('2026-03-02', '2026-03-09');
  writeFileSync(path.replace('one.jsonl', 'fork.jsonl'), fork);
  await world.run('ingest', { embed: false });
  expect(await textsOf(world)).toEqual(['before', 'after']);
  expect(world.storeBytes()).not.toContain('secret');
});

test('another store that reads the same transcripts loses it at the next sync', async () => {
  const [host, container] = createMachines(2);
  await incognitoBetween(host, 15, 25);
  host.transcript('one').add({ user: 'before' }, { user: 'secret question' }, { user: 'after' });
  await container.run('ingest', { paths: [host.home], embed: false });
  await container.sync();
  await host.read();
  await syncAll(host, container);
  expect(await textsOf(container)).toEqual(['before', 'after']);
  expect(host.storeBytes() + container.storeBytes() + textIn(host.folder)).not.toContain('secret');
});

test('a transcript without times loses what was added to it meanwhile, and only that', async () => {
  const world = createWorld();
  const folder = join(world.home, '.continue/sessions');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'sessions.json'), JSON.stringify([{ sessionId: 'one', dateCreated: String(START_MS) }]));
  const write = (sessionId: string, ...texts: string[]) => {
    const history = texts.map((content) => ({
      message: { role: content.startsWith('answer') ? 'assistant' : 'user', content },
    }));
    writeFileSync(join(folder, `${sessionId}.json`), JSON.stringify({ sessionId, history }));
  };
  write('one', 'before');
  write('untouched', 'elsewhere');
  await world.run('ingest', { embed: false });
  await world.run('incognito', { state: 'on' });
  write('one', 'before', 'secret', 'second secret');
  await world.run('incognito', { state: 'off' });
  write('untouched', 'elsewhere', 'elsewhere, later');
  await world.run('ingest', { paths: [join(folder, 'untouched.json')], embed: false });
  await world.run('ingest', { embed: false });
  write('one', 'before', 'secret', 'second secret', 'answer to the secret', 'after', 'answer after', 'last');
  await world.run('ingest', { embed: false });
  expect(await textsOf(world)).toEqual(['before', 'after', 'answer after', 'last', 'elsewhere', 'elsewhere, later']);
});

test('a watcher notices the setting being changed in the file itself', async () => {
  const world = createWorld();
  const say = (id: string) => world.transcript(id, { at: Date.now() - 10_000 }).add({ user: id });
  const periods = async () => [...(await world.engine.store()).decisions().of('incognito').values()];
  say('before');
  start(world, ['ingest', '--watch', '--no-embed']);
  await expect.poll(() => textsOf(world), PATIENTLY).toEqual(['before']);
  writeFileSync(join(world.store, 'config.json'), '{"incognito": true}');
  await expect.poll(periods, PATIENTLY).toHaveLength(1);
  say('secret');
  expect(world.cli(['incognito', '--json']).replies).toEqual([{ ok: true, data: { incognito: true } }]);
  expect(world.cli(['ingest']).stderr).toContain('retrace incognito off');
  writeFileSync(join(world.store, 'config.json'), '{}');
  await expect.poll(periods, PATIENTLY).toMatchObject([{ isRead: true }]);
  say('later');
  await expect.poll(() => textsOf(world), PATIENTLY).toEqual(['before', 'later']);
});

test('serve answers nothing meanwhile, on a stream that is open too', async () => {
  const world = createWorld();
  const server = start(world, ['serve', '--json', '--no-watch', '--all-projects']);
  await expect.poll(() => server.printed.stdout, PATIENTLY).toContain('\n');
  const { url, token } = JSON.parse(server.printed.stdout).data;
  const get = (route: string) => fetch(`${url}/api/v1/${route}`, { headers: { Authorization: `Bearer ${token}` } });
  const events = (await get('events')).body!.pipeThrough(new TextDecoderStream()).getReader();
  expect((await events.read()).value).toContain('snapshot');
  expect(world.cli(['incognito', 'on']).stdout).toContain('Incognito is on');
  const refused = await get('stats');
  expect([refused.status, (await refused.json()).error.code]).toEqual([403, 'incognito']);
  expect((await events.read()).value).toMatch(/event: error[^]*incognito/);
  await events.cancel();
  world.cli(['incognito', 'off']);
  expect((await get('stats')).status).toBe(200);
  expect(world.cli(['incognito', 'maybe']).status).toBe(2);
});
