import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

async function exported() {
  const world = createWorld();
  world.transcript('checkout').add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/old-shop' }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  await world.run('merge', { from: 'old-shop', into: 'shop' });
  await world.run('forget', { query: 'EXPIRED AssertionError', yes: true });
  const file = join(world.root, 'memory.jsonl');
  expect(await world.run('export', { file })).toMatchObject({ sessions: 2 });
  return { world, file, lines: readFileSync(file, 'utf8').trimEnd().split('\n') };
}

test('an export imports whole, and importing it again changes nothing', async () => {
  const { file, lines } = await exported();
  expect(statSync(file).mode & 0o077).toBe(0);
  const other = createWorld();
  expect(await other.run('import', { file })).toMatchObject({
    sessions: 2,
    changedSessions: 2,
    problems: [],
    summary: 'Took 2 sessions, 7 turns and 1 merge.',
  });
  expect(await other.run('import', { file })).toMatchObject({
    changedSessions: 0,
    summary: 'Took nothing new. Skipped 2 sessions, 7 turns and 1 merge (already here).',
  });
  const again = join(other.root, 'again.jsonl');
  await other.run('export', { file: again });
  const content = (all: string[]) =>
    all
      .slice(1)
      .map((line) => line.replace(',"isAdopted":true', ''))
      .sort();
  expect(content(readFileSync(again, 'utf8').trimEnd().split('\n'))).toEqual(content(lines));
  expect((await other.run('projects')).projects).toMatchObject([{ name: 'shop', sessions: 2 }]);

  other.transcript('checkout').add(...FLAKY_CHECKOUT);
  await other.run('ingest');
  expect(other.storeBytes()).not.toContain('AssertionError');
});

test('importing into a store in use adds to it, and brings back nothing that it forgot', async () => {
  const { file } = await exported();
  const other = createWorld();
  other.transcript('checkout').add(...FLAKY_CHECKOUT, { user: 'Now ship it' });
  await other.run('ingest', { embed: false });
  await other.run('forget', { query: 'isCouponValid', yes: true });
  await other.run('import', { file, embed: false });
  expect((await other.run('sessions')).total).toBe(2);
  const { text } = await other.run('show', { id: 'checkout' });
  expect(text).toMatch(/AssertionError[^]*Now ship it/);
  expect(text).not.toContain('isCouponValid');
});

test('a broken or cut-off export gives up what it has, and names what it lacks', async () => {
  const { file, lines } = await exported();
  lines[2] = lines[2].replace(/"kind":"\w+"/, '"kind":"sonnet"');
  writeFileSync(file, `\ufeff${lines.slice(0, -1).join('\r\n')}`);
  const { sessions, problems } = await createWorld().run('import', { file, embed: false });
  expect(sessions).toBe(2);
  expect(problems.map(({ message }) => message).join()).toMatch(/Line 3 was skipped: turn.kind.*ends early/);
});

test.each([
  ['{"type":"user"}\n', 'file-error'],
  ['', 'file-error'],
  ['{"type":"retrace-export","version":99}\n', 'newer-format'],
])('a file holding %j is refused', async (text, code) => {
  const world = createWorld();
  const file = join(world.root, 'in.jsonl');
  writeFileSync(file, text);
  expect(await world.attempt('import', { file })).toMatchObject({ error: { code } });
});

test('a session exports as Markdown, and never over a file that is not an export', async () => {
  const { world } = await exported();
  const file = join(world.root, 'notes.md');
  writeFileSync(file, 'My own notes');
  expect(await world.attempt('export', { file, session: 'queue' })).toMatchObject({ error: { code: 'file-error' } });
  await world.run('export', { file, session: 'queue', force: true });
  await world.run('export', { file, session: 'queue' });
  expect(readFileSync(file, 'utf8')).toMatch(/^# Should the mailer[^]*## Agent[^]*SKIP LOCKED/);
});

test('a merge can be undone', async () => {
  const { world } = await exported();
  await world.run('unmerge', { from: 'old-shop' });
  expect((await world.run('projects')).projects).toHaveLength(2);
});
