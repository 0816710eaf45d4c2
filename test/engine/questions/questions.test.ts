import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, hasSharedData, QUEUE_CHOICE, SHARED } from '../../support/world';

async function ingested() {
  const world = createWorld();
  world.transcript('checkout').add(...FLAKY_CHECKOUT);
  world.transcript('queue', { at: '2026-04-01T10:00:00Z' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  return world;
}

test.each(['weighted', 'rrf'])('a paraphrase is found by meaning, fused by %s', async (fusion) => {
  const world = await ingested();
  await world.run('configure', { set: { 'ranking.fusion': fusion } });
  const { items, semantic } = await world.run('search', { query: 'which database holds outgoing email jobs' });
  expect([semantic, items[0].sessionId, items[0].why.keywordRank]).toEqual([true, 'queue', undefined]);
});

test('quality tells an answer from no answer', async () => {
  const world = await ingested();
  expect((await world.run('search', { query: 'why does the checkout test fail at midnight' })).quality.level).toBe(
    'high',
  );
  const unknown = await world.run('recall', { query: 'how do we test the payroll tax tables for Norway' });
  expect(unknown.quality.level).toBe('low');
  expect(unknown.warnings.join()).toMatch(/probably does not hold/);
  expect(unknown.chain).toEqual([]);
});

test('predict has half the default budget', async () => {
  expect((await (await ingested()).run('predict', { query: 'coupon' })).budget).toBe(2000);
});

test('reconstruct gives a session, a period, or the latest session', async () => {
  const world = await ingested();
  const sessionsOf = async (input: object) => [
    ...new Set((await world.run('reconstruct', input)).items.map(({ sessionId }) => sessionId)),
  ];
  expect(await sessionsOf({})).toEqual(['queue']);
  expect(await sessionsOf({ since: '2026-01' })).toEqual(['checkout', 'queue']);
  const { items } = await world.run('reconstruct', { session: 'checkout', budget: 60 });
  expect(items.map(({ text }) => text.slice(0, 12))).toEqual(['The checkout', 'Fixed: isCou']);
});

test('history finds the sessions that touched a file, and not its namesake', async () => {
  const world = await ingested();
  const worktree = '/projects/shop/.claude/worktrees/x';
  world
    .transcript('again', { cwd: worktree, at: '2026-05-01' })
    .add({ edit: `${worktree}/src/coupon.ts`, from: 'a', to: 'b' });
  world.transcript('namesake').add({ edit: '/projects/shop/old/src/coupon.ts', from: 'a', to: 'b' });
  await world.run('ingest', { embed: false });
  const idsOf = async (file: string) => (await world.run('history', { file })).sessions.map(({ id }) => id);
  expect(await idsOf('/projects/shop/src/coupon.ts')).toEqual(['again', 'checkout']);
  expect((await idsOf('coupon.ts')).sort()).toEqual(['again', 'checkout', 'namesake']);
  expect(await idsOf('pon.ts')).toEqual([]);
});

test('topics are found, labelled, joined by new chunks, and gone when forgotten', async () => {
  const world = createWorld();
  const aspects = [
    'at start-up',
    'under load',
    'on Fridays',
    'after a restart',
    'in staging',
    'for new users',
    'on old phones',
  ];
  const invoice = (aspect: string) => ({
    agent: `The invoice totals are rounded wrongly ${aspect}, because tax is added to each invoice line in floating point.`,
  });
  const video = (aspect: string) => ({
    agent: `The video player stutters ${aspect}, since its decoder drops frames whenever the video buffer runs empty.`,
  });
  const transcript = world.transcript('one').add(...aspects.map(invoice), ...aspects.map(video));
  await world.run('ingest');
  const sizes = async () =>
    Object.fromEntries(
      (await world.run('topics')).topics.map(({ label, chunks }) => [
        /video|player|stutters|decoder/.test(label)
          ? 'video'
          : /invoice|totals|rounded/.test(label)
            ? 'invoice'
            : label,
        chunks,
      ]),
    );
  expect(await sizes()).toEqual({ invoice: 7, video: 7 });
  transcript.add(video('on trains'));
  await world.run('ingest');
  expect(await sizes()).toEqual({ invoice: 7, video: 8 });
  await world.run('forget', { query: 'video', yes: true });
  expect(await sizes()).toEqual({});
});

test.skipIf(!hasSharedData)('recall on the public samples holds, by keywords alone', () => {
  const world = createWorld();
  // Embedding them takes two minutes, which `npm run bench:recall` spends.
  world.cli(['ingest', join(SHARED, 'data/coding/home'), '--no-embed']);
  const questions = join(SHARED, 'data/coding/questions.jsonl');
  const asked = readFileSync(questions, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const { replies } = world.cli(
    ['search', '-', '--all-projects', '--budget', '2000', '--json'],
    asked.map(({ question }) => `${question}\n`).join(''),
  );
  const squeeze = (text: string) => text.replace(/\s+/g, ' ');
  const found = asked.map(
    ({ evidence }, at) =>
      evidence.filter((quote) => squeeze(replies[at].data.text).includes(squeeze(quote))).length / evidence.length,
  );
  expect(found.reduce((sum, share) => sum + share) / found.length).toBeGreaterThan(0.72);
});

test('--also takes whole wordings, up to four', async () => {
  const world = await ingested();
  const search = (...also: string[]) =>
    world.cli(['search', 'zebra', '--all-projects', '--json', ...also.map((text) => `--also=${text}`)]).replies[0];
  expect(search('Redis, Postgres, a, b, c', 'mailer queue').data.items[0].sessionId).toBe('queue');
  expect(search('a', 'b', 'c', 'd', 'e').error).toMatchObject({
    code: 'invalid-input',
    message: expect.stringContaining('at most 4'),
  });
});

test("show opens the id in a header, whatever the form of the session's own", async () => {
  const world = await ingested();
  const [, shortId] = /^## \S+ (\w{8})/m.exec((await world.run('search', { query: 'SKIP LOCKED' })).text)!;
  expect((await world.run('show', { id: shortId })).sessionId).toBe('queue');
});

test('a reversal is found by the words of the statement that it reverses', async () => {
  const world = await ingested();
  const reversal = 'We removed SKIP LOCKED and Postgres there, and run a second server with Redis instead.';
  world.transcript('later', { at: '2026-05-01T10:00:00Z' }).add({ user: 'Jobs pile up' }, { agent: reversal });
  await world.run('ingest');
  const { items } = await world.run('recall', { query: 'what does the mailer use for its queue?' });
  expect(items.find(({ text }) => text.startsWith('We chose'))?.laterId).toBe(
    items.find(({ text }) => text === reversal)!.id,
  );
});
