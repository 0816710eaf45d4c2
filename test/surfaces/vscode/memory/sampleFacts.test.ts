import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveSampleFacts } from '../../../../extension/surfaces/vscode/memory/sampleFacts';
import { createWorld } from '../../../support/world';

const FILE = 'media/sample/facts.json';

async function sampleWorld() {
  const world = createWorld();
  cpSync('media/sample', join(world.home, 'sample'), { recursive: true });
  await world.run('ingest');
  expect(await saveSampleFacts({ run: world.attempt }, FILE)).toEqual([]);
  return world;
}

test('every fact of the sample passes the check, and saving them again changes nothing', async () => {
  const world = await sampleWorld();
  const written = Object.values<any>(JSON.parse(readFileSync(FILE, 'utf8'))).flatMap(({ facts }) => facts);
  const { facts } = await world.run('facts');
  expect(facts.map(({ text }) => text).sort()).toEqual(written.map(({ text }) => text).sort());
  expect(facts.filter(({ status }) => status === 'replaced')).toHaveLength(1);
  expect(facts.filter(({ label }) => label === 'Only planned')).toEqual([]);

  await saveSampleFacts({ run: world.attempt }, FILE);
  expect((await world.run('facts')).facts).toEqual(facts);
});

test('browsing pages each kind, filters by parts of words, and follows a drop', async () => {
  const world = await sampleWorld();
  const browse = (input) => world.run('browseFacts', { allProjects: true, ...input });
  const { shelves, total, lastLearntAtMs } = await browse({ limit: 1, limits: { fix: 2 } });
  expect(total).toBe(12);
  expect(shelves.map(({ kind, total, facts }) => `${kind} ${facts.length}/${total}`)).toEqual(
    expect.arrayContaining(['decision 1/2', 'fix 2/3']),
  );
  expect((await browse({ seenAtMs: lastLearntAtMs })).newCount).toBe(0);
  expect((await browse({ seenAtMs: 0 })).newCount).toBe(12);

  const [decision] = (await browse({ query: 'FLOAT doll' })).shelves.flatMap(({ facts }) => facts);
  expect(decision.history.map(({ status }) => status)).toEqual(['replaced']);
  await world.run('dropFact', { id: decision.id });
  expect((await browse({ show: 'dropped' })).shelves[0].facts.map(({ id }) => id)).toEqual([decision.id]);
});

test('searchAll gives facts, and a source leads to its one turn', async () => {
  const world = await sampleWorld();
  const { facts = [] } = await world.run('searchAll', { query: 'Why not a lock file?', kinds: ['facts'] });
  expect(facts[0].text).toContain('A lock file was turned down');

  const [{ sessionId: id, turnKey: turn, quote }] = (await world.run('facts', { kind: 'open' })).facts[0].sources;
  const { text } = await world.run('show', { id, turn });
  expect(text).toContain(quote);
  expect(text).not.toContain('40,000');
  expect(await world.attempt('show', { id, turn: 'gone' })).toMatchObject({ error: { code: 'not-found' } });
  const page = await world.run('session', { id, turn, limit: 2 });
  expect(page.offset).toBeGreaterThan(0);
  expect(page.turns.map(({ key }) => key)).toContain(turn);
});
