import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CLI, createWorld } from '../support/world';
import { turnsOf } from './support';

const lines = Array.from({ length: 400_000 }, (_, at) => `worker ${at % 977} took job ${at} and finished it on time.`);
const HUGE = `headneedle\n${lines.join('\n')}\ntailneedle`;

test.each([
  ['a prompt', { user: HUGE }],
  ['tool output', { run: 'cat jobs.log', output: HUGE }],
])('a 20 MB line of %s is stored under a 512 MB heap, with the turns around it', async (name, step) => {
  expect(HUGE.length).toBeGreaterThan(20e6);
  const world = createWorld();
  world.transcript('big').add({ user: 'Before' }, step, { agent: 'After' });
  const args = ['--max-old-space-size=512', CLI, 'ingest', '--no-embed', '--json'];
  const { stdout } = spawnSync(process.execPath, args, { env: world.env, encoding: 'utf8' });
  const problems = name === 'a prompt' ? [] : [{ message: expect.stringContaining('Its middle was cut') }];
  expect(JSON.parse(stdout)).toMatchObject({ data: { sessions: 1, problems } });
  const [before, big, after] = await turnsOf(world);
  expect([before.text, after.text]).toEqual(['Before', 'After']);
  if (name === 'a prompt') expect(big.text === HUGE).toBe(true);
  else expect([big.output.slice(0, 10), big.output.slice(-10)]).toEqual(['headneedle', 'tailneedle']);
});
