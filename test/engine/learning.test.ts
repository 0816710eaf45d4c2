import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE, type Step } from '../support/world';

async function worldWith(count: number, steps: Step[]) {
  const world = createWorld();
  for (let day = 1; day <= count; day++) world.transcript(`session-${day}`, { at: `2026-03-0${day}` }).add(...steps);
  await world.run('ingest', { embed: false });
  return world;
}

test('an error solved in four sessions is injected, and reading again changes nothing', async () => {
  const world = await worldWith(4, FLAKY_CHECKOUT);
  const { patterns } = await world.run('errors', {});
  expect(patterns).toMatchObject([{ confidence: 0.8, occurrences: 4, status: 'injected', sessionId: 'session-4' }]);
  expect(patterns[0].solution).toContain('src/coupon.ts: `today.getDate()` → `today.getUTCDate()`');
  await world.run('ingest', { embed: false });
  expect((await world.run('errors', {})).patterns).toEqual(patterns);
  await world.run('forget', { session: 'session-4', yes: true });
  expect((await world.run('errors', {})).patterns).toMatchObject([{ id: patterns[0].id, confidence: 0.7 }]);
});

test('verdicts move the confidence and outlive a merge, and a look-up ignores it', async () => {
  const world = await worldWith(1, FLAKY_CHECKOUT);
  const [{ id }] = (await world.run('errors', {})).patterns;
  const seen = [];
  for (const name of ['rejectError', 'rejectError', 'rejectError', 'confirmError'] as const) {
    seen.push((await world.run(name, { id })).pattern.confidence);
  }
  expect(seen).toEqual([0.3, 0.1, 0.1, 0.2]);
  await world.run('merge', { from: 'shop', into: world.home });
  expect((await world.run('errors', { query: 'coupon EXPIRED' })).patterns).toMatchObject([
    { confidence: 0.2, status: 'observed' },
  ]);
  expect((await world.run('errors', { query: 'disk is full' })).patterns).toEqual([]);
  expect(await world.attempt('confirmError', { id: 'nothing' })).toMatchObject({ error: { code: 'not-found' } });
});

test('a strategy is kept once, and is more helpful for each session and delivery', async () => {
  const world = await worldWith(2, [...QUEUE_CHOICE, { run: 'npm test', output: '3 passed' }]);
  const { strategies } = await world.run('strategies', { query: 'Postgres locking' });
  expect(strategies).toMatchObject([{ helpfulness: 2, sessionId: 'session-2' }]);
  const delivery = { noteIds: [], strategyIds: [strategies[0].id], atMs: 1 };
  const store = await world.engine.store();
  await store.write((transaction) => transaction.changeDecisions((all) => all.of('delivery').set('one', delivery)));
  expect((await world.run('strategies', {})).strategies).toMatchObject([{ helpfulness: 3 }]);
});

test('lessons are kept with a shard, and follow its text when that grows or is forgotten', async () => {
  const world = createWorld();
  const transcript = world.transcript('checkout').add(...FLAKY_CHECKOUT.slice(0, 2));
  await world.run('ingest');
  transcript.add(...FLAKY_CHECKOUT.slice(2));
  await world.run('ingest');
  const [{ lessons }] = (await world.engine.store()).catalog().shards;
  expect(lessons?.bySession.checkout).toMatchObject({ solved: [{}], open: [] });
  expect(world.cli(['errors', '--all-projects']).stdout).toContain('getUTCDate');
  await world.run('forget', { query: 'getUTCDate', yes: true });
  expect(world.storeBytes()).not.toContain('getUTCDate');
});
