import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LatestOnly } from '../../../../extension/surfaces/vscode/palette/latestOnly';

function setUp() {
  const calls = [];
  const delivered = [];
  const latest = new LatestOnly(
    (question, signal) => new Promise((resolve) => calls.push({ question, signal, resolve })),
    (_question, answer) => delivered.push(answer),
  );
  const reply = async (answer) => {
    calls.at(-1).resolve(answer);
    await tick();
  };
  return { latest, calls, delivered, reply };
}

test('a stale reply is dropped, and questions typed past are never asked', async () => {
  const { latest, calls, delivered, reply } = setUp();
  for (const question of ['w', 'wh', 'why']) latest.ask(question);
  await reply('stale');
  await reply('fresh');
  expect(calls.map(({ question, signal }) => [question, signal.aborted])).toEqual([
    ['w', true],
    ['why', false],
  ]);
  expect(delivered).toEqual(['fresh']);
});

test('refreshes do not starve the question in flight', async () => {
  const { latest, delivered, reply } = setUp();
  for (let times = 0; times < 3; times++) latest.ask('why');
  await reply('first');
  await reply('refreshed');
  expect(delivered).toEqual(['first', 'refreshed']);
});

test('nothing is delivered after a cancel', async () => {
  const { latest, delivered, reply } = setUp();
  latest.ask('why');
  latest.cancel();
  await reply('late');
  expect(delivered).toEqual([]);
});
