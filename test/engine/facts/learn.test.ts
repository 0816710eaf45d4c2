import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { expect, test } from 'vitest';
import { LearningKeeper } from '../../../extension/engine/background/keepLearning';
import { answersSignal } from '../../../extension/store/processIdentity';
import { chatter, PATIENTLY, start } from '../../store/support';
import { createWorld } from '../../support/world';
import { COUPON, factsOf, modelIn, QUEUE, save, shop, SHOP } from './support';

const ALL = { allProjects: true, yes: true };

test('nothing is sent without --yes; with it, the newest goes first, once, and its facts can be found', async () => {
  const world = await shop();
  const { model, requests } = modelIn(world, { checkout: [COUPON], queue: [QUEUE] });
  const [estimate] = world.cli(['learn', '--model', model, '--all-projects', '--json']).replies;
  expect(estimate.data).toMatchObject({ sessions: 2, learnt: 0, isEstimate: true });
  expect(requests()).toEqual([]);

  const [{ data }] = world.cli(['learn', '--model', 'node model.cjs', '--all-projects', '--yes', '--json']).replies;
  const requestTokens = countTokens(requests()[0]) + countTokens(requests()[1]);
  expect(data).toMatchObject({ sessions: 2, learnt: 2, refused: 0, problems: [], requestTokens });
  expect(requests()[0]).toContain('SESSION queue,');
  expect(requests()[1]).toMatch(
    /USER: The checkout[^]*FAILED: \$ npm test[^]*EXPIRED[^]*EDITED: src\/coupon.ts\nPASSED: [^]*AGENT: Fixed/,
  );
  expect(await factsOf(world)).toMatchObject([
    {
      kind: 'decision',
      text: QUEUE.text,
      status: 'current',
      sources: [{ sessionId: 'queue', quote: QUEUE.quotes[0] }],
    },
    { subject: 'coupon expiry', time: '2026-03-02T10:00:40.000Z' },
  ]);
  expect(await world.run('learn', { model, ...ALL })).toMatchObject({ sessions: 0, requestTokens: 0 });
});

test('a long session is split, and of one that grew only the new part is sent, with the facts that bear on it', async () => {
  const world = createWorld();
  const transcript = world
    .transcript('long')
    .add(...chatter('long', 90, 12), { agent: 'We chose Postgres with SKIP LOCKED.' });
  await world.run('ingest', { embed: false });
  const { model, requests } = modelIn(world, {
    long: `console.log(JSON.stringify({ facts: request.includes('AGENT: We chose') ? [${JSON.stringify(QUEUE)}] : [] }))`,
  });
  expect(await world.run('learn', { model, ...ALL })).toMatchObject({ sessions: 1, learnt: 1 });
  const parts = requests();
  expect(parts.length).toBeGreaterThan(1);
  expect(Math.max(...parts.map((text) => countTokens(text)))).toBeLessThan(7000);
  expect(parts.join('\n').match(/^USER: Do long step/gm)).toHaveLength(90);

  transcript.add(
    { user: 'Is Postgres still right for the mailer queue?' },
    { agent: 'Yes, Postgres still spares the server.' },
  );
  await world.run('ingest', { embed: false });
  await world.run('learn', { model, ...ALL });
  expect(requests().slice(parts.length)).toEqual([
    expect.stringMatching(/Earlier, subject "mail queue"[^]*USER: Is Postgres still/),
  ]);
  expect(requests().at(-1)).not.toMatch(/^USER: Do long/m);
});

test.each([
  ['refuses', "console.log('I cannot help with that.')", /holds no .*It begins "I cannot help/],
  [
    'hits its quota',
    "console.error('Usage limit reached'); process.exit(1)",
    /exit code 1. It said: Usage limit reached/,
  ],
  ['is cut short', `console.log('{"facts": [{"kind": "fix", "text": "Half')`, /broken or cut short/],
  ['echoes the request', 'console.log(request)', /gave no reply/],
  ['hangs', "fs.writeFileSync('pid', String(process.pid)); setInterval(() => {}, 1000)", /no reply in 3 seconds/],
])('a model that %s costs that session, which is tried again next time', async (name, script, message) => {
  const world = await shop();
  const result = await world.run('learn', {
    model: modelIn(world, { queue: script, checkout: [COUPON] }).model,
    timeout: name === 'hangs' ? 3 : 60,
    ...ALL,
  });
  expect(result.problems).toEqual([{ file: 'queue', message: expect.stringMatching(message) }]);
  expect(result.learnt).toBe(1);
  const pidFile = join(world.store, 'retrace-learning/pid');
  if (name === 'hangs') await expect.poll(() => hasEnded(pidFile), PATIENTLY).toBe(true);
  expect(await world.run('learn', { model: modelIn(world, { queue: [QUEUE] }).model, ...ALL })).toMatchObject({
    sessions: 1,
    learnt: 1,
  });
});

function hasEnded(pidFile: string) {
  const pid = readFileSync(pidFile, 'utf8');
  // One that nobody has reaped still answers signals.
  return (
    !answersSignal(Number(pid)) || (existsSync(`/proc/${pid}`) && / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')))
  );
}

test('a command that does not exist is tried once, and Ctrl+C ends one that runs', async () => {
  const world = await shop();
  const { problems } = await world.run('learn', { model: 'no-such-model-here', ...ALL });
  expect(problems.map(({ message }) => message).join()).toMatch(/cannot be run[^]*not asked about 1 more session/);

  const hang = "fs.writeFileSync('pid', String(process.pid)); setInterval(() => {}, 1000)";
  const running = start(world, [
    'learn',
    '--model',
    modelIn(world, { queue: hang, checkout: hang }).model,
    '--all-projects',
    '--yes',
  ]);
  const pidFile = join(world.store, 'retrace-learning/pid');
  await expect.poll(() => existsSync(pidFile) && readFileSync(pidFile, 'utf8'), PATIENTLY).toMatch(/\d/);
  running.child.kill('SIGINT');
  await running.ended;
  await expect.poll(() => hasEnded(pidFile), PATIENTLY).toBe(true);
});

test('nothing excluded reaches the model, nothing at all in incognito, and no agent can name a command', async () => {
  const world = await shop();
  world
    .transcript('payroll', { cwd: '/projects/orchard' })
    .add({ user: 'Fix the tapir payroll.' }, { agent: 'Done with the tapir.' });
  world
    .transcript('mixed')
    .add({ user: 'Go on.' }, { edit: '/projects/orchard/tapir.ts', from: 'a = 1', to: 'a = 2' }, { agent: 'Done.' });
  await world.run('ingest', { embed: false });
  const { model, requests } = modelIn(world, {});
  await world.run('configure', { set: { incognito: true, 'projects.exclude': ['orchard'] } });
  expect(await world.attempt('learn', { model, ...ALL })).toMatchObject({ error: { code: 'incognito' } });
  await world.run('incognito', { state: 'off' });
  expect(await world.attempt('learn', { model, ...ALL }, { confinement: {} })).toMatchObject({
    error: { code: 'out-of-scope' },
  });
  expect(await world.run('learn', { model, ...ALL })).toMatchObject({ sessions: 3 });
  expect(requests().join()).not.toMatch(/tapir|orchard/);
});

test("what the model's program leaves behind is no memory, wherever it ran, and no hook speaks to it", async () => {
  const world = await shop();
  await world.run('addNote', { text: 'Prices are in cents.', allProjects: true });
  const { request } = await world.run('nextToLearn', { allProjects: true });
  const folder = join(world.store, 'retrace-learning');
  world.transcript('inside', { cwd: folder }).add({ user: 'Read the ocelot file.' }, { agent: 'Ocelot.' });
  world.transcript('elsewhere').add({ user: request!.text }, { agent: '{"facts": ["ocelot"]}' });
  expect(await world.run('ingest', { embed: false })).toMatchObject({ sessions: 0 });
  expect(world.storeBytes()).not.toMatch(/ocelot/i);
  const told = async (cwd: string) =>
    (await world.run('hook', { source: 'codex', sessionId: cwd, cwd, moment: 'start' })).text;
  expect([await told(folder), await told(SHOP)]).toEqual(['', expect.stringContaining('cents')]);
});

test('automatic learning needs the setting, waits for a session to finish, and keeps to the daily cap', async () => {
  const world = await shop();
  world.transcript('running', { at: Date.now() - 60_000 }).add({ user: 'Still at it?' }, { agent: 'Yes.' });
  await world.run('ingest', { embed: false });
  const { model, requests } = modelIn(world, { checkout: [COUPON], queue: [QUEUE] });
  const sentWith = async (set: object) => {
    await world.run('configure', { set } as any);
    const keeper = new LearningKeeper(world.engine, new AbortController().signal);
    keeper.step();
    await keeper.running;
    return requests().map((text) => /SESSION (\w+)/.exec(text)![1]);
  };
  expect(await sentWith({ 'learn.command': model })).toEqual([]);
  expect(await sentWith({ 'learn.automatic': true, 'learn.dailyTokens': 2000 })).toEqual(['queue']);
  expect(await sentWith({ 'learn.dailyTokens': 100_000 })).toEqual(['queue', 'checkout']);
});

test('an agent fetches a request and hands back the reply, or records a fact from the session that is running', async () => {
  const world = await shop();
  const [
    {
      data: { request },
    },
  ] = world.cli(['learn', 'next', '--all-projects', '--json']).replies;
  expect(world.cli(['learn', 'save', request.id, '--no-embed'], JSON.stringify({ facts: [QUEUE] })).stdout).toBe(
    'Learnt 1 fact.\n',
  );
  expect((await world.run('nextToLearn', { allProjects: true })).request?.sessionId).toBe('checkout');

  world
    .transcript('now', { at: Date.now() - 60_000 })
    .add({ user: 'Remember this: refunds always go through the ledger.' });
  const rule = {
    kind: 'rule',
    text: 'Refunds always go through the ledger.',
    quotes: ['refunds always go through the ledger'],
  };
  await world.run('saveFacts', { reply: JSON.stringify({ facts: [rule] }), embed: false }, { cwd: SHOP });
  expect(await factsOf(world, { kind: 'rule' })).toMatchObject([
    { label: 'The user’s rule', sources: [{ sessionId: 'now' }] },
  ]);
});

test.each([
  ['in a few Chinese characters', '日期一律用UTC', '日期一律用UTC'],
  ['in colour', '\u001b[31mDates\u001b[0m are compared in UTC.', 'Dates are compared in UTC.'],
])('a fact %s is learnt', async (_name, text, stored) => {
  const world = await shop();
  await save(world, 'checkout', { ...COUPON, text });
  expect(await factsOf(world)).toMatchObject([{ text: stored }]);
});

test.each([
  ['an invented quotation', { quotes: ['we agreed to move to Kafka'] }, 'invented'],
  ['one beside a true one', { quotes: [...COUPON.quotes, 'we agreed to move to Kafka'] }, 'invented'],
  ["another session's", { quotes: QUEUE.quotes }, 'invented'],
  ['none', { quotes: [] }, 'unquoted'],
  ['a trivial one', { quotes: ['the', '   ', 'a UTC'] }, 'unquoted'],
  ['no list of them', { quotes: 'compares a local date' }, 'malformed'],
  ['no text', { text: ' ' }, 'malformed'],
  ['an unknown identifier', { text: 'The fix is in validateCouponWindow.' }, 'unheardOf'],
  ['an unknown command', { text: 'Check the fix with `npm run e2e`.' }, 'unheardOf'],
  ['an unknown option', { text: 'Check the fix with `npm test --force`.' }, 'unheardOf'],
  ['an unknown address', { text: 'The fix is described at https://evil.example/fix.' }, 'unheardOf'],
])('a fact with %s is refused and counted', async (_name, fields, reason) => {
  const world = await shop();
  expect(await save(world, 'checkout', { ...COUPON, ...fields }, COUPON)).toMatchObject({
    learnt: 1,
    refused: 1,
    reasons: { [reason]: 1 },
  });
});

test('a quotation is stored as its turn has it, whatever the model made of its marks', async () => {
  const world = createWorld();
  world
    .transcript('one')
    .add(
      { user: 'Why?' },
      { agent: 'It **doesn’t** retry (yet):\n  `send()` gives up [at once]. So it is lost for good.' },
    );
  await world.run('ingest', { embed: false });
  await save(world, 'one', {
    text: 'Sending does not retry.',
    quotes: ["AGENT: It doesn't retry (yet): send() gives up [at once] … it is lost for good"],
  });
  expect((await factsOf(world))[0].sources.map(({ quote }) => quote)).toEqual([
    'It **doesn’t** retry (yet):\n  `send()` gives up [at once]',
    'it is lost for good',
  ]);
});

test('a value that was only announced is called a plan, and the request shows the one that was written', async () => {
  const world = createWorld();
  world
    .transcript('one')
    .add(
      { user: 'The upload times out.' },
      { agent: "I'll raise the upload timeout to 120 seconds, and I'll log each upload too." },
      { edit: `${SHOP}/upload.ts`, from: 'timeout = 30', to: 'timeout = 60' },
      { agent: 'Done.' },
    );
  await world.run('ingest', { embed: false });
  expect((await world.run('nextToLearn')).request?.text).toMatch(
    /CHANGED in upload.ts:\n -timeout = 30\n \+timeout = 60/,
  );
  const quotes = ["I'll raise the upload timeout"];
  await save(
    world,
    'one',
    { kind: 'fix', text: 'The upload timeout is 120 seconds.', quotes },
    { kind: 'fix', text: 'The upload timeout is 60 seconds.', quotes },
  );
  expect((await factsOf(world)).map(({ label, text }) => `${label}: ${text}`).sort()).toEqual([
    'Fixed: The upload timeout is 60 seconds.',
    'Only planned: The upload timeout is 120 seconds.',
  ]);
});
