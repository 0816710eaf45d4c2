import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { QUEUE_CHOICE } from '../../support/world';
import { createMachines, packsIn, textIn } from './support';

const offload = (path: string) => renameSync(path, join(dirname(path), `.${basename(path)}.icloud`));

async function twoMachines(passphrase?: string) {
  const [a, b] = createMachines(2);
  await a.run('addNote', { text: 'Refunds are in cents.' });
  await a.sync({ passphrase });
  b.transcript('queue').add(...QUEUE_CHOICE);
  await b.read();
  return [a, b];
}

test.each([
  ['its files are placeholders', (packs: string[]) => packs.forEach(offload)],
  [
    'its whole folder is one',
    (packs: string[]) => (
      rmSync(dirname(packs[0]), { recursive: true }),
      writeFileSync(dirname(packs[0]), ''),
      offload(dirname(packs[0]))
    ),
  ],
  ['its folder has come before its files', (packs: string[]) => packs.forEach((path) => rmSync(path))],
  ['its files are still being copied', (packs: string[]) => packs.forEach((path) => renameSync(path, `${path}.tmp`))],
])('nothing is written unencrypted while another machine cannot be read: %s', async (_name, hide) => {
  const [a, b] = await twoMachines();
  hide(packsIn(a.folder));
  const { sent, problems } = await b.sync();
  expect([sent, packsIn(a.folder)]).toEqual([0, []]);
  expect(problems.at(-1)?.message).toContain('may be encrypted, so nothing was sent');
});

test('files that are offloaded after they were read are neither missed nor sent again', async () => {
  const [a, b] = await twoMachines();
  await b.sync();
  packsIn(a.folder).forEach(offload);
  expect(await b.sync()).toMatchObject({ sent: 0, problems: [] });
});

test("a machine's own part is refused as the folder, and a new folder is left unencrypted only when that is asked", async () => {
  const [a] = await twoMachines('made up');
  const part = join(a.folder, readdirSync(a.folder)[0]);
  for (const folder of [part, join(part, 'below')])
    expect((await a.attempt('sync', { folder })).error?.message).toContain(`Name that folder itself: ${a.folder}.`);
  expect(await a.sync({ unencrypted: true })).toMatchObject({ isEncrypted: true });
  expect(await a.sync({ folder: join(a.root, 'second') })).toMatchObject({ isEncrypted: true });
  const plain = join(a.root, 'plain');
  expect(await a.sync({ folder: plain, unencrypted: true })).toMatchObject({ isEncrypted: false });
  expect(textIn(plain)).toContain('Refunds are in cents.');
  expect(await a.attempt('sync', { folder: a.folder, unencrypted: true })).toMatchObject({
    error: { code: 'passphrase-needed' },
  });
});

test('settings that cannot be read fail a sync, and leave its lock free', async () => {
  const [a] = createMachines(1);
  mkdirSync(a.store);
  writeFileSync(join(a.store, 'config.json'), '{"sync.folder": ');
  expect(await a.attempt('sync', {})).toMatchObject({ error: { code: 'invalid-config' } });
  expect((await a.engine.store()).tryTakeJob('sync')).toBeDefined();
});
