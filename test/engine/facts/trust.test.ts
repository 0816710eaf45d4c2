import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, type Step } from '../../support/world';
import { factsOf, modelIn, save, sessionOn, shop, SHOP } from './support';

async function saying(...steps: Step[]) {
  const world = createWorld();
  world.transcript('talk').add(...steps);
  await world.run('ingest', { embed: false });
  return world;
}

test.each([
  ['Always squash commits before merging.', 'The user’s rule'],
  ['Can we always squash commits before merging?', 'The user’s rule'],
  ['Should we always squash commits before merging? I doubt it.', 'Reported practice'],
  ['Never squash commits before merging.', undefined],
  ["Please don't squash commits before merging.", undefined],
])('a rule that quotes part of %j is labelled %j', async (user, label) => {
  const world = await saying({ user }, { agent: 'I see.' });
  const quotes = ['squash commits before merging'];
  await save(world, 'talk', { kind: 'rule', text: 'Always squash commits before merging.', quotes });
  expect((await factsOf(world)).at(0)?.label).toBe(label);
});

test.each([
  [60, 'Only planned'],
  [120, 'Decided'],
])('120 seconds were announced and %i were written: %s', async (seconds, label) => {
  const world = await saying(
    { user: 'Set the request timeout.' },
    { agent: 'I will set the request timeout to 120 seconds.' },
    { edit: `${SHOP}/client.ts`, from: 'timeout = 30', to: `timeout = ${seconds}` },
  );
  const quotes = ['the request timeout to 120 seconds'];
  await save(world, 'talk', { kind: 'decision', text: 'The request timeout is 120 seconds.', quotes });
  expect(await factsOf(world)).toMatchObject([{ label }]);
});

test.each([
  ['exec.CommandContext(ctx, "git")', 'Reported practice'],
  ['return nil', 'An outside source claimed'],
])('a rule that a linter printed, before an edit that wrote %j, is labelled %j', async (to, label) => {
  const output = 'exec.Command must not be called. use exec.CommandContext';
  const world = await saying({ run: 'make lint', output, failed: true }, { edit: `${SHOP}/git.go`, from: 'x', to });
  await save(world, 'talk', { kind: 'rule', text: 'The linter wants exec.CommandContext.', quotes: [output] });
  expect(await factsOf(world)).toMatchObject([{ label }]);
});

test('a fact goes with the turn that gave it a name, though it quotes another', async () => {
  const world = await saying(
    { user: 'In confidence: Zorblax is buying us.' },
    { agent: 'Exports now use semicolons as separators.' },
  );
  const quotes = ['Exports now use semicolons'];
  const plain = { text: 'Exports are separated by semicolons.', quotes };
  await save(
    world,
    'talk',
    { text: 'The buyer, Zorblax, cannot read commas.', quotes: ['semicolons as separators'] },
    plain,
  );
  expect(await factsOf(world)).toHaveLength(2);
  await world.run('forget', { query: 'confidence', yes: true });
  expect(await factsOf(world)).toMatchObject([{ text: plain.text }]);
});

test('turns made in a folder that is excluded later reach no model, agent or other store', async () => {
  const said = 'The Zorblax discount is forty percent.';
  const message = { role: 'user', content: said };
  const world = await saying(
    { user: 'Hello, shop.' },
    { agent: 'Hello.' },
    { record: { type: 'user', message, cwd: '/projects/secret' } },
  );
  await save(world, 'talk', { text: said, quotes: [said] });
  await world.run('keepFact', { id: (await factsOf(world))[0].id });
  const file = join(world.root, 'all.jsonl');
  await world.run('export', { file });
  const set = { 'projects.exclude': ['/projects/secret'] };
  const told = async (sessionId: string) =>
    JSON.stringify([
      await world.run('hook', { source: 'codex', sessionId, cwd: SHOP, moment: 'start' }),
      await world.run('nextToLearn', { allProjects: true }),
    ]);
  expect(await told('before')).toContain('Zorblax');
  await world.run('configure', { set });
  expect(await told('after')).not.toContain('Zorblax');

  const other = createWorld();
  await other.run('configure', { set });
  expect((await other.run('import', { file, embed: false })).taken).toEqual({ session: 1, turn: 2 });
});

test('of two kept rules that contradict each other, answers and briefings give the later, once', async () => {
  const world = createWorld();
  const [earlier, later] = ['Always run the linter before a commit.', 'Never run the linter before a commit.'];
  for (const [day, text] of [earlier, later].entries())
    await (
      await sessionOn(world, day + 1, text, { kind: 'rule' })
    )();
  for (const { id } of await factsOf(world)) await world.run('keepFact', { id });
  const query = 'run the linter before a commit';
  expect((await world.run('recall', { query })).facts.map(({ text }) => text)).toEqual([later]);
  for (const input of [{}, { query }]) {
    const { text, facts } = await world.run('brief', { project: SHOP, ...input });
    expect([text.match(/^- \[HIGH].*/gm), facts]).toEqual([[`- [HIGH] ${later}`], []]);
  }
});

const ROUNDING = 'Invoices are rounded half up to whole cents.';

test('a wording outlasts a drop, and a fact can be judged again after its wording was forgotten', async () => {
  const world = createWorld();
  await (
    await sessionOn(world, 1, ROUNDING)
  )();
  const [{ id }] = await factsOf(world);
  await world.run('keepFact', { id, text: 'Round as Quuxly does.' });
  await world.run('dropFact', { id });
  await world.run('keepFact', { id });
  expect(await factsOf(world)).toMatchObject([{ text: 'Round as Quuxly does.' }]);
  await world.run('forget', { query: 'Quuxly', yes: true });
  expect(await factsOf(world)).toMatchObject([{ text: ROUNDING, verdict: undefined }]);
  await world.run('dropFact', { id });
  expect(await factsOf(world)).toEqual([]);
});

test.each([
  ['dropFact', {}, []],
  ['keepFact', { text: 'Round up.' }, [{ text: 'Round up.', verdict: 'kept' }]],
] as const)('%s holds for a later source, when the first is forgotten', async (operation, input, left) => {
  const world = createWorld();
  await (
    await sessionOn(world, 1, ROUNDING)
  )();
  await world.run(operation, { id: (await factsOf(world))[0].id, ...input });
  await (
    await sessionOn(world, 2, ROUNDING)
  )();
  await world.run('forget', { session: 'day1', yes: true });
  expect(await factsOf(world)).toMatchObject(left);
});

test('a reply in which no fact has the right form leaves its session to be learnt', async () => {
  const world = await shop();
  const { model } = modelIn(world, { queue: [{ text: 'The queue is Postgres.', quote: 'Postgres' }] });
  const { problems } = await world.run('learn', { model, allProjects: true, yes: true });
  expect(problems).toMatchObject([{ file: 'queue', message: expect.stringContaining('a list of "quotes"') }]);
  expect((await world.run('nextToLearn', { allProjects: true })).request?.id).toMatch(/^queue@/);
});
