import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { emptyPack } from '../../extension/core/sync/pack';
import { MIGRATIONS } from '../../extension/engine/migrations';
import { Keys } from '../../extension/engine/sync/keys';
import { checksumOf, encodePack } from '../../extension/engine/sync/packFile';
import { formatText, STORE_FORMAT } from '../../extension/store/format';
import { layoutOf } from '../../extension/store/layout';
import { incognitoBetween } from '../engine/incognito/support';
import { createMachines, memoryOf, syncAll } from '../engine/sync/support';
import { hasReleases, releaseOn } from '../support/releases';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE, type World } from '../support/world';
import { contentOf, digestsOf, expectClean, start, turnsOf } from './support';

const READ = { embed: false };
const formatOf = (world: World) => readFileSync(join(world.store, 'format-version'), 'utf8');
const textsOf = async (world: World) => (await turnsOf(world)).map(({ text }) => text);
const talk = (world: World) =>
  world
    .transcript('talk')
    .add({ user: 'Before' }, { agent: 'Yes' }, { user: 'Ocelot?' }, { agent: 'Ocelot.' }, { user: 'After' });

test('the migrations lead, in order, to the present format', () => {
  expect(MIGRATIONS.map(({ format }) => format)).toEqual(Array.from({ length: STORE_FORMAT - 1 }, (_, at) => at + 2));
});

describe.skipIf(!hasReleases)('the releases', () => {
  test.each(['first', 'second'] as const)(
    "the %s one's store opens whole, and that release then keeps away",
    async (name) => {
      const world = createWorld();
      const release = await releaseOn(world, name);
      world.transcript('checkout').add(...FLAKY_CHECKOUT);
      world.transcript('queue', { cwd: '/projects/old-shop' }).add(...QUEUE_CHOICE);
      await release.run('ingest', READ);
      await release.run('merge', { from: 'old-shop', into: 'shop' });
      await release.run('addNote', { project: 'shop', text: 'Prices are in cents.' });
      await release.run('confirmError', { id: (await release.run('errors', { project: 'shop' })).patterns[0].id });
      await release.run('forget', { query: 'isCouponValid', yes: true });
      const file = join(world.root, 'theirs.jsonl');
      await release.run('export', { file });
      const parsed = (lines: string[]) => lines.map((line) => JSON.parse(line)).filter(({ version }) => !version);
      const theirs = parsed(readFileSync(file, 'utf8').trimEnd().split('\n'));

      expect((await world.run('search', { query: 'Postgres', project: 'shop' })).text).toContain('SKIP LOCKED');
      expect(formatOf(world)).toBe('1\n');
      await world.run('ingest', READ);
      expect(formatOf(world)).toBe(`${STORE_FORMAT}\n`);
      const ours = parsed(await contentOf(world));
      expect([ours.length, ours]).toEqual([theirs.length, expect.arrayContaining(theirs)]);
      await expectClean(world);

      world.transcript('more').add({ user: 'Something new' });
      const calls = {
        ingest: READ,
        addNote: { text: 'x' },
        forget: { session: 'queue', yes: true },
        import: { file },
        search: { query: 'x' },
      };
      for (const text of [formatText(STORE_FORMAT), formatText(1)]) {
        writeFileSync(join(world.store, 'format-version'), text);
        const before = digestsOf(world.storeFiles());
        for (const [operation, input] of Object.entries(calls))
          expect((await release.attempt(operation, input)).error?.message, operation).toContain('Update Retrace');
        expect(digestsOf(world.storeFiles())).toEqual(before);
      }
    },
  );

  async function readByTheFirstAfterIncognito() {
    const world = createWorld();
    const second = await releaseOn(world, 'second');
    await incognitoBetween(second, 25, 35);
    const transcript = talk(world);
    await (await releaseOn(world, 'first')).run('ingest', READ);
    expect(world.storeBytes()).toContain('Ocelot');
    return { world, second, transcript };
  }

  test.each(['still there', 'deleted', 'read by the second too'])(
    'what the first one stored of incognito is taken out, with the transcript %s',
    async (state) => {
      const { world, second, transcript } = await readByTheFirstAfterIncognito();
      if (state === 'deleted') rmSync(transcript.path);
      if (state === 'read by the second too') await second.run('ingest', READ);
      await world.run('ingest', READ);
      expect(world.storeBytes()).not.toMatch(/ocelot/i);
      expect(await textsOf(world)).toEqual(['Before', 'Yes', 'After']);
    },
  );

  test('a kill at any point of that migration loses nothing and keeps nothing hidden', async () => {
    const { world, transcript } = await readByTheFirstAfterIncognito();
    rmSync(transcript.path);
    const original = join(world.root, 'original');
    cpSync(world.store, original, { recursive: true });
    const ingest = async (dieAt: number) => {
      rmSync(world.store, { recursive: true });
      cpSync(original, world.store, { recursive: true });
      return start(world, ['ingest', '--no-embed'], dieAt).ended;
    };
    const changes = Number(/changes: (\d+)/.exec((await ingest(0)).stderr)?.[1]);
    expect(changes).toBeGreaterThan(20);
    for (let moment = 2; moment < changes; moment += 5) {
      expect((await ingest(moment)).signal).toBe('SIGKILL');
      await world.run('ingest', READ);
      expect(await textsOf(world), `after change ${moment}`).toEqual(['Before', 'Yes', 'After']);
      expect(world.storeBytes()).not.toMatch(/ocelot/i);
    }
  });

  test("another machine's period that the second one imported costs this machine no turn", async () => {
    const [world, laptop] = [createWorld(), createWorld()];
    const [here, there] = [await releaseOn(world, 'second'), await releaseOn(laptop, 'second')];
    talk(world);
    await here.run('ingest', READ);
    await incognitoBetween(there, 25, 35);
    const file = join(laptop.root, 'laptop.jsonl');
    await there.run('export', { file });
    await here.run('import', { file, embed: false });
    await world.run('ingest', READ);
    expect(await textsOf(world)).toHaveLength(5);
    expect((await world.run('stats')).records.incognito).toBe(0);
  });

  test("the second one's sync folder is read, both ways, and what it could not take arrives once it is updated", async () => {
    const [old, current] = createMachines(2);
    const second = await releaseOn(old, 'second');
    old.transcript('queue').add(...QUEUE_CHOICE);
    await second.run('ingest', READ);
    await second.run('addNote', { text: 'From the old one' });
    await second.run('sync', { folder: old.folder, embed: false, passphrase: 'made up' });
    current.transcript('checkout').add(...FLAKY_CHECKOUT);
    await current.read();
    await current.sync({ passphrase: 'made up' });
    expect(await current.notes()).toEqual(['From the old one']);

    // That release marks an item that it cannot read as taken, whether its kind or its value is the cause.
    const note = { text: 'From a later one', priority: 'medium', roles: [], createdAtMs: 1 };
    const pack = {
      ...emptyPack(),
      decisions: [{ version: { rank: 1, hash: 'abc' }, kind: 'note', id: 'later', value: note }],
    };
    const write = async (value: object) => {
      const bytes = await encodePack(
        { ...pack, decisions: [{ ...pack.decisions[0], value }] },
        new Keys(layoutOf(current.store)),
      );
      const machine = join(old.folder, 'retrace-0123456789ab');
      rmSync(machine, { recursive: true, force: true });
      mkdirSync(machine);
      writeFileSync(join(machine, `1-${checksumOf(bytes)}.pack`), bytes);
    };
    await write({ unreadable: true });
    await second.run('sync', READ);
    expect((await second.run('sessions')).total).toBe(2);
    await write(note);
    await second.run('sync', READ);
    expect((await second.run('notes')).notes).toHaveLength(1);

    await syncAll(old, current);
    expect(await old.notes()).toEqual(['From a later one', 'From the old one']);
    expect(await memoryOf(old)).toEqual(await memoryOf(current));
  });
});
