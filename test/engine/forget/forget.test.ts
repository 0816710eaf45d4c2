import { copyFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

const filler = (word: string) => `The ${word} step went as planned and needs no more work. `.repeat(7);
const FORK = '22222222-2222-4222-8222-222222222222';

async function remembered() {
  const world = createWorld();
  const secret = world
    .transcript('secret', { cwd: '/projects/zanzibar', at: '2026-05-01T09:00:00Z' })
    .add({ user: 'Plan the launch' }, { record: { type: 'ai-title', aiTitle: 'Launch of Quokkaberry' } })
    .add({ agent: `${filler('first')}\n\nThe codename is quokkaberry. ${filler('naming')}\n\n${filler('last')}` });
  world.transcript('checkout').add(...FLAKY_CHECKOUT);
  await world.run('ingest');
  expect(world.storeBytes()).toMatch(/quokkaberr/);
  return { world, secret };
}

test.each([
  ['session', { session: 'secret' }],
  ['project', { project: 'zanzibar' }],
  ['date range', { since: '2026-05-01', until: '2026-05-01' }],
  ['words', { query: 'Quokkaberry codenames' }],
  ['chunk', undefined],
])('forgetting by %s previews, then clears every byte for good', async (_name, given) => {
  const { world, secret } = await remembered();
  const { items } = await world.run('search', { query: 'quokkaberry' });
  const selector = given ?? { chunk: items.find(({ text }) => text.includes('quokkaberry'))!.id };
  const preview = await world.run('forget', selector);
  expect(preview.deleted).toBe(false);
  expect(preview.preview.map(({ text }) => text).join()).toContain('quokkaberry');
  expect(world.storeBytes()).toMatch(/quokkaberr/);

  expect(await world.run('forget', { ...selector, yes: true })).toMatchObject({
    chunks: preview.chunks,
    deleted: true,
  });
  expect(world.storeBytes()).not.toMatch(/quokkaberr/i);
  expect((await world.run('search', { query: 'quokkaberry' })).text).not.toMatch(/quokkaberry/i);

  // Read again from the start, under its own name and as a fork.
  utimesSync(secret.path, 1, 1);
  copyFileSync(secret.path, join(world.home, 'copy.jsonl'));
  await world.run('ingest');
  expect(world.storeBytes()).not.toMatch(/quokkaberr/i);
  expect((await world.run('show', { id: 'checkout' })).text).toContain('compares both dates in UTC');
  expect((await world.run('check')).problems).toEqual([]);
});

test('forgetting a chunk keeps the rest of its turn, and later turns are remembered', async () => {
  const { world, secret } = await remembered();
  await world.run('forget', { query: 'quokkaberry', yes: true });
  secret.add(...QUEUE_CHOICE);
  await world.run('ingest');
  expect((await world.run('show', { id: 'secret' })).text).toMatch(
    /first step[^]*\[forgotten\][^]*last step[^]*SKIP LOCKED/,
  );
});

test('a fork does not bring back the history that it copied', async () => {
  const { world, secret } = await remembered();
  await world.run('forget', { session: 'secret', yes: true });
  const fork = world.transcript(FORK, { cwd: '/projects/zanzibar' });
  copyFileSync(secret.path, fork.path);
  fork.add(...QUEUE_CHOICE);
  await world.run('ingest');
  const { text } = await world.run('show', { id: FORK });
  expect(text).toContain('SKIP LOCKED');
  expect(text).not.toContain('codename');
});

test('a forgotten project leaves not even its name', async () => {
  const { world } = await remembered();
  await world.run('forget', { project: 'zanzibar', yes: true });
  await world.run('ingest');
  expect(world.storeBytes()).not.toContain('zanzibar');
});

test('a value inside a longer word, or in the path of a file that was only read, goes too', async () => {
  const world = createWorld();
  const read = { type: 'tool_use', id: 'r', name: 'Read', input: { file_path: '/projects/shop/x91kqz.txt' } };
  world
    .transcript('one')
    .add({ user: 'the id is abcx91kqzdef' }, ...QUEUE_CHOICE)
    .add({ record: { type: 'assistant', message: { id: 'm', role: 'assistant', content: [read] } } });
  await world.run('ingest', { embed: false });
  await world.run('forget', { query: 'x91kqz', yes: true });
  expect(world.storeBytes()).not.toContain('x91kqz');
  expect(world.storeBytes()).toContain('SKIP LOCKED');
});

test('a question forgets what answers it, and nothing when nothing does', async () => {
  const { world } = await remembered();
  const { preview } = await world.run('forget', { query: 'Why does the coupon expiry break close to midnight?' });
  expect(preview.map(({ text }) => text).join()).toContain('local date with a UTC date');
  expect(new Set(preview.map(({ sessionId }) => sessionId))).toEqual(new Set(['checkout']));
  expect((await world.run('forget', { query: 'recipe for plum dumplings' })).chunks).toBe(0);
});

test('it needs a selector', () => {
  expect(createWorld().cli(['forget', '--yes', '--all-projects', '--json'])).toMatchObject({
    status: 2,
    replies: [{ error: { message: expect.stringMatching(/Say what to forget/) } }],
  });
});
