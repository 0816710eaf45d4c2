import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, QUEUE_CHOICE } from '../support/world';
import { chatter, expectClean, PATIENTLY, start, turnsOf } from './support';

const ROUNDS = [0, 1, 2, 3];

test('processes that ingest, forget, merge, import and ask at once lose and repeat nothing', async () => {
  const world = createWorld();
  const other = createWorld();
  const growing = ['a', 'b'].map((id) => world.transcript(id).add(...QUEUE_CHOICE));
  for (const at of ROUNDS) {
    world.transcript(`doomed${at}`).add(...chatter(`doomed${at}`, 3));
    world.transcript(`moved${at}`, { cwd: `/projects/old${at}` }).add(...chatter(`moved${at}`, 1));
    other.transcript(`imported${at}`).add(...chatter(`imported${at}`, 10));
  }
  await Promise.all([world, other].map((one) => one.run('ingest', { embed: false })));
  const exported = (at: number) => join(other.root, `${at}.jsonl`);
  for (const at of ROUNDS) await other.run('export', { file: exported(at), session: `imported${at}` });

  const succeed = async (...args: string[]) => expect(await start(world, args).ended).toMatchObject({ status: 0 });
  const eachRound = async (work: (at: number) => Promise<unknown>) => {
    for (const at of ROUNDS) await work(at);
  };
  const reader = start(world, ['search', '-', '--all-projects', '--json']);
  const replies = () => reader.printed.stdout.split('\n').slice(0, -1);
  const ask = () => reader.child.stdin.write('Postgres SKIP LOCKED\n');
  ask();
  await expect.poll(() => replies().length, PATIENTLY).toBe(1);
  reader.child.stdout.on('data', ask);
  ask();
  await Promise.all([
    ...growing.map((transcript) =>
      eachRound((at) => {
        transcript.add(...chatter(`${transcript.id}${at}`, 20));
        return succeed('ingest', '--no-embed');
      }),
    ),
    eachRound((at) => succeed('forget', '--session', `doomed${at}`, '--yes')),
    eachRound((at) => succeed('merge', `/projects/old${at}`, '/projects/shop')),
    eachRound((at) => succeed('import', exported(at), '--no-embed')),
  ]);
  reader.child.stdout.off('data', ask);
  reader.child.stdin.end();
  expect((await reader.ended).status).toBe(0);
  expect(replies().length).toBeGreaterThan(ROUNDS.length);
  expect(replies().filter((reply) => !reply.includes('second server') || reply.includes('damaged'))).toEqual([]);

  const turns = await turnsOf(world);
  const textsOf = (id: string) => turns.filter(({ sessionId }) => sessionId === id).map(({ text }) => text);
  const written = (steps: object[]) => steps.flatMap(Object.values);
  for (const { id } of growing)
    expect(textsOf(id)).toEqual(written([...QUEUE_CHOICE, ...ROUNDS.flatMap((at) => chatter(`${id}${at}`, 20))]));
  for (const at of ROUNDS) expect(textsOf(`imported${at}`)).toEqual(written(chatter(`imported${at}`, 10)));
  expect(world.storeBytes()).not.toContain('needledoomed');
  expect(await world.engine.read(({ projects }) => projects.map(({ path }) => path))).toEqual(['/projects/shop']);
  await expectClean(world);
});

test('one of several watchers indexes, and another takes over when it is killed', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(...QUEUE_CHOICE);
  const watchers = [0, 1, 2].map(() => start(world, ['ingest', '--watch', '--no-embed']));
  const saying = (words: string | RegExp) => watchers.filter(({ printed }) => printed.stderr.match(words));
  await expect.poll(() => saying('Watching').length, PATIENTLY).toBe(3);
  for (const holders of [1, 2]) {
    transcript.add({ user: `note needle${holders}x` });
    await expect.poll(async () => (await turnsOf(world)).length, PATIENTLY).toBe(2 + holders);
    await expect.poll(() => saying(/\d+ (new )?passage/), PATIENTLY).toHaveLength(holders);
    expect(saying('keeps the store current')).toEqual(saying(/\d+ (new )?passage/));
    for (const holder of saying('keeps the store current')) await holder.kill();
  }
});

test("a dead process's write lock is taken over", async () => {
  const world = createWorld();
  world.transcript('one').add(...QUEUE_CHOICE);
  const { child, ended } = start(world, ['ingest', '--no-embed'], 6);
  await ended;
  expect(readdirSync(join(world.store, 'locks/write'))).toEqual([expect.stringMatching(`^${child.pid}-`)]);
  expect(world.cli(['ingest', '--no-embed']).status).toBe(0);
  expect(await turnsOf(world)).toHaveLength(2);
});

test("another machine's jobs, left in a copied store, hold nothing up", async () => {
  const world = createWorld();
  world.transcript('one').add(...QUEUE_CHOICE);
  for (const job of ['embed', 'embed-00000000']) {
    mkdirSync(join(world.store, 'locks', job), { recursive: true });
    writeFileSync(join(world.store, 'locks', job, '77-t123-00000000-abcd'), '');
  }
  expect((await start(world, ['ingest']).ended).status).toBe(0);
});
