import { expect, test } from 'vitest';
import { Batch } from '../../../../extension/surfaces/vscode/learn/batch';
import { BATCH, partSizeFor, planOf } from '../../../../extension/surfaces/vscode/learn/plan';
import { createWorld, QUEUE_CHOICE } from '../../../support/world';

async function learnWith(ask: (prompt: string, world) => Promise<string>) {
  const world = createWorld();
  for (let day = 1; day <= 5; day++) world.transcript(`s${day}`, { at: `2026-03-0${day}` }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  let asked = 0;
  const learner = {
    ask: (prompt) => (asked++, ask(prompt, world)),
    countTokens: async () => 100,
    partSize: Infinity,
  };
  const { pending } = await world.run('learn');
  const outcome = await new Batch({ run: world.attempt }, learner, () => false).run(pending, () => undefined);
  return { world, outcome, asked, status: (await world.run('status')).learning };
}

test.each([
  { code: 'NoPermissions' },
  { code: 'Blocked' },
  { name: 'ChatRateLimited' },
  { cause: { code: 'NotFound' } },
])('an error with %j ends the batch, and blames no session', async (fields) => {
  const { outcome, asked, status } = await learnWith(() => Promise.reject(Object.assign(new Error('No'), fields)));
  expect(asked).toBe(1);
  expect(outcome.halt?.isFault).toBe(true);
  expect(status).toMatchObject({ failed: [], totalTokens: 0 });
});

test('a model that keeps failing is given up, and status tells what it cost', async () => {
  const { world, outcome, asked, status } = await learnWith(() => Promise.reject(new Error('Socket closed')));
  expect(asked).toBe(3);
  expect(outcome.failures.map(({ message }) => message)).toEqual(Array(3).fill('Socket closed'));
  expect(status).toMatchObject({ todayTokens: 300, totalTokens: 300, isAutomatic: false });
  expect(world.cli(['status']).stdout).toMatch(
    /300 tokens today, and 300 in all.*is off[^]*failed for 3 sessions[^]*Redis or Postgres/,
  );
});

test('a session that is forgotten meanwhile is not sent, and incognito ends the batch', async () => {
  const sent: string[] = [];
  const { outcome } = await learnWith(async (prompt, world) => {
    sent.push(/SESSION (s\d)/.exec(prompt)![1]);
    if (sent.length === 1) await world.run('forget', { session: 's4', yes: true });
    else await world.run('incognito', { state: 'on' });
    return '{"facts": []}';
  });
  expect(sent).toEqual(['s5', 's3']);
  expect(outcome.halt?.message).toMatch(/incognito/i);
});

test('a plan stays within a batch, and counts the further requests that a small model needs', () => {
  const sessions = (length, tokens) => Array.from({ length }, () => ({ id: 'a', title: '', requests: 1, tokens }));
  expect(planOf(sessions(40, 2000), Infinity).sessions).toHaveLength(BATCH.sessions);
  expect(planOf(sessions(40, 60_000), Infinity).tokens).toBe(120_000);
  expect(planOf(sessions(2, 900_000), Infinity)).toMatchObject({ tokens: BATCH.tokens, sessions: { length: 1 } });
  expect(planOf(sessions(1, 5400), partSizeFor(3000)!).tokens).toBe(9600);
  expect(partSizeFor(2000)).toBeUndefined();
});
