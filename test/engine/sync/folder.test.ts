import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { digestsOf, turnsOf } from '../../store/support';
import { FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';
import { createMachines, memoryOf, packsIn, packWith, syncAll, textIn } from './support';

async function withOneSent(count = 2) {
  const machines = createMachines(count);
  machines[0].transcript('one').add(...QUEUE_CHOICE);
  await machines[0].read();
  await machines[0].sync();
  return { machines, pack: packWith(machines[0].folder, 'SKIP LOCKED') };
}

const telling = (words: string) => ({ problems: [{ message: expect.stringContaining(words) }] });

test('a half-copied file is reported and left alone, and read once it is whole', async () => {
  const {
    machines: [a, b],
    pack,
  } = await withOneSent();
  const whole = readFileSync(pack);
  for (const length of [0, 10, whole.length - 1]) {
    writeFileSync(pack, whole.subarray(0, length));
    expect(await b.sync()).toMatchObject({ received: 0, ...telling('half-copied') });
  }
  expect((await b.run('status')).problems).toMatchObject([{ file: pack }]);
  writeFileSync(pack, whole);
  expect(await b.sync()).toMatchObject({ problems: [] });
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
});

test.each([
  [
    'damaged',
    (pack: string) => writeFileSync(pack, readFileSync(pack).fill(7, 90, 91)),
    'damaged',
    'sent its content again',
  ],
  ['missing', (pack: string) => rmSync(pack), 'It lacks 1 file', '1 file went missing'],
])('a %s file is reported, and its machine sends it again', async (_name, spoil, toOthers, toOwner) => {
  const {
    machines: [a, b],
    pack,
  } = await withOneSent();
  spoil(pack);
  expect(await b.sync()).toMatchObject(telling(toOthers));
  expect(await a.sync()).toMatchObject({ sent: 3, ...telling(toOwner) });
  expect(await b.sync()).toMatchObject({ received: 3, problems: [] });
  expect(await a.sync()).toMatchObject({ sent: 0, problems: [] });
});

test.each([" (Ana's conflicted copy 2026-03-02).pack", '.sync-conflict-20260302-101500-ABCDEFG.pack', ' 2.pack'])(
  'a copy named "…%s" repeats nothing, and serves when the original is gone',
  async (ending) => {
    const {
      machines: [a, b, c],
      pack,
    } = await withOneSent(3);
    const copy = pack.replace('.pack', ending);
    copyFileSync(pack, copy);
    expect(await b.sync()).toMatchObject({ received: 3, ...telling('copy of another file') });
    const bytes = readFileSync(pack);
    rmSync(pack);
    expect(await c.sync()).toMatchObject({ received: 3, problems: [] });
    writeFileSync(pack, bytes);
    expect(await a.sync()).toMatchObject(telling('was removed'));
    expect(existsSync(copy)).toBe(false);
  },
);

test("a newer format is reported and kept, and other programs' files are not touched", async () => {
  const {
    machines: [a, b],
    pack,
  } = await withOneSent();
  const strangers = [
    join(dirname(pack), `1-${'a'.repeat(24)}.pack`),
    join(a.folder, 'holiday.jpg'),
    join(dirname(pack), '.syncthing.1.pack.tmp'),
  ];
  for (const path of strangers) writeFileSync(path, '{"type":"retrace-sync","format":2}\0later');
  const before = digestsOf(strangers);
  for (const machine of [a, b]) expect(await machine.sync()).toMatchObject(telling('newer Retrace'));
  expect(digestsOf(strangers)).toEqual(before);
  expect(await turnsOf(b)).toHaveLength(2);
});

test('what another machine left half written is removed once it is old', async () => {
  const {
    machines: [, b],
    pack,
  } = await withOneSent();
  const [old, fresh] = [1, 2].map((pid) => `${pack}.${pid}.tmp`);
  for (const path of [old, fresh]) copyFileSync(pack, path);
  utimesSync(old, 1000, 1000);
  expect(await b.sync()).toMatchObject({ problems: [] });
  expect([old, fresh].map((path) => existsSync(path))).toEqual([false, true]);
});

test('an emptied folder deletes nothing and is filled again, even by a machine that only received', async () => {
  const {
    machines: [a, b, c],
  } = await withOneSent(3);
  await b.sync();
  for (const name of readdirSync(a.folder)) rmSync(join(a.folder, name), { recursive: true });
  expect(await b.sync()).toMatchObject({ sent: 3, received: 0, ...telling('deletes no memory') });
  await c.sync();
  expect(await memoryOf(c)).toEqual(await memoryOf(a));
});

test('a folder that has gone is not made again, since it may be a drive that is not mounted', async () => {
  const {
    machines: [a],
  } = await withOneSent(1);
  rmSync(a.folder, { recursive: true });
  expect(await a.attempt('sync')).toMatchObject({
    error: { code: 'file-error', message: expect.stringContaining('Mount it') },
  });
  expect(existsSync(a.folder)).toBe(false);
  expect(await a.run('status')).toMatchObject(telling('it is not there'));
});

test('a folder that cannot serve is refused, and does not become the setting', async () => {
  const [a] = createMachines(1);
  writeFileSync(join(a.root, 'file'), '');
  for (const folder of [join(a.root, 'no/such'), join(a.root, 'file'), join(a.store, 'shards')])
    expect(await a.attempt('sync', { folder })).toMatchObject({ error: { message: expect.stringContaining(folder) } });
  expect((await a.run('configure')).config['sync.folder']).toBe('');
});

test('a passphrase encrypts the folder, earlier files too; a wrong or missing one says so and changes nothing', async () => {
  const {
    machines: [a, b, c],
  } = await withOneSent(3);
  const passphrase = 'café au lait, twice';
  expect(a.cli(['sync', '--passphrase', '--json'], `${passphrase}\r\n`).replies).toMatchObject([
    { data: { isEncrypted: true, problems: [] } },
  ]);
  expect(textIn(a.folder)).not.toMatch(/SKIP LOCKED|projects/);
  expect(packsIn(a.folder).map((path) => readFileSync(path, 'latin1'))).toEqual(
    Array(2).fill(expect.stringContaining('age-encryption.org/v1')),
  );
  expect(a.storeBytes()).not.toContain('au lait');

  b.transcript('two').add(...FLAKY_CHECKOUT);
  await b.read();
  const before = digestsOf(packsIn(a.folder));
  const attempt = (given?: string) => b.attempt('sync', { folder: a.folder, passphrase: given });
  expect(await attempt()).toMatchObject({ error: { code: 'passphrase-needed' } });
  expect(await attempt('cafe')).toMatchObject({ error: { code: 'wrong-passphrase' } });
  expect(digestsOf(packsIn(a.folder))).toEqual(before);

  const whole = packsIn(a.folder).map((path) => [path, readFileSync(path)] as const);
  for (const [path, bytes] of whole) writeFileSync(path, bytes.subarray(0, -20));
  expect(await attempt()).toMatchObject({ error: { code: 'passphrase-needed' } });
  for (const [path] of whole) writeFileSync(path, '');
  expect(await attempt()).toMatchObject({ data: { sent: 0 } });
  expect(packsIn(a.folder)).toHaveLength(2);
  for (const [path, bytes] of whole) writeFileSync(path, bytes);

  await b.sync({ passphrase: passphrase.normalize('NFD') });
  await syncAll(a, b);
  Object.assign(c.env, { RETRACE_SYNC_PASSPHRASE: passphrase });
  expect(c.cli(['sync', a.folder, '--no-embed'])).toMatchObject({ status: 0, stderr: '' });
  for (const machine of [b, c]) expect(await memoryOf(machine)).toEqual(await memoryOf(a));

  rmSync(a.folder, { recursive: true });
  rmSync(join(b.store, 'sync/keys.json'));
  expect(await attempt()).toMatchObject({ error: { code: 'passphrase-needed' } });
  expect(await a.attempt('sync', { passphrase: 'cafe' })).toMatchObject({ error: { code: 'wrong-passphrase' } });
  await a.sync();
  expect(textIn(a.folder)).not.toContain('SKIP LOCKED');
});
