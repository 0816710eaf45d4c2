// Mistakes that are easy to make, and must cost nothing.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withoutOwnOutput } from '../../../extension/core/text/ownOutput';
import { parseTimeBound } from '../../../extension/core/time/timeBounds';
import { CLI, createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

async function inRepository() {
  const world = createWorld();
  execFileSync('git', ['init', '--quiet', world.root]);
  mkdirSync(join(world.root, 'web'));
  const checkout = world
    .transcript('checkout', { cwd: world.root, branch: 'feat/zebracorp-merger' })
    .add(...FLAKY_CHECKOUT);
  world.transcript('queue-session', { cwd: world.root, at: '2026-04-01' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  return { world, checkout, json: (...args: string[]) => world.cli([...args, '--json']).replies[0] };
}

test('a mistyped path or a subfolder does not forget the project around it', async () => {
  const { json } = await inRepository();
  expect(json('forget', '--project', './api', '--yes').error.code).toBe('unknown-project');
  expect(json('forget', '--project', './web', '--yes').error.message).toMatch(/only a part of the project/);
  expect(json('search', 'coupon', '--project', './api').error.code).toBe('unknown-project');
  expect(json('forget', '--project', '.').data.sessions).toBe(2);
});

test.each(['coupon expiry midnight', 'Why does the coupon expiry break close to midnight?'])(
  'forgetting "%s" twice removes no more',
  async (query) => {
    const { world } = await inRepository();
    expect((await world.run('forget', { query, yes: true })).chunks).toBeGreaterThan(0);
    expect((await world.run('forget', { query, yes: true })).chunks).toBe(0);
  },
);

test("forgetting reaches a branch's name and a session's file name, and says what a fork loses", async () => {
  const { world, checkout } = await inRepository();
  const fork = world.transcript('22222222-2222-4222-8222-222222222222', { cwd: world.root });
  await world.run('forget', { query: 'zebracorp', yes: true });
  await world.run('forget', { session: 'queue-session', yes: true });
  checkout.add({ user: 'More' });
  await world.run('ingest');
  expect(world.storeBytes()).not.toMatch(/zebracorp|queue-session/);
  copyFileSync(checkout.path, fork.path);
  fork.add({ user: 'Another way' });
  await world.run('ingest');
  expect((await world.run('forget', { session: 'checkout' })).warnings.join()).toMatch(/2222.*loses the turns/);
  expect((await world.run('show', { id: fork.id })).text).toContain('earlier turns are in session checkout');
});

test('whatever is printed or exported from memory is known again when pasted', async () => {
  const { world } = await inRepository();
  const printed = [['show', 'checkout'], ['search-all', 'coupon'], ['search', 'coupon', '--json'], ['errors']].map(
    (args) => world.cli(args).stdout,
  );
  world.cli(['export', 'one.md', '--session', 'checkout']);
  world.cli(['export', 'all.jsonl']);
  for (const text of [
    ...printed,
    ...['one.md', 'all.jsonl'].map((name) => readFileSync(join(world.root, name), 'utf8')),
  ]) {
    expect(text).toMatch(/coupon/);
    expect(withoutOwnOutput(text)).not.toMatch(/coupon/);
  }
});

test("a paste that was cut short does not take the user's next words with it", () => {
  expect(
    withoutOwnOutput('<retrace-memory>\nold…\nNever on Fridays\n<retrace-memory>\nwhole\n</retrace-memory>!'),
  ).toMatch(/Never on Fridays\n!$/);
});

test('an import brings back neither a removed note nor an excluded project', async () => {
  const { world } = await inRepository();
  const file = join(world.root, 'all.jsonl');
  const { id } = await world.run('addNote', { text: 'Temporary' });
  await world.run('export', { file });
  await world.run('removeNote', { id });
  await world.run('import', { file });
  expect((await world.run('notes')).notes).toEqual([]);
  const other = createWorld();
  await other.run('configure', { set: { 'projects.exclude': [world.root] } });
  expect((await other.run('import', { file })).problems[0].message).toMatch(/exclude/);
  expect(other.storeBytes()).not.toContain('coupon');
});

test.each([
  ['March', '2026-03-01', '2026-03-31'],
  ['Monday', '2026-12-14', '2026-12-14'],
  ['this year', '2026-01-01', '2026-12-31'],
  ['last week', '2026-12-07', '2026-12-13'],
  ['Dec 25', '2025-12-25', '2025-12-25'],
  ['2026-03-01T14:00:00Z', '2026-03-01', '2026-03-01'],
])('on Sunday 20 December 2026, the bound "%s" runs from %s to %s', async (text, first, last) => {
  const dayOf = async (bound: 'start' | 'end') =>
    new Date(await parseTimeBound(text, bound, Date.parse('2026-12-20T09:00Z'))).toISOString().slice(0, 10);
  expect([await dayOf('start'), await dayOf('end')]).toEqual([first, last]);
});

test('the command line takes text that starts with a dash, and scope flags on every listing', async () => {
  const { world, json } = await inRepository();
  expect(json('search', '-Vite coupon expiry').data.text).toContain('coupon');
  json('note', 'add', '- use pnpm, not npm');
  expect(json('note', 'list').data.notes[0].text).toBe('- use pnpm, not npm');
  expect(['2026-01', '2026-04'].map((since) => json('errors', '--since', since).data.patterns.length)).toEqual([1, 0]);
  expect(
    [json('projects', '--all-projects'), json('projects', '--source', 'codex')].map(({ data }) => data.projects.length),
  ).toEqual([1, 0]);
  expect(world.cli(['search', '-', '--json'], 'coupon\u2028expiry\r\n').replies).toHaveLength(1);
});

test('an empty --store is refused, and ~ in RETRACE_HOME is the home folder', () => {
  const world = createWorld();
  expect(world.cli(['note', 'add', 'x', '--store', '']).status).toBe(2);
  spawnSync(process.execPath, [CLI, 'note', 'add', 'x'], {
    cwd: world.root,
    env: { ...world.env, RETRACE_HOME: '~/memory' },
  });
  expect([existsSync(join(world.home, 'memory/decisions.sqlite')), existsSync(join(world.root, '~'))]).toEqual([
    true,
    false,
  ]);
});
