import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

function ingested() {
  const world = createWorld();
  world.transcript('checkout').add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer', at: '2026-04-01' }).add(...QUEUE_CHOICE);
  expect(world.cli(['ingest', '--json']).replies).toMatchObject([{ ok: true, data: { sessions: 2, problems: [] } }]);
  return world;
}

test('recall tells the story in order, within the budget', () => {
  const { status, replies } = ingested().cli([
    'recall',
    'why was the checkout test flaky?',
    '--project',
    'shop',
    '--json',
  ]);
  const { text, tokens, budget, semantic, items } = replies[0].data;
  expect([status, budget, semantic]).toEqual([0, 4000, true]);
  expect(text).toMatch(/\[1\/\d\] User: The checkout test fails[^]*compares both dates in UTC/);
  expect(tokens).toBeLessThan(300);
  expect(items[0]).toMatchObject({ sessionId: 'checkout', project: '/projects/shop', source: 'claude-code' });
});

test('questions from standard input get a line each, a failed one too', () => {
  const { status, replies } = ingested().cli(['search', '-', '--all-projects', '--json'], 'coupon\n \npostgres\n');
  expect(replies.map((reply) => reply.data?.items[0].sessionId ?? reply.error.code)).toEqual([
    'checkout',
    'empty-query',
    'queue',
  ]);
  expect(status).toBe(1);
});

test('scope flags narrow a listing', () => {
  const world = ingested();
  const ids = (...flags: string[]) =>
    world.cli(['sessions', '--json', ...flags]).replies[0].data.sessions.map(({ id }) => id);
  expect(ids('--all-projects')).toEqual(['queue', 'checkout']);
  expect(ids('--project', '/projects/shop/src')).toEqual(['checkout']);
  expect(ids('--all-projects', '--until', '2026-03-02')).toEqual(['checkout']);
  expect(ids('--all-projects', '--since', '2026-03-03')).toEqual(['queue']);
  expect(ids('--all-projects', '--source', 'copilot-chat')).toEqual([]);
});

test('each dead end says what to do', () => {
  const empty = createWorld().cli(['recall', 'anything']);
  expect([empty.status, empty.stdout]).toEqual([0, '']);
  expect(empty.stderr).toMatch(/Nothing is in memory yet. Run "retrace ingest"/);

  const world = ingested();
  expect(world.cli(['search', 'coupon']).stderr).toMatch(/--all-projects.*Known: mailer, shop/);
  expect(world.cli(['search', ' '])).toMatchObject({ status: 2, stderr: expect.stringMatching(/question is empty/) });
  expect(world.cli(['search', 'coupon', '--project', 'api', '--json'])).toMatchObject({
    status: 1,
    replies: [{ ok: false, error: { code: 'unknown-project', message: 'No project named api. Known: mailer, shop.' } }],
  });
  const search = (budget: string) =>
    world.cli(['search', 'coupon', '--project', 'shop', '--budget', budget, '--json']).replies[0].data;
  const tooSmall = search('5');
  expect(tooSmall).toMatchObject({ text: '', tokens: 0, items: [] });
  expect(search(/Raise the budget to (\d+)/.exec(tooSmall.warnings[0])![1]).items).not.toEqual([]);
});

test.each([
  [['serach', 'x'], /unknown command.*search/s],
  [['search'], /missing required argument/],
  [['search', 'x', '--budget', 'lots'], /takes a number/],
  [['search', 'x', '--since', '01/02/2026'], /Write it as 2026-03-01/],
  [['search', 'x', '--source', 'clod'], /Known: claude-code/],
  [['search', 'x'.repeat(20_001)], /up to 20000 characters/],
])('wrong usage exits with 2, in the envelope (%#)', (args, message) => {
  expect(createWorld().cli([...args, '--json'])).toMatchObject({
    status: 2,
    replies: [{ ok: false, error: { code: 'invalid-input', message: expect.stringMatching(message) } }],
  });
});
