import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectClean, turnsOf } from '../../store/support';
import { createWorld, QUEUE_CHOICE, type World } from '../../support/world';
import { incognitoBetween } from '../incognito/support';
import { createMachines, syncAll, textIn } from '../sync/support';

const paragraph = (name: string) => `The ${name} plan has several parts that we went through one by one. `.repeat(12);
const textsOf = async (world: World) => (await turnsOf(world)).map(({ text }) => text.replace(/ plan has[^\n]*/g, ''));

function writeTranscripts(world: World) {
  world.transcript('queue', { at: '2026-03-01' }).add(...QUEUE_CHOICE);
  world.transcript('merger', { at: '2026-03-01' }).add({ user: 'Draft the lynx merger.' });
  world
    .transcript('plans', { at: '2026-03-01' })
    .add({ user: 'List the plans.' }, { agent: ['walrus', 'heron'].map(paragraph).join('\n\n') }, { user: 'Thanks.' });
}

/** Its user forgot a session and a passage, and said something in incognito that has not been read yet. */
async function backedUp(world = createWorld()) {
  writeTranscripts(world);
  await world.run('ingest', { embed: false });
  await world.run('forget', { session: 'merger', yes: true });
  await world.run('forget', { query: 'heron', yes: true });
  await incognitoBetween(world, 25, 35);
  world
    .transcript('later')
    .add({ user: 'Before' }, { agent: 'Yes' }, { user: 'Ocelot?' }, { agent: 'Ocelot.' }, { user: 'After' });
  const file = join(world.root, 'backup.jsonl');
  await world.run('export', { file });
  return { world, file };
}

test("this machine's own backup removes what it had forgotten or kept incognito, and nothing else", async () => {
  const [machine, other] = createMachines(2);
  const { world, file } = await backedUp(machine);
  rmSync(world.store, { recursive: true });
  other.transcript('theirs').add({ user: 'One' }, { agent: 'Two' }, { user: 'Said elsewhere meanwhile' });
  await other.read();
  await syncAll(other, machine);
  await world.run('ingest', { embed: false });
  await world.run('addNote', { chunk: (await world.run('search', { query: 'lynx' })).items[0].id });
  await world.run('addNote', { text: 'A newer note' });
  expect(world.storeBytes()).toMatch(/Ocelot/);

  const { summary } = await world.run('import', { file, embed: false });
  expect(summary).toBe(
    'Took 1 session, 1 turn and 1 incognito period. Skipped 1 session and 4 turns (already here). It is this machine’s own backup, so what it had forgotten or kept incognito was removed: 1 session, 4 turns and 1 note.',
  );
  await world.run('ingest', { embed: false });
  expect(await textsOf(world)).toEqual([
    ...['Before', 'Yes', 'After'],
    ...['List the plans.', 'The walrus\n\n[forgotten] [forgotten]', 'Thanks.'],
    ...QUEUE_CHOICE.map((step) => Object.values(step)[0]),
    ...['One', 'Two', 'Said elsewhere meanwhile'],
  ]);
  expect(await machine.notes()).toEqual(['A newer note']);
  expect(world.storeBytes()).not.toMatch(/lynx|heron|ocelot/i);
  await expectClean(world);
});

test('any other export removes nothing: not at once, by a sync, or when a shard is read again', async () => {
  const { file } = await backedUp();
  const [desk, third] = createMachines(2);
  writeTranscripts(desk);
  await desk.read();
  const before = await textsOf(desk);
  const { summary } = await desk.run('import', { file, embed: false });
  expect(summary).toMatch(
    /1 incognito period \(true of another machine only\)\. Kept 1 session and 2 turns that had been/,
  );
  await syncAll(desk, third);
  rmSync(join(desk.store, 'shards'), { recursive: true });
  await desk.read();
  expect([await textsOf(desk), await textsOf(third)]).toEqual([before, before]);

  desk.transcript('own').add({ user: 'One' }, { agent: 'Two' }, { user: 'Said here meanwhile' });
  await desk.read();
  expect(await textsOf(desk)).toContain('Said here meanwhile');
});

test('what another export had forgotten is kept out of copied transcripts, and taken from no other machine', async () => {
  const { file } = await backedUp();
  const [laptop, desk] = createMachines(2);
  await laptop.run('import', { file, embed: false });
  for (const machine of [laptop, desk]) writeTranscripts(machine);
  await laptop.read();
  expect(laptop.storeBytes()).not.toMatch(/lynx|heron/);
  await desk.read();
  await syncAll(laptop, desk);
  expect(await textsOf(desk)).toContain('Draft the lynx merger.');
});

test("an excluded project's notes, pins and merges are skipped and counted, and so is a pin on an excluded agent", async () => {
  const world = createWorld();
  world.transcript('queue', { cwd: '/projects/orchard' }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  await world.run('addNote', { chunk: (await world.run('search', { query: 'SKIP LOCKED' })).items[0].id });
  await world.run('addNote', { text: 'For all', allProjects: true });
  const file = join(world.root, 'all.jsonl');
  await world.run('export', { file });
  for (const set of [{ 'projects.exclude': ['orchard'] }, { 'sources.exclude': ['claude-code'] }]) {
    const other = createWorld();
    await other.run('configure', { set });
    expect((await other.run('import', { file, embed: false })).summary).toBe(
      'Took 1 note. Skipped 1 session, 2 turns and 1 note (excluded by your settings).',
    );
    expect(other.storeBytes()).not.toContain('Postgres');
  }
});

test.each([{ project: '/projects/bittern' }, { since: '2026-01-01', until: '2026-03-01' }])(
  "forgetting %j leaves the project's paths nowhere, and no earlier export brings them back",
  async (selector) => {
    const [a, b] = createMachines(2);
    a.transcript('old', { cwd: '/projects/bittern-old', at: '2026-02-01' }).add({ user: 'First' });
    a.transcript('new', { cwd: '/projects/bittern', at: '2026-02-02' }).add({ user: 'Second' });
    a.transcript('blank', { cwd: '/projects/bittern' }).add({
      record: { type: 'user', isMeta: true, message: { content: 'x' } },
    });
    a.transcript('shop').add(...QUEUE_CHOICE);
    await a.read();
    await a.run('merge', { from: 'bittern-old', into: 'bittern' });
    await syncAll(a, b);
    const file = join(a.root, 'earlier.jsonl');
    await a.run('export', { file });
    expect(await a.run('forget', { ...selector, yes: true })).toMatchObject({ recordsInWords: '1 merge' });
    await a.read();
    await a.run('import', { file, embed: false });
    await syncAll(a, b);
    expect(a.storeBytes() + b.storeBytes() + textIn(a.folder)).not.toContain('bittern');
  },
);
