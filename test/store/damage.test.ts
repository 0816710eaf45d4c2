import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NO_PROJECT } from '../../extension/core/projects';
import { createWorld, QUEUE_CHOICE, type World } from '../support/world';
import { chatter, contentOf, digestsOf, expectClean, shardsOf, turnsOf } from './support';

const PAGE_BYTES = 4096;
const READ = ['ingest', '--no-embed', '--json'];

async function remembered() {
  const world = createWorld();
  const kept = world.transcript('kept').add(...chatter('kept', 40, 10));
  const gone = world.transcript('gone').add(...chatter('gone', 40, 10));
  world.transcript('other', { cwd: '/projects/other' }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  rmSync(gone.path);
  const shard = shardsOf(world).find((path) => readFileSync(path).includes('needlekeptx'))!;
  return { world, kept, shard, turns: await turnsOf(world) };
}

const flipIn = (text: string) => (bytes: Buffer) => ((bytes[bytes.indexOf(text)] ^= 1), bytes);

/** Changes a letter, and leaves the size, time and inode that the summary names. */
async function rot(world: World, shard: string, text: string) {
  utimesSync(shard, 1000, 1000);
  await world.run('ingest', { embed: false });
  const { size, mtimeMs, ino } = statSync(shard);
  return () => {
    writeFileSync(shard, flipIn(text)(readFileSync(shard)));
    utimesSync(shard, 1000, 1000);
    expect(statSync(shard)).toMatchObject({ size, mtimeMs, ino });
  };
}

const middleOf = (bytes: Buffer) => bytes.indexOf('Part 0 of gone step 20');

test.each<[string, (bytes: Buffer) => Buffer, number]>([
  ['cut short', (bytes) => bytes.subarray(0, middleOf(bytes)), 25],
  ['with garbage in the middle', (bytes) => bytes.fill('junk', middleOf(bytes), middleOf(bytes) + PAGE_BYTES), 45],
  ['with a zeroed header', (bytes) => bytes.fill(0, 0, 100), 81],
  ['with its first two pages zeroed', (bytes) => bytes.fill(0, 0, 2 * PAGE_BYTES), 81],
  ['that is empty', () => Buffer.alloc(0), 0],
])('a shard %s is set aside, rebuilt and salvaged', async (_name, damage, leastSalvaged) => {
  const { world, shard, turns } = await remembered();
  const damaged = damage(readFileSync(shard));
  writeFileSync(shard, damaged);
  expect((await world.run('check')).problems).toMatchObject([{ file: shard }]);
  expect(await world.run('search', { query: 'Postgres' })).toMatchObject({
    text: expect.stringContaining('SKIP LOCKED'),
    warnings: expect.arrayContaining([expect.stringContaining('damaged')]),
  });

  const { problems } = world.cli(READ).replies[0].data;
  expect(problems).toMatchObject([{ message: expect.stringContaining('set aside') }]);
  expect(readFileSync(problems[0].file).equals(damaged)).toBe(true);
  const after = await turnsOf(world);
  const isGone = ({ sessionId }: { sessionId: string }) => sessionId === 'gone';
  expect(after.filter((turn) => !isGone(turn))).toEqual(turns.filter((turn) => !isGone(turn)));
  expect(after.filter(isGone).length).toBeGreaterThanOrEqual(leastSalvaged);
  expect(turns).toEqual(expect.arrayContaining(after));
  await expectClean(world);
});

test.each([0, 1])('a session of three shards is in order again after losing shard %i', async (which) => {
  const world = createWorld();
  const transcript = world.transcript('long').add(...chatter('long', 300, 450));
  await world.run('ingest', { embed: false });
  const keys = async () => (await turnsOf(world)).map(({ key }) => key);
  const before = await keys();
  expect(shardsOf(world)).toHaveLength(3);
  writeFileSync(shardsOf(world).sort()[which], '');
  expect(world.cli(READ).replies[0].data.problems).toHaveLength(1);
  transcript.add({ user: 'One more' });
  await world.run('ingest', { embed: false });
  expect(await keys()).toEqual([...before, expect.any(String)]);
});

test('bit rot is found by a question', async () => {
  const { world, shard, turns } = await remembered();
  (await rot(world, shard, 'Part 0 of kept step 20'))();
  expect(world.cli(['search', 'kept', '--all-projects']).stderr).toContain('damaged');
  expect(world.cli(READ).replies[0].data.problems).toHaveLength(1);
  expect(await turnsOf(world)).toEqual(turns);
});

test('bit rot that an appended turn runs into is repaired, with the turns in order', async () => {
  const { world, kept, shard, turns } = await remembered();
  (await rot(world, shard, 'Part 0 of kept step 20'))();
  kept.add({ user: 'One more' });
  expect(world.cli(READ).replies[0].data.problems).toHaveLength(1);
  const texts = (all: typeof turns) => all.filter(({ sessionId }) => sessionId === 'kept').map(({ text }) => text);
  expect(texts(await turnsOf(world))).toEqual([...texts(turns), 'One more']);
});

test('bit rot in a shard that is open is not saved under a new checksum', async () => {
  const { world, shard, turns } = await remembered();
  const flip = await rot(world, shard, 'Part 0 of kept step 20');
  await world.run('search', { query: 'kept' });
  flip();
  const store = await world.engine.store();
  await store.write((transaction) => store.catalog().shards.forEach((one) => transaction.amendShard(one, {})));
  await world.run('ingest', { embed: false });
  expect(await turnsOf(world)).toEqual(turns);
});

test('a transcript whose position is kept under no project is rebuilt too', async () => {
  const { world, kept, shard, turns } = await remembered();
  const store = await world.engine.store();
  const positions = [{ ...store.catalog().positions.get(kept.path)!, revision: 9 }];
  const content = { project: { path: NO_PROJECT, isRoot: true }, parts: [], positions, redactedBy: [] };
  await store.write((transaction) =>
    transaction.writeShard(store.catalog().newShardName(NO_PROJECT, 0), content, new Map()),
  );
  writeFileSync(shard, '');
  await world.run('ingest', { embed: false });
  expect(await turnsOf(world)).toEqual(turns.filter(({ sessionId }) => sessionId !== 'gone'));
});

test.each<[string, (text: string) => string]>([
  ['cut short', (text) => text.slice(0, 200)],
  ['with a wrong digit', (text) => text.replace('"turnCount":81', '"turnCount":11')],
])('a summary %s is made again', async (_name, damage) => {
  const { world, shard } = await remembered();
  const path = shard.replace(/sqlite$/, 'summary');
  const whole = readFileSync(path, 'utf8');
  expect(damage(whole)).not.toBe(whole);
  writeFileSync(path, damage(whole));
  expect(world.cli(['show', 'gone']).stdout).toContain('needlegonex');
  expect(world.cli(READ).replies[0].data.problems).toEqual([]);
  expect(readFileSync(path, 'utf8')).toContain('"turnCount":81');
  expect(readFileSync(path, 'utf8')).not.toBe(damage(whole));
});

async function decided() {
  const { world } = await remembered();
  await world.run('forget', { session: 'kept', yes: true });
  return { world, files: ['decisions.sqlite', 'decisions-copy.sqlite'].map((name) => join(world.store, name)) };
}

test.each<[string, number, (path: string) => void, number]>([
  ['garbled', 0, (path) => writeFileSync(path, 'junk'), 1],
  ['garbled in its copy', 1, (path) => writeFileSync(path, flipIn('tombstones')(readFileSync(path))), 1],
  ['garbled in its header', 0, (path) => writeFileSync(path, readFileSync(path).fill(7, 16, 24)), 1],
  ['deleted', 0, (path) => rmSync(path), 0],
])('the decisions file, %s, is restored from the other', async (_name, which, damage, setAside) => {
  const { world, files } = await decided();
  const before = await contentOf(world);
  damage(files[which]);
  expect(await contentOf(world)).toEqual(before);
  expect(world.cli(READ).replies[0].data.problems).toHaveLength(setAside);
  expect(readFileSync(files[0]).equals(readFileSync(files[1]))).toBe(true);
  expect(await contentOf(world)).toEqual(before);
  expect(await world.run('check')).toMatchObject({ problems: [], setAside: { length: setAside } });
});

test('with both decisions files damaged it stops, rather than bring back what was forgotten', async () => {
  const { world, files } = await decided();
  for (const path of files) writeFileSync(path, 'junk');
  const before = digestsOf(world.storeFiles());
  expect(world.cli(READ).replies[0].error.code).toBe('store-damaged');
  const advice = { message: expect.stringContaining('backup') };
  expect((await world.run('check')).problems).toMatchObject([advice, advice]);
  expect(digestsOf(world.storeFiles())).toEqual(before);
});

test.each(['marker', 'shard'])('a newer format in the %s is refused, with no byte changed', async (where) => {
  const { world, kept, shard } = await remembered();
  if (where === 'marker') writeFileSync(join(world.store, 'format-version'), '99\n');
  else writeFileSync(shard, readFileSync(shard).fill(99, 63, 64));
  kept.add({ user: 'One more' });
  const before = digestsOf(world.storeFiles());
  expect(world.cli(READ).replies[0].error.code).toBe('newer-format');
  for (const refused of [
    await world.attempt('check'),
    await world.attempt('search', { query: 'Postgres' }),
    await world.attempt('forget', { session: 'other', yes: true }),
    await world.attempt('merge', { from: 'other', into: 'shop' }),
  ])
    expect(refused).toMatchObject({ error: { code: 'newer-format' } });
  expect(digestsOf(world.storeFiles())).toEqual(before);
});

test('forget deletes the set-aside files that may hold the text, after taking back what they still had', async () => {
  const { world, shard } = await remembered();
  writeFileSync(shard, flipIn('Part 0 of gone step 20')(readFileSync(shard)));
  const setAside = () => world.storeFiles().filter((path) => path.includes('damaged'));
  const { warnings } = await world.run('forget', { session: 'other', yes: true });
  expect(warnings.join()).toContain('forget this once more');
  expect(setAside()).toHaveLength(1);
  // The turn that was damaged is in no other file.
  const selector = { query: '"of gone step 20"' };
  expect(await world.run('forget', selector)).toMatchObject({
    chunks: 0,
    damagedFiles: 1,
    warnings: [expect.stringContaining('also deletes 1 damaged file')],
  });
  expect(setAside()).toHaveLength(1);
  await world.run('forget', { ...selector, yes: true });
  expect(setAside()).toEqual([]);
  expect(world.storeBytes()).not.toContain('of gone step 20');
  expect(world.storeBytes()).toContain('of gone step 21');
});
