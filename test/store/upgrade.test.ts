// test/fixtures/store-v1-misread was written by commit 3a9930b from upgradeHome.ts in /tmp/home, and is never made
// again. Its user forgot a session and a command, pinned a passage, wrote a note, confirmed an error and merged a project.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeDatabase } from '../../extension/store/sqlite';
import { createWorld, type World } from '../support/world';
import { contentOf, expectClean, shardsOf, start, turnsOf } from './support';
import { CODEX_ID, SECRETS, writeUpgradeHome } from './upgradeHome';

async function putOldStore(world: World, movesPositions = true) {
  rmSync(world.store, { recursive: true, force: true });
  cpSync('test/fixtures/store-v1-misread', world.store, { recursive: true });
  writeUpgradeHome(world.home);
  rmSync(join(world.home, '.claude/projects/-shop/gone.jsonl'));
  const sqlite = await (await world.engine.store()).sqlite();
  const move = "UPDATE positions SET path = replace(path, '/tmp/home', ?)";
  for (const path of movesPositions ? shardsOf(world) : []) {
    writeFileSync(
      path,
      writeDatabase(sqlite, (database) => database.run(move, [world.home]), readFileSync(path)),
    );
  }
  for (const secret of SECRETS) expect(world.storeBytes()).toContain(secret);
}

test.each([
  ['where they were', true],
  ['in a home that has moved', false],
])('a store of the first release is corrected by itself, with its transcripts %s', async (_name, isInPlace) => {
  const world = createWorld();
  await putOldStore(world, isInPlace);
  expect((await world.run('ingest', { embed: false })).problems).toEqual([]);

  const turns = await turnsOf(world);
  const storyOf = (id: string) =>
    turns
      .filter(({ sessionId }) => sessionId === id)
      .map(({ kind, text, outcome }) => [kind, outcome, text].filter(Boolean).join(' '));
  expect(storyOf(CODEX_ID)).toEqual([
    'prompt The tax is wrong.',
    'command failed make tax',
    'edit ok Edit tax.js',
    'command ok make tax',
    'reply The rate was missing.',
    'prompt Look up the customer.',
    'prompt Thanks, that is all.',
  ]);
  expect(storyOf('kept').slice(0, 2)).toEqual([
    'prompt Update the server.',
    'command ok echo "[REDACTED]" | sudo -S apt-get update',
  ]);
  expect(storyOf('gone')).toEqual(['prompt 测试库的密码是 [REDACTED] ，请连接', 'reply The walrus database answers.']);
  expect(world.storeBytes()).not.toMatch(new RegExp([...SECRETS, 'ocelot', 'Fern', 'lynx'].join('|'), 'i'));

  expect((await world.run('projects')).projects).toMatchObject([{ path: '/projects/shop', sessions: 3 }]);
  const { notes } = await world.run('notes', { project: 'shop' });
  expect(notes.map(({ text }) => text).sort()).toEqual([
    'Das Passwort lautet [REDACTED] bis Mai',
    expect.stringMatching(/^The patch[^]*\+19/),
  ]);
  const { patterns } = await world.run('errors', { project: 'shop' });
  expect(patterns.map(({ signature, confidence }) => [signature, confidence]).sort()).toEqual([
    ['TaxError: no rate', 0.5],
    ['TypeError: cart is undefined', 0.6],
  ]);
  await expectClean(world);
  expect(await world.run('ingest', { embed: false })).toMatchObject({ sessions: 0, chunks: 0 });
});

test('a kill at any point of that loses nothing', async () => {
  const world = createWorld();
  const READ = ['ingest', '--no-embed'];
  await putOldStore(world);
  const changes = Number(/changes: (\d+)/.exec((await start(world, READ, 0).ended).stderr)?.[1]);
  const whole = await contentOf(world);
  expect(changes).toBeGreaterThan(20);
  for (let moment = 2; moment < changes; moment += 7) {
    await putOldStore(world);
    expect((await start(world, READ, moment).ended).signal).toBe('SIGKILL');
    await world.run('ingest', { embed: false });
    expect(await contentOf(world), `after change ${moment}`).toEqual(whole);
    expect(world.storeBytes()).not.toMatch(new RegExp(SECRETS.join('|'), 'i'));
  }
});
