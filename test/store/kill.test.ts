import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { countPending } from '../../extension/engine/background/embedPending';
import { createWorld, hasSharedData, SHARED, type World } from '../support/world';
import { chatter, contentOf, expectClean, shardsOf, start } from './support';

const READ = ['ingest', '--no-embed'];

/**
 * Runs the command undisturbed, then kills it once in each of `kills` stretches of its changes to the store, each time
 * from the same store. `recover` is given the undisturbed content.
 */
async function killRepeatedly(
  world: World,
  args: string[],
  kills: number,
  recover: (whole: string[]) => Promise<void>,
) {
  const saved = join(world.root, 'saved');
  if (existsSync(world.store)) cpSync(world.store, saved, { recursive: true });
  const undisturbed = await start(world, args, 0).ended;
  expect(undisturbed).toMatchObject({ status: 0 });
  const changes = Number(/changes: (\d+)/.exec(undisturbed.stderr)?.[1]);
  expect(changes).toBeGreaterThan(kills);
  const whole = await contentOf(world);
  for (let kill = 0, seed = 20_260; kill < kills; kill++) {
    seed = (seed * 48_271) % 2_147_483_647;
    const moment = 1 + Math.floor(((kill + seed / 2_147_483_647) * changes) / kills);
    rmSync(world.store, { recursive: true });
    if (existsSync(saved)) {
      cpSync(saved, world.store, { recursive: true });
      // A copy's summaries are out of date, and saving them would be counted.
      await world.run('ingest', { embed: false });
    }
    expect((await start(world, args, moment).ended).signal, `change ${moment} of ${changes}`).toBe('SIGKILL');
    await expectClean(world);
    await recover(whole);
    expect(await contentOf(world), `after change ${moment}`).toEqual(whole);
    expect(world.storeFiles().filter((path) => path.endsWith('.tmp'))).toEqual([]);
  }
  await expectClean(world);
  return whole;
}

function writeProjects(world: World, sessions: number, exchanges: number) {
  for (let at = 0; at < sessions; at++)
    world.transcript(`s${at}`, { cwd: `/projects/p${at % 4}` }).add(...chatter(String(at), exchanges));
  return sessions;
}

async function killWhileReading(world: World, kills: number) {
  const storedShares = new Set<number>();
  const whole = await killRepeatedly(world, READ, kills, async ({ length }) => {
    storedShares.add((await contentOf(world)).length / length);
    expect((await world.run('ingest', { embed: false })).problems).toEqual([]);
  });
  expect([...storedShares].filter((share) => share > 0.05 && share < 1).length).toBeGreaterThan(0);
  return whole.join('\n');
}

test('18 kills during ingest lose and repeat nothing', async () => {
  const world = createWorld();
  const script = [join(SHARED, 'bench/make-history.mjs'), world.home, '--megabytes', '1.5', '--projects', '4'];
  const sessions = hasSharedData
    ? JSON.parse(execFileSync(process.execPath, script, { encoding: 'utf8' })).sessions
    : writeProjects(world, 12, 40);
  const text = await killWhileReading(world, 18);
  for (let at = 0; at < sessions; at++) expect(text).toContain(`needle${at}x`);
}, 240_000);

test('6 kills while one session fills several shards', async () => {
  const world = createWorld();
  world.transcript('long').add(...chatter('long', 150, 450));
  expect(await killWhileReading(world, 6)).toContain('needlelongx');
  expect(shardsOf(world).length).toBeGreaterThan(1);
}, 240_000);

test('10 kills during embedding end with the same vectors', async () => {
  const world = createWorld();
  writeProjects(world, 4, 1);
  await world.run('ingest', { embed: false });
  const store = await world.engine.store();
  const vectors = () => store.catalog().shards.map((summary) => store.withShard(summary, (shard) => shard.vectors));
  const pendingCounts = new Set<number>();
  let first: unknown;
  await killRepeatedly(world, ['ingest'], 10, async () => {
    pendingCounts.add(countPending(store));
    await world.run('ingest');
    expect(countPending(store)).toBe(0);
    expect(vectors()).toEqual((first ??= vectors()));
  });
  // The kills fell before, during and after the embedding.
  expect(pendingCounts.size).toBeGreaterThanOrEqual(3);
}, 240_000);

test('16 kills during forget leave it undone or, after the next ingest, complete', async () => {
  const world = createWorld();
  writeProjects(world, 8, 5);
  for (let at = 0; at < 4; at++)
    world.transcript(`t${at}`, { cwd: `/projects/p${at}` }).add(...chatter('zebu', at + 1));
  await world.run('ingest', { embed: false });
  const before = await contentOf(world);
  let halfDone = 0;
  await killRepeatedly(world, ['forget', '--query', 'zebu', '--yes'], 16, async (whole) => {
    const isDecided = (await world.engine.store()).decisions().tombstones.size > 0;
    if (isDecided && (await contentOf(world)).length > whole.length) halfDone++;
    await world.run('ingest', { embed: false });
    if (!isDecided) {
      expect(await contentOf(world)).toEqual(before);
      await world.run('forget', { query: 'zebu', yes: true });
    }
    expect(world.storeBytes()).not.toContain('zebu');
  });
  expect(halfDone).toBeGreaterThan(3);
}, 240_000);
