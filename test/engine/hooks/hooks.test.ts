import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { expect, test } from 'vitest';
import { ToolRunner } from '../../../extension/engine/tools/toolRunner';
import { readActivity, recordActivity } from '../../../extension/store/activityLog';
import { layoutOf } from '../../../extension/store/layout';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

const SHOP = '/projects/shop';
const QUESTION = { moment: 'prompt', text: 'Why did the checkout test fail around midnight?' };
const FAILURE = {
  moment: 'command',
  text: 'npm test',
  output: 'AssertionError: expected coupon to be valid, got EXPIRED',
  exitCode: 1,
};
const anHourAgo = () => Date.now() - 3_600_000;

async function shop() {
  const world = createWorld();
  world.transcript('checkout', { at: anHourAgo() }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  const told = async (event: object, sessionId = 'new', cwd = SHOP) =>
    (await world.run('hook', { source: 'claude-code', sessionId, cwd, ...event } as any)).text;
  return { world, told };
}

test('a new session gets the notes and where its branch stands, within 500 tokens and once', async () => {
  const { world, told } = await shop();
  for (let at = 0; at < 40; at++)
    await world.run('addNote', { project: SHOP, text: `Rule ${at}: keep the prices in whole cents.` });
  const text = await told({ moment: 'start' });
  expect(text).toMatch(
    /^<retrace-memory>\n[^]*- \d{4}-\d\d-\d\d: Rule 39[^]*- Goal: The checkout test[^]*- Done: Fixed: isCouponValid[^]*<\/retrace-memory>$/,
  );
  expect(countTokens(text)).toBeLessThanOrEqual(500);
  expect(await told({ moment: 'resume' })).not.toMatch(/Rule 39|Goal/);
  expect(await told({ moment: 'start' }, 'other', '/projects/mailer')).toBe('');
});

test('a question gets its answer once in a session, and nothing else gets any', async () => {
  const { told } = await shop();
  const text = await told(QUESTION);
  expect(text).toMatch(/## \d{4}-\d\d-\d\d \w{8}\n[^]*local date with a UTC date/);
  expect(await told(QUESTION)).toBe('');
  expect(await told(QUESTION, 'second')).toBe(text);
  expect(await told(QUESTION, 'checkout'), 'it is still in that context').toBe('');
  expect(await told(QUESTION, 'third', '/projects/mailer')).toBe('');
  const unasked = [
    'yes',
    'Please add a coupon field to the checkout page',
    'Why did we choose Mercurial for the docs?',
    `<task-notification>${QUESTION.text}</task-notification>`,
  ];
  for (const prompt of unasked) expect(await told({ moment: 'prompt', text: prompt }, 'fourth'), prompt).toBe('');
});

test('what a tool has given is not pushed', async () => {
  const { world, told } = await shop();
  await new ToolRunner(world.engine).call({
    tool: 'recall',
    input: { query: QUESTION.text },
    cwd: SHOP,
    asker: { source: 'codex', sessionId: 'new' },
  });
  expect(await told(QUESTION)).toBe('');
  expect((await world.run('activity', {})).entries).toMatchObject([{ agent: 'Codex CLI', why: 'It called recall' }]);
});

test('a failure gets what solved that very error, unless that was rejected', async () => {
  const { world, told } = await shop();
  expect(await told({ ...FAILURE, output: 'AssertionError: expected basket to be empty' })).toBe('');
  expect(await told({ ...FAILURE, text: 'cat test.log', exitCode: undefined })).toBe('');
  const text = await told(FAILURE);
  expect(text).toContain('`today.getDate()` → `today.getUTCDate()`');
  expect(countTokens(text)).toBeLessThanOrEqual(200);
  expect(await told(FAILURE)).toBe('');
  await world.run('rejectError', { id: (await world.run('errors', {})).patterns[0].id });
  expect(await told(FAILURE, 'second')).toBe('');
});

test('after a compaction the session is told how it stood, also where the agent has no event for that', async () => {
  const { world, told } = await shop();
  const live = world.transcript('live', { at: anHourAgo() }).add(...QUEUE_CHOICE, ...FLAKY_CHECKOUT.slice(0, 4));
  const text = await told({ moment: 'compaction', transcript: live.path }, 'live');
  expect(text).toMatch(
    /Goal \(under way\): The checkout test[^]*Open error: AssertionError[^]*src\/coupon\.ts[^]*Decided: We chose Postgres/,
  );

  world
    .transcript('silent', { at: anHourAgo() })
    .add(...FLAKY_CHECKOUT, { record: { type: 'system', subtype: 'compact_boundary' } });
  await world.run('ingest', { embed: false });
  const goOn = { moment: 'prompt', text: 'go on', tellsOfCompaction: false };
  expect(await told(goOn, 'silent')).toContain('before it was compacted');
  expect(await told(goOn, 'silent')).toBe('');

  const { path } = world
    .transcript('resumed', { at: anHourAgo() })
    .add(...FLAKY_CHECKOUT, { record: { type: 'system', subtype: 'compact_boundary' } });
  expect(await told({ ...goOn, moment: 'compaction', transcript: path }, 'resumed')).toBe('');
  expect(await told({ ...goOn, moment: 'resume' }, 'resumed')).toContain('before it was compacted');
});

test('a pasted question is answered as a typed one is', async () => {
  const { told } = await shop();
  const text = `\n<pasted_content id="a1">\n${QUESTION.text}\n</pasted_content id="a1">\n`;
  const typed = await told(QUESTION, 'typed');
  expect(typed).toContain('UTC');
  expect(await told({ ...QUESTION, text }, 'pasted')).toBe(typed);
});

test('a fuller session gets less, and a full one nothing', async () => {
  const { world, told } = await shop();
  for (let at = 0; at < 40; at++)
    await world.run('addNote', { project: SHOP, text: `Rule ${at}: keep the prices in whole cents.` });
  const sizes = [];
  for (const promptTokens of [1000, 130_000, 168_000]) {
    world.transcript(`s${promptTokens}`).add({ user: 'Hello' }, { agent: 'Hello.', promptTokens });
    sizes.push(countTokens(await told({ moment: 'resume', window: 200_000 }, `s${promptTokens}`)));
  }
  expect(sizes.map((tokens) => Math.ceil(tokens / 50) * 50)).toEqual([500, 250, 0]);
});

test.each([
  { incognito: true },
  { 'projects.exclude': ['shop'] },
  { 'hooks.start': false, 'hooks.prompt': false, 'hooks.failure': false },
])('nothing is given with %j', async (set) => {
  const { world, told } = await shop();
  await world.run('configure', { set });
  for (const event of [{ moment: 'start' }, QUESTION, FAILURE]) expect(await told(event)).toBe('');
});

test('a start that came too late is made up for at the next prompt', async () => {
  const { told } = await shop();
  expect(await told({ moment: 'start', deadlineMs: 1 })).toBe('');
  expect(await told({ moment: 'prompt', text: 'go on' })).toContain('Where the last session left off');
  expect(await told({ moment: 'prompt', text: 'go on' })).toBe('');
});

test('so is one whose answer was ready, but never reached the agent', async () => {
  const { world, told } = await shop();
  await world.run('addNote', { project: SHOP, text: 'Release on Thursdays' });
  const deadlineMs = Date.now() + 3_600_000;
  const miss = (occasion: 'start' | 'prompt', itsDeadlineMs: number) =>
    recordActivity(layoutOf(world.store), {
      ...{ atMs: Date.now(), source: 'claude-code', sessionId: 'new', occasion, tokens: 0, given: [] },
      ...{ isMissed: true, deadlineMs: itsDeadlineMs },
    });
  const opening = await told({ moment: 'start', deadlineMs });
  expect(opening).toContain('Release on Thursdays');
  miss('prompt', deadlineMs + 1);
  expect(await told({ moment: 'start' }), 'another hook was missed').toBe('');
  miss('start', deadlineMs);
  expect(await told({ moment: 'prompt', text: 'go on' })).toContain('Release on Thursdays');
});

test('the activity lists what was given, "not useful" stops it, and forgetting reaches it', async () => {
  const { world, told } = await shop();
  const text = await told(FAILURE);
  const [entry] = (await world.run('activity', { project: 'shop' })).entries;
  expect(entry).toMatchObject({ agent: 'Claude Code', why: 'A command failed', tokens: countTokens(text) });
  expect((await world.run('activity', { project: 'mailer' })).entries).toEqual([]);
  await world.run('mute', { id: entry.given[0].id });
  expect(await told(FAILURE, 'second')).toBe('');
  await world.run('mute', { id: entry.given[0].id, undo: true });
  expect(await told(FAILURE, 'second')).toBe(text);
  await world.run('forget', { session: 'checkout', yes: true });
  expect(readFileSync(join(world.store, 'activity.jsonl'), 'utf8')).toBe('');
});

test('the activity is bounded, and keeps the latest', () => {
  const layout = layoutOf(createWorld().root);
  const given = [{ kind: 'note', id: 'x'.repeat(2000) } as const];
  for (let atMs = 0; atMs < 700; atMs++)
    recordActivity(layout, { atMs, source: 'codex', occasion: 'start', tokens: 1, given });
  expect([statSync(layout.activity).size < 600_000, readActivity(layout).at(-1)?.atMs]).toEqual([true, 699]);
});

test('what a hook gave never becomes memory', async () => {
  const { world, told } = await shop();
  const text = await told(QUESTION);
  world
    .transcript('new')
    .add(
      { user: `${text}\nThanks` },
      { run: 'make', output: `done\n${text.replaceAll('<', '&lt;').replaceAll('>', '&gt;')}` },
    );
  await world.run('ingest', { embed: false });
  expect((await world.run('show', { id: 'new' })).text).not.toMatch(/UTC|Retrace quotes/);
});

test('a standing rule is only a suggestion until it is accepted, and goes when its words are forgotten', async () => {
  const { world, told } = await shop();
  world
    .transcript('first')
    .add(
      { user: 'Ok, ask me before running the e2e tests. They cost money.' },
      { user: 'Never commit the lock file.' },
    );
  world.transcript('second', { at: '2026-03-09' }).add({ user: 'Always ask before running e2e tests' });
  const start = (sessionId: string) => told({ moment: 'start' }, sessionId);
  expect(await start('a')).not.toContain('e2e');
  const { rules } = await world.run('rules', { project: 'shop' });
  expect(rules).toMatchObject([
    { text: 'Always ask before running e2e tests', quotations: [{ sessionId: 'second' }, { sessionId: 'first' }] },
    {},
  ]);
  await world.run('acceptRule', { id: rules[0].id });
  await world.run('dismissRule', { id: rules[1].id });
  expect((await world.run('rules', {})).rules).toEqual([]);
  expect(await start('b')).toMatch(/^(?![^]*lock file)[^]*Always ask before running e2e tests/);
  await world.run('forget', { session: 'second', yes: true });
  expect(await start('c')).not.toContain('e2e');
});
