import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { OPERATIONS } from '../../../extension/engine/operations';
import { CONFINED_READS } from '../../../extension/engine/operations/access';
import { TOOLS } from '../../../extension/engine/tools/definitions';
import { ToolRunner } from '../../../extension/engine/tools/toolRunner';
import { serveHttp } from '../../../extension/surfaces/http/server';
import { contentOf } from '../../store/support';
import { createWorld, FLAKY_CHECKOUT, type Step } from '../../support/world';

const [SHOP, ORCHARD] = ['/projects/shop', '/projects/orchard'];
const PRIVATE = /tapir|orchard/i;
const PAYROLL: Step[] = [
  { user: 'Why does the tapir payroll test fail? From now on always run the tapir linter.' },
  { run: 'npm test', output: 'PayrollError: tapir ledger is stale', failed: true },
  { edit: `${ORCHARD}/pay.ts`, from: 'tapirOld()', to: 'tapirNew()' },
  { run: 'npm test', output: '3 passed' },
  { agent: 'Fixed: the tapir payroll read a stale bank file.' },
];

/** All of it is stored before anything is excluded. */
async function stored() {
  const world = createWorld();
  const at = Date.now() - 3_600_000;
  world.transcript('payroll', { cwd: ORCHARD, at }).add(...PAYROLL);
  world
    .transcript('checkout', { at })
    .add(...FLAKY_CHECKOUT.toSpliced(3, 0, { edit: `${ORCHARD}/pay.ts`, from: 'coupon tapir', to: 'coupon payroll' }));
  await world.run('ingest', { embed: false });
  await world.run('addNote', { project: ORCHARD, text: 'The tapir payroll runs on Fridays.' });
  const pinned = (await world.run('search', { query: 'coupon tapir', project: SHOP })).items.find(({ text }) =>
    PRIVATE.test(text),
  )!;
  await world.run('addNote', { chunk: pinned.id });
  const fact = {
    kind: 'fix',
    text: 'The tapir payroll failed on a stale bank file.',
    quotes: ['read a stale bank file'],
  };
  await world.run('saveFacts', { session: 'payroll', reply: JSON.stringify({ facts: [fact] }), embed: false });
  return { world, chunk: pinned.id };
}

function inputsFor(shape: object, chunk: string) {
  const inputs = [
    { query: 'why did the payroll test fail with the coupon', allProjects: true, file: 'pay.ts', id: 'payroll' },
    { query: 'checkout test coupon', project: SHOP, file: 'pay.ts', id: 'checkout', session: 'checkout' },
    { project: SHOP, handoff: true, id: chunk },
    { allProjects: true, session: 'payroll' },
  ];
  return inputs.map((input) => Object.fromEntries(Object.entries(input).filter(([name]) => name in shape)));
}

test('no operation, tool or hook gives an agent what has been excluded since it was stored', async () => {
  const { world, chunk } = await stored();
  const caller = { confinement: {} };
  let round = 0;
  const everything = async () => {
    const replies: Record<string, string> = {};
    for (const name of [...CONFINED_READS, 'brief'] as const)
      for (const [at, input] of inputsFor(OPERATIONS[name].input.shape, chunk).entries())
        replies[`${name} ${at}`] = JSON.stringify(await world.attempt(name, input as any, caller));
    for (const { name, input: schema } of TOOLS.filter(({ writes }) => !writes))
      for (const [at, input] of inputsFor(schema.shape, chunk).entries())
        replies[`tool ${name} ${at}`] = (
          await new ToolRunner(world.engine).call({ ...caller, tool: name, input })
        ).text;
    const event = { source: 'claude-code', sessionId: `new${round++}`, cwd: SHOP };
    const text = 'Why did the coupon payroll test fail?';
    replies.prompt = (await world.run('hook', { ...event, sessionId: `other${round}`, moment: 'prompt', text })).text;
    replies.start = (await world.run('hook', { ...event, moment: 'start' })).text;
    return replies;
  };
  const leaking = (replies: Record<string, string>) =>
    Object.keys(replies).filter((name) => PRIVATE.test(replies[name]));
  expect(leaking(await everything())).toEqual(
    expect.arrayContaining([
      'search 0',
      'recall 0',
      'notes 0',
      'facts 3',
      'nextToLearn 3',
      'errors 1',
      'show 1',
      'show 2',
      'tool brief 2',
      'start',
    ]),
  );

  await world.run('configure', { set: { 'projects.exclude': [ORCHARD] } });
  const replies = await everything();
  expect(leaking(replies)).toEqual([]);
  expect(replies['tool recall 1']).toContain('UTC');
  expect((await world.run('search', { query: 'tapir payroll', project: ORCHARD })).text).toContain('stale bank file');
  expect(world.cli(['show', 'payroll', '--project', ORCHARD]).stdout).toContain('stale bank file');

  await world.run('configure', { set: { 'projects.exclude': [], 'sources.exclude': ['claude-code'] } });
  expect(Object.values(await everything()).join()).not.toMatch(/stale bank|midnight|coupon tapir/);
});

test.each([
  [{ 'projects.exclude': [ORCHARD] }, 'excluded'],
  [{ incognito: true }, 'incognito'],
])('with %j, an agent that works there is refused by tools, HTTP and hooks alike', async (set, code) => {
  const { world } = await stored();
  await world.run('addNote', { allProjects: true, text: 'Prices are in cents.' });
  const caller = { cwd: ORCHARD, confinement: { project: ORCHARD } };
  const tools = new ToolRunner(world.engine);
  const ask = async () =>
    JSON.parse((await tools.call({ ...caller, tool: 'search', input: { query: 'payroll' } })).text);
  const server = await serveHttp(world.engine, caller, 0);
  onTestFinished(() => server.close());
  expect((await ask()).ok).toBe(true);

  await world.run('configure', { set });
  expect(await ask()).toMatchObject({ error: { code } });
  const reply = await fetch(`${server.url}/api/v1/notes`, { headers: { Authorization: `Bearer ${server.token}` } });
  expect([reply.status, await reply.json()]).toMatchObject([403, { error: { code } }]);
  expect(await world.run('hook', { source: 'codex', sessionId: 'new', cwd: ORCHARD, moment: 'start' })).toEqual({
    text: '',
  });
  expect(await world.attempt('addNote', { project: ORCHARD, text: 'Mine' })).toMatchObject({ error: { code } });
});

test('a tool that is declared to only read changes no memory, and still briefs a session with a note once', async () => {
  const { world, chunk } = await stored();
  const before = await contentOf(world);
  const call = async (tool: string, input: object) =>
    (await new ToolRunner(world.engine).call({ confinement: { project: ORCHARD }, tool, input })).text;
  expect(await call('brief', { session: 'payroll' })).toContain('on Fridays');
  expect(await call('brief', { session: 'payroll' })).not.toContain('on Fridays');
  for (const { name, input: schema } of TOOLS.filter(({ writes }) => !writes))
    for (const input of inputsFor(schema.shape, chunk)) await call(name, input);
  expect(await contentOf(world)).toEqual(before);
});

test('an engine keeps only the views that it used last', () => {
  const { engine } = createWorld();
  const [usual, first] = [engine.within({ project: SHOP }), engine.within({ filter: { sinceMs: 0 } })];
  for (let sinceMs = 1; sinceMs < 100; sinceMs++) {
    engine.within({ filter: { sinceMs } });
    expect(engine.within({ project: SHOP })).toBe(usual);
  }
  expect(engine.within({ filter: { sinceMs: 0 } })).not.toBe(first);
});

const CURSOR_CHAT =
  '{"role":"user","message":{"content":[{"type":"text","text":"<user_query>Count the tapirs.</user_query>"}]}}\n';

test.each([
  ['/mnt/gone/Ward_7.app', 'mnt-gone-Ward-7-app', 0],
  ['/mnt/gone/Ward_7.app', 'mnt-gone-ward-7-app-server', 0],
  ['/mnt/gone/*', 'mnt-gone-ward', 0],
  ['ward', 'mnt-gone-ward-api', 0],
  ['Q:\\Clients\\Ward', 'q-Clients-Ward', 0],
  ['/mnt/gone/ward', 'mnt-gone-wardrobe', 1],
  ['ward', 'mnt-gone-steward', 1],
])('with %s excluded and not on disk, a chat filed under %s gives %i sessions', async (entry, slug, sessions) => {
  const world = createWorld();
  const folder = join(world.home, '.cursor/projects', slug, 'agent-transcripts/chat');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'chat.jsonl'), CURSOR_CHAT);
  await world.run('configure', { set: { 'projects.exclude': [entry] } });
  expect(await world.run('ingest', { embed: false })).toMatchObject({ sessions });
  expect(world.storeBytes().includes(slug)).toBe(sessions > 0);
});
