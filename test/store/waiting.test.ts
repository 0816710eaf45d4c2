import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Lock } from '../../extension/store/lock';
import { createWorld, QUEUE_CHOICE } from '../support/world';
import { chatter, start } from './support';

vi.mock('node:timers/promises', async (original) => ({
  ...(await original<object>()),
  setTimeout: async () => undefined,
}));

test.each([
  ['write', 'using the store'],
  ['embed', 'making the vectors'],
])('a wait for a process that never lets go of the %s lock is told, and ends with the way out', async (name, doing) => {
  const world = createWorld();
  world.transcript('one').add(...QUEUE_CHOICE);
  const path = name === 'write' ? join(world.store, 'locks/write') : (await world.engine.store()).lockOf('embed');
  const lock = Lock.tryAcquire(path)!;
  onTestFinished(() => lock.release());
  const told: string[] = [];
  world.engine.subscribe((event) => event.type === 'waiting' && told.push(event.message));
  expect(await world.attempt('ingest')).toMatchObject({
    error: { code: 'store-busy', message: expect.stringContaining(`delete ${path}`) },
  });
  expect(told).toEqual([expect.stringMatching(`\\(${process.pid}\\), which is ${doing}`)]);
});

test('two ingests at once count each passage once', async () => {
  const world = createWorld();
  for (let at = 0; at < 12; at++)
    world.transcript(`s${at}`, { cwd: `/projects/p${at}` }).add(...chatter(String(at), 60));
  const ended = await Promise.all([0, 1].map(() => start(world, ['ingest', '--no-embed', '--json']).ended));
  const [first, second] = ended.map(({ stdout }) => JSON.parse(stdout).data.chunks);
  expect(first + second).toBe((await world.run('stats')).chunks);
});
