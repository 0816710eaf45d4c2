import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectClean, start } from '../../store/support';
import { createWorld, type World } from '../../support/world';
import { createMachines, memoryOf, syncAll, textIn } from '../sync/support';
import { COUPON, factsOf, modelIn, QUEUE, save, sessionOn, shop, SHOP } from './support';

const THIRTY = 'Requests to the bank time out after 30 seconds.';
const SIXTY = 'Requests to the bank now time out after 60 seconds, since it is slow.';
const statusesOf = async (world: World) => (await factsOf(world)).map(({ text, status }) => [text, status]);
const startText = async (world: World, sessionId = 'new') =>
  (await world.run('hook', { source: 'codex', sessionId, cwd: SHOP, moment: 'start' })).text;

test.each([
  ['oldest first', {}, { replaces: 'Request timeout' }, [0, 1]],
  ['newest first', {}, { replaces: 'Request timeout' }, [1, 0]],
  ['newest first, with the model saying so', { replacedBy: 'request timeout' }, {}, [1, 0]],
  ['newest first, with the model mistaking the order', { replaces: 'request timeout' }, {}, [1, 0]],
])('what was said later replaces what was said earlier, learnt %s', async (_name, earlier, later, order) => {
  const world = createWorld();
  const learn = [await sessionOn(world, 1, THIRTY, earlier), await sessionOn(world, 9, SIXTY, later)];
  for (const at of order) await learn[at]();
  const [present, former] = await factsOf(world);
  expect([present, former]).toMatchObject([
    { text: SIXTY, status: 'current' },
    { text: THIRTY, status: 'replaced', replacedBy: present.id },
  ]);
  expect((await world.run('recall', { query: 'When do requests to the bank time out?' })).facts[0].text).toBe(SIXTY);

  await world.run('forget', { session: 'day9', yes: true });
  expect(await statusesOf(world)).toEqual([[THIRTY, 'current']]);
});

test('a shared subject replaces nothing, the same thing twice is one fact, and saying it again brings it back', async () => {
  const world = createWorld();
  const other = 'Timeouts are logged with the id of their order.';
  await (
    await sessionOn(world, 1, THIRTY)
  )();
  await (
    await sessionOn(world, 2, other)
  )();
  await (
    await sessionOn(world, 3, 'The requests to the bank time out after 30 seconds each.', { subject: 'bank' })
  )();
  const facts = await factsOf(world);
  expect(facts.map(({ status, sources }) => [status, ...sources.map(({ sessionId }) => sessionId)])).toEqual([
    ['current', 'day3', 'day1'],
    ['current', 'day2'],
  ]);

  await (
    await sessionOn(world, 4, SIXTY, { replaces: 'request timeout' })
  )();
  expect((await statusesOf(world)).map(([, status]) => status)).toEqual(['current', 'replaced', 'current']);
  await (
    await sessionOn(world, 5, THIRTY, { replaces: 'request timeout' })
  )();
  expect(await statusesOf(world)).toEqual([
    [THIRTY, 'current'],
    [SIXTY, 'replaced'],
    [other, 'current'],
  ]);
});

test('a verdict survives learning again in other words, and reaches answers and new sessions', async () => {
  const world = await shop();
  await save(world, 'checkout', COUPON);
  await save(world, 'queue', QUEUE);
  const [queue, coupon] = await factsOf(world);
  expect(await startText(world)).not.toContain('Postgres');
  await world.run('dropFact', { id: coupon.id });
  await world.run('keepFact', { id: queue.id, text: 'Mail waits in the outbox table of Postgres.' });

  await save(world, 'checkout', COUPON, {
    ...COUPON,
    text: 'Near midnight the checkout test failed, as a local date was compared with a UTC date.',
  });
  await save(world, 'queue', QUEUE, {
    ...QUEUE,
    text: 'To spare a second server, the mailer uses Postgres and SKIP LOCKED.',
  });
  expect(await factsOf(world)).toMatchObject([
    { text: 'Mail waits in the outbox table of Postgres.', verdict: 'kept' },
  ]);
  expect((await world.run('recall', { query: 'why did the checkout test fail at midnight' })).facts).toEqual([]);
  expect((await world.run('search', { query: 'mail outbox Postgres' })).text).toContain(
    'Decided: Mail waits in the outbox',
  );
  expect(await startText(world, 'next')).toContain('Mail waits in the outbox');

  await world.run('keepFact', { id: (await factsOf(world, { dropped: true }))[0].id });
  expect(await factsOf(world)).toHaveLength(2);
});

test('two kept things that contradict each other are put to the user, and agents get only the later', async () => {
  const world = createWorld();
  await (
    await sessionOn(world, 1, 'Always lint before committing.', { kind: 'rule' })
  )();
  const [{ id }] = await factsOf(world);
  await world.run('keepFact', { id });
  const note = await world.run('addNote', { project: SHOP, text: 'Never lint before committing.' });
  expect((await world.run('facts')).conflicts).toMatchObject([{ earlier: { id }, later: { id: note.id } }]);
  expect((await startText(world)).match(/\w+ lint/g)).toEqual(['Never lint']);

  await world.run('dropFact', { id });
  await world.run('addNote', { project: SHOP, text: 'Always lint before you commit.' });
  expect(
    (await world.run('brief', { project: SHOP, limit: 5 })).text.split('# Where')[0].match(/Never lint/g),
  ).toBeNull();
});

test('facts are redacted, synced, exported, not paid for twice, and gone everywhere with the turn that they quote', async () => {
  const [a, b] = createMachines(2);
  await shop(a);
  const { model, requests } = modelIn(a, {
    checkout: [{ ...COUPON, asks: ['Is the password=Vx7kQ2pLm9Zr?'] }],
    queue: [QUEUE],
  });
  await a.run('learn', { model, allProjects: true, yes: true });
  await a.run('keepFact', { id: (await factsOf(a))[1].id, text: 'The ocelot wording.' });
  await syncAll(a, b);
  expect(a.storeBytes()).not.toContain('Vx7kQ2pLm9Zr');
  expect(await factsOf(b)).toEqual(await factsOf(a));
  await b.run('learn', { model, allProjects: true, yes: true });
  expect(requests()).toHaveLength(2);

  const [file, restored] = [join(a.root, 'all.jsonl'), createWorld()];
  await a.run('export', { file });
  await restored.run('import', { file, embed: false });
  expect(await factsOf(restored)).toEqual(await factsOf(a));

  expect(await b.run('forget', { query: '"so they disagree"', yes: true })).toMatchObject({
    recordsInWords: '1 fact and 1 fact verdict',
  });
  await syncAll(b, a);
  await a.run('import', { file, embed: false });
  expect(a.storeBytes() + b.storeBytes() + textIn(a.folder)).not.toMatch(/ocelot|compared a local date|break at night/);
  expect((await factsOf(a)).map(({ text }) => text)).toEqual([QUEUE.text]);
  expect(await memoryOf(a)).toEqual(await memoryOf(b));
});

test("a session's own export carries its facts", async () => {
  const world = await shop();
  await save(world, 'checkout', COUPON);
  await save(world, 'queue', QUEUE);
  const file = join(world.root, 'one.jsonl');
  await world.run('export', { file, session: 'queue' });
  const other = createWorld();
  await other.run('import', { file, embed: false });
  expect((await factsOf(other)).map(({ text }) => text)).toEqual([QUEUE.text]);
  expect(readFileSync(file, 'utf8')).not.toContain('coupon');
});

test('a lost index or a damaged copy costs no fact, and with both copies damaged passages still answer', async () => {
  const world = await shop();
  await save(world, 'queue', QUEUE);
  const path = (name: string) => join(world.store, name);
  rmSync(path('facts-index.sqlite'));
  writeFileSync(path('facts.sqlite'), 'rubbish');
  expect(await factsOf(world)).toHaveLength(1);
  expect((await world.run('ingest')).problems).toMatchObject([
    { message: expect.stringContaining('restored from the other') },
  ]);
  await expectClean(world);

  for (const name of ['facts.sqlite', 'facts-copy.sqlite']) writeFileSync(path(name), 'rubbish');
  expect((await world.run('search', { query: 'Postgres queue' })).text).toContain('SKIP LOCKED');
  expect((await world.run('check')).problems.at(0)?.message).toContain('go on without the facts');
});

test('a kill at any point of a forget leaves no word of a fact once the next ingest has run', async () => {
  const forgetKilledAt = async (moment: number) => {
    const world = await shop();
    await save(world, 'checkout', COUPON);
    await save(world, 'queue', QUEUE);
    return { world, ...(await start(world, ['forget', '--session', 'checkout', '--yes'], moment).ended) };
  };
  const changes = Number(/changes: (\d+)/.exec((await forgetKilledAt(0)).stderr)?.[1]);
  for (let moment = 3; moment < changes; moment += 6) {
    const { world } = await forgetKilledAt(moment);
    await world.run('ingest', { embed: false });
    const isStored = (await world.run('sessions')).total === 2;
    expect(isStored || !/isCouponValid/.test(world.storeBytes()), `after change ${moment}`).toBe(true);
    expect((await factsOf(world))[0].text).toBe(QUEUE.text);
  }
});
