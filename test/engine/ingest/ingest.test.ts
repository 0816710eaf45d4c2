import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, DIST, FLAKY_CHECKOUT, hasSharedData, QUEUE_CHOICE, SHARED } from '../../support/world';

test('a second ingest adds nothing and writes nothing', async () => {
  const world = createWorld();
  world.transcript('one').add(...FLAKY_CHECKOUT);
  expect(await world.run('ingest')).toMatchObject({ sessions: 1, chunks: 6, problems: [] });
  const before = world.storeBytes();
  expect(await world.run('ingest')).toMatchObject({ sessions: 0, chunks: 0 });
  expect(world.storeBytes()).toBe(before);
  expect(await world.run('stats')).toMatchObject({ sessions: 1, chunks: 6, pendingEmbeddings: 0 });
});

test('an appended turn keeps the ids and vectors of the turns before it', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(...FLAKY_CHECKOUT);
  await world.run('ingest');
  const [first] = (await world.run('search', { query: 'checkout test fails every night' })).items;
  transcript.add(...QUEUE_CHOICE);
  expect(await world.run('ingest', { embed: false })).toMatchObject({ chunks: 2 });
  expect(await world.run('stats')).toMatchObject({ chunks: 8, pendingEmbeddings: 2 });
  expect((await world.run('show', { id: first.id })).text).toContain(first.text);
});

test('a transcript that shrank, was rewritten or was deleted takes no memory with it', async () => {
  const world = createWorld();
  const { path } = world.transcript('one').add(...FLAKY_CHECKOUT);
  await world.run('ingest', { embed: false });
  const whole = (await world.run('show', { id: 'one' })).text;
  writeFileSync(path, `${readFileSync(path, 'utf8').split('\n').slice(0, 2).join('\n')}\n`);
  await world.run('ingest', { embed: false });
  expect((await world.run('show', { id: 'one' })).text).toBe(whole);
  rmSync(path);
  await world.run('ingest', { embed: false });
  expect((await world.run('show', { id: 'one' })).text).toBe(whole);
});

test('a fork stores the history that it copied once', async () => {
  const world = createWorld();
  const original = world.transcript('one').add(...FLAKY_CHECKOUT);
  await world.run('ingest', { embed: false });
  const fork = world.transcript('22222222-2222-4222-8222-222222222222', { at: '2026-03-03' });
  copyFileSync(original.path, fork.path);
  fork.add(...QUEUE_CHOICE);
  expect(await world.run('ingest', { embed: false })).toMatchObject({ sessions: 1, chunks: 2 });
  expect((await world.run('show', { id: fork.id })).text).not.toContain('coupon');
});

test('a session larger than a shard spans several and reads as one', async () => {
  const world = createWorld();
  const transcript = world.transcript('long');
  for (let step = 0; step < 300; step++) transcript.add({ user: `step${step}x ${'lorem ipsum dolor. '.repeat(1000)}` });
  await world.run('ingest', { embed: false });
  expect(world.storeFiles().filter((path) => path.endsWith('.sqlite')).length).toBeGreaterThan(2);
  expect((await world.run('sessions')).sessions).toMatchObject([{ id: 'long', turns: 300 }]);
  const steps = (await world.run('show', { id: 'long' })).text.match(/^step\d+x/gm);
  expect(steps).toEqual(Array.from({ length: 300 }, (_, step) => `step${step}x`));
});

test('secrets reach no byte of the store, and its files are private', async () => {
  const world = createWorld();
  const secret = ['ghp', 'a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8'].join('_');
  world
    .transcript('one')
    .add({ user: `Use ${secret}` }, { run: `gh auth login --with-token ${secret}`, output: secret })
    .add({ record: { type: 'custom-title', customTitle: `Login with ${secret}` } });
  await world.run('ingest');
  expect(world.storeBytes()).toContain('Login with [REDACTED]');
  expect(world.storeBytes().toLowerCase()).not.toContain(secret.slice(4, 20).toLowerCase());
  for (const path of [world.store, ...world.storeFiles()]) expect(statSync(path).mode & 0o077).toBe(0);
});

test('subfolders, worktrees and drive-letter case make one project', async () => {
  const world = createWorld();
  const repository = join(world.root, 'code/app');
  mkdirSync(join(repository, 'web'), { recursive: true });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: repository,
      stdio: 'ignore',
    });
  git('init');
  git('commit', '--allow-empty', '-m', 'Start');
  git('worktree', 'add', '../app-hotfix');
  const folders = [repository, `${repository}/web`, `${repository}-hotfix`, 'c:\\Work\\Api', 'C:\\work\\api\\src'];
  folders.push('/gone/shop', '/gone/shop/cart', '/gone/shop/.claude/worktrees/7', '/home/ada', '/home/ada/notes');
  folders.forEach((cwd, at) => world.transcript(`s${at}`, { cwd }).add({ user: `Hello ${at}` }));
  await world.run('ingest', { embed: false });
  const counts = (await world.run('projects')).projects.map(({ name, sessions }) => [name, sessions]);
  expect(Object.fromEntries(counts)).toEqual({ app: 3, Api: 2, shop: 3, ada: 1, notes: 1 });
  expect((await world.run('sessions', {}, { cwd: `${repository}-hotfix` })).total).toBe(3);
});

test('without the model, keywords answer and the result says so', async () => {
  const assetsDir = join(createWorld().root, 'assets');
  for (const name of ['sql-wasm.wasm', 'o200k_base.bin']) cpSync(join(DIST, name), join(assetsDir, name));
  const world = createWorld({ assetsDir });
  world.transcript('one').add(...FLAKY_CHECKOUT);
  expect((await world.run('ingest')).problems[0].message).toMatch(/model did not load/);
  const context = await world.run('search', { query: 'coupon expiry' });
  expect(context).toMatchObject({ semantic: false, text: expect.stringContaining('local date with a UTC date') });
  expect(context.warnings.join()).toMatch(/keywords alone/);
});

test.skipIf(!hasSharedData)('the public samples ingest without a problem, and once', async () => {
  const world = createWorld();
  const input = { paths: [join(SHARED, 'data/coding/home'), join(SHARED, 'data/coding/exports')], embed: false };
  const first = await world.run('ingest', input);
  expect(first.problems).toEqual([]);
  expect(first.sessions).toBeGreaterThan(70);
  expect(await world.run('ingest', input)).toMatchObject({ sessions: 0, chunks: 0, problems: [] });
});
