import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { countTokens } from '../../support/corpus';
import { createWorld, FLAKY_CHECKOUT } from '../../support/world';

const project = '/projects/shop';
const LONG = 'word '.repeat(200);

async function noted() {
  const world = createWorld();
  const transcript = world.transcript('checkout').add(...FLAKY_CHECKOUT, { agent: 'All done.', promptTokens: 17_000 });
  await world.run('ingest');
  for (const priority of ['low', 'medium', 'critical', 'high', 'low', 'low', 'low'] as const) {
    await world.run('addNote', { project, priority, text: `${priority} ${LONG}`, file: 'src/pay.ts' });
  }
  return { world, transcript, brief: (input = {}) => world.run('brief', { project, ...input }) };
}

const noteLines = (text: string) => text.split('\n').filter((line) => /^- \[[A-Z]+\]/.test(line));

test('each zone gives what it should', async () => {
  const { brief } = await noted();
  const normal = await brief();
  expect(normal).toMatchObject({ zone: 'normal', usagePercent: 10, isEstimate: false, group: 'main' });
  expect(normal.text).toMatch(/# Notes \(3\/7\)\n- \[CRITICAL\] src\/pay.ts: critical word[^]*\+4 more/);
  expect(normal.text).toMatch(
    /Goal: The checkout test fails[^]*Files changed: src\/coupon.ts[^]*compares both dates in UTC/,
  );
  expect(normal.text).not.toMatch(/zone/);

  const summaryOf = (text: string) => noteLines(text)[0].split(': ')[1];
  const soft = await brief({ used: 102_000 });
  expect(soft.text).toMatch(/^<retrace-memory>\n\*\*Token zone: soft-warning, 60% used/);
  const conservative = await brief({ used: 127_500, limit: 7 });
  expect([normal, soft, conservative].map(({ text }) => summaryOf(text).length)).toEqual([399, 199, 99]);
  expect(summaryOf(soft.text)).toMatch(/ word…$/);
  expect(noteLines(conservative.text).map((line) => /\w+/.exec(line)![0])).toEqual(['CRITICAL', 'HIGH', 'MEDIUM']);
  expect(conservative.text).not.toMatch(/more|coupon/);

  const wrapUp = await brief({ used: 144_500 });
  expect(wrapUp.text).toMatch(
    /wrap-up, 85%.*Finish.*\nCurrent goal: The checkout test fails .{20,35}…\n<\/retrace-memory>$/,
  );
  expect((await brief({ used: 400_000 })).text).toMatch(
    /emergency, 235%.*checkpoint.*new session\.\n<\/retrace-memory>$/,
  );
});

test('it keeps to the budget, and to the context share when that is smaller', async () => {
  const { brief } = await noted();
  for (let budget = 0; budget < 700; budget += 13) {
    const { text, tokens } = await brief({ budget, query: 'coupon expiry', role: 'tech_lead' });
    expect(tokens).toBe(countTokens(text));
    expect(tokens).toBeLessThanOrEqual(budget);
  }
  const small = await brief({ window: 2000, used: 700, query: 'coupon expiry' });
  expect(small.shares.context).toBe(200);
  expect(small.tokens).toBeGreaterThan(100);
  expect(small.tokens).toBeLessThanOrEqual(200);
});

test('a session is not sent a note twice; a preview, a retry and another role are apart', async () => {
  const { brief } = await noted();
  const idsOf = async (input: object) => (await brief(input)).noteIds;
  const first = await idsOf({});
  expect(await idsOf({ session: 'new-chat', preview: true })).toEqual(first);
  expect(await idsOf({ session: 'new-chat', used: 127_500 })).toEqual(first);
  expect(await idsOf({ session: 'new-chat' })).toEqual(first);
  const second = await brief({ session: 'new-chat' });
  expect(second.text).toContain('Notes (3/4)');
  expect(second.noteIds.filter((id) => first.includes(id))).toEqual([]);
  for (const other of [
    { iteration: 1 },
    { role: 'qa_expert', limit: 3 },
    { group: 'next' },
    { handoff: true },
    { session: 'another' },
  ]) {
    expect(await idsOf({ session: 'new-chat', ...other })).toEqual(first);
  }
});

test("usage comes from the session's records, and an estimate says that it is one", async () => {
  const { world, transcript, brief } = await noted();
  const usage = {
    input_tokens: 1000,
    cache_creation_input_tokens: 9000,
    cache_read_input_tokens: 100_000,
    output_tokens: 500,
  };
  transcript.add({
    record: {
      type: 'assistant',
      message: { id: 'm', role: 'assistant', content: [{ type: 'text', text: 'More.' }], usage },
    },
  });
  await world.run('ingest', { embed: false });
  expect(await brief()).toMatchObject({ usedTokens: 110_500, zone: 'soft-warning', usagePercent: 65 });
  world.transcript('later', { at: '2026-04-01' }).add({ user: LONG }, { agent: LONG });
  await world.run('ingest', { embed: false });
  expect((await brief({ window: 800 })).text).toMatch(/soft-warning, 73% used \(estimated\)/);
});

test('an error solved often enough is passed on when it comes back, with the reasoning for a reviewer', async () => {
  const world = createWorld();
  for (const day of [1, 2, 3]) world.transcript(`s${day}`, { at: `2026-03-0${day}` }).add(...FLAKY_CHECKOUT);
  world.transcript('open', { at: '2026-03-09' }).add(...FLAKY_CHECKOUT.slice(0, 2));
  await world.run('ingest');
  expect((await world.run('brief', { project })).text).toMatch(/^(?![^]*Known errors)[^]*Open error: AssertionError/);
  const [{ id, confidence }] = world.cli(['errors', '--all-projects', '--json']).replies[0].data.patterns;
  expect(confidence).toBe(0.7);
  expect(world.cli(['errors', 'confirm', id, '--json']).replies[0].data.pattern.confidence).toBe(0.8);
  expect((await world.run('brief', { project })).text).toMatch(
    /# Known errors\n- AssertionError.*seen \d times.*\n {2}Solution: .*coupon/,
  );
  const handedOver = { project, session: 's3', query: 'review the work' };
  expect((await world.run('brief', { ...handedOver, role: 'tech_lead' })).text).toMatch(
    /# Prior reasoning\n- developer, completion: Fixed/,
  );
  expect((await world.run('brief', handedOver)).text).not.toContain('Prior reasoning');
});

test('it never fails its caller', async () => {
  const world = createWorld();
  expect((await world.run('brief', { role: 'poet' })).text).toContain('Memory holds nothing');
  expect((await world.run('brief', { role: 'poet' })).warnings[0]).toMatch(/No role named poet.*qa_expert/);
  expect((await world.run('brief', { project: 'api' })).warnings[0]).toMatch(/No project named api/);
  mkdirSync(world.store);
  writeFileSync(join(world.store, 'config.json'), '{');
  expect(await world.run('brief', {})).toMatchObject({
    zone: 'normal',
    text: expect.stringMatching(/Warning: memory could not be read/),
  });
});

test('a note is redacted, takes the git branch, and can be listed, changed and removed from the command line', () => {
  const world = createWorld();
  execFileSync('git', ['init', '--quiet', '--initial-branch=feature/pay', world.root]);
  const run = (...args: string[]) => world.cli(['note', ...args, '--json']).replies[0];
  const { id } = run('add', `Deploy with password=${'Tr0ub4dor'}x9`, '--priority', 'high', '--for', 'qa_expert').data;
  expect(run('list').data.notes).toMatchObject([
    { id, text: 'Deploy with password=[REDACTED]', group: 'feature/pay', roles: ['qa_expert'] },
  ]);
  expect(run('add', 'x', '--for', 'poet').error.message).toMatch(/No role named poet/);
  run('edit', id, 'Deploy on Mondays');
  expect(world.cli(['brief']).stdout).toContain('[HIGH] Deploy on Mondays');
  run('remove', id);
  expect(world.storeBytes()).not.toContain('Mondays');
  expect(run('remove', id).error.code).toBe('not-found');
});

test('forgetting reaches notes and pins, and an export carries them', async () => {
  const { world } = await noted();
  const { items } = await world.run('search', { query: 'isCouponValid' });
  await world.run('addNote', {
    chunk: items.find(({ text }) => text.includes('isCouponValid'))!.id,
    priority: 'critical',
  });
  await world.run('addNote', { project, text: 'Ask about the wombat contract' });
  const file = join(world.root, 'all.jsonl');
  await world.run('export', { file });
  const other = createWorld();
  await other.run('import', { file, embed: false });
  expect((await other.run('brief', { project })).text).toContain('[CRITICAL] Fixed: isCouponValid');

  expect(await world.run('forget', { query: 'wombat', yes: true })).toMatchObject({ chunks: 0, notes: 1 });
  expect(await world.run('forget', { session: 'checkout', yes: true })).toMatchObject({ notes: 1 });
  await world.run('import', { file, embed: false });
  expect(world.storeBytes()).not.toContain('wombat');
  expect((await world.run('notes', { project })).notes).toHaveLength(7);
});
