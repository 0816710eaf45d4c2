import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { countPending } from '../../extension/engine/background/embedPending';
import type { Embedder } from '../../extension/embedding/embedder';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE, Transcript } from '../support/world';
import { digestsOf, PATIENTLY, shardsOf, start } from './support';

test('a watcher finds a turn wherever it appears', async () => {
  const world = createWorld();
  const watcher = start(world, ['ingest', '--watch', '--no-embed']);
  await expect.poll(() => watcher.printed.stderr, PATIENTLY).toContain('keeps the store current');
  const claude = join(world.home, '.claude');
  const transcriptAt = (folder: string, id: string) =>
    new Transcript(join(claude, 'projects', folder, `${id}.jsonl`), id, {});
  const search = async (query: string) => (await world.run('search', { query })).text;
  // The second turn shows that the place is watched, and was not merely read once.
  const expectFollowed = async (folder: string, id: string) => {
    const transcript = transcriptAt(folder, id);
    for (const word of [`${id}first`, `${id}second`]) {
      transcript.add({ user: `Remember ${word} please` });
      await expect.poll(() => search(word), PATIENTLY).toContain(`Remember ${word}`);
    }
  };
  await expectFollowed('a', 'newplace');
  await expectFollowed('a', 'newfile');
  await expectFollowed('b', 'newfolder');
  rmSync(join(claude, 'projects/b'), { recursive: true });
  await expectFollowed('b', 'remadefolder');

  // Stopped, it hears of the deletion only when the place is there again.
  watcher.child.kill('SIGSTOP');
  rmSync(claude, { recursive: true });
  transcriptAt('b', 'remadeplace');
  watcher.child.kill('SIGCONT');
  await expectFollowed('b', 'remadeplace');
  renameSync(claude, `${claude}-old`);
  await expectFollowed('b', 'movedaway');

  expect(await search('newplacefirst')).toContain('Remember newplacefirst');
  watcher.child.kill('SIGTERM');
  expect((await watcher.ended).status).toBe(0);
});

test('an appended turn rewrites one shard, and gets its vector', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(...QUEUE_CHOICE);
  world.transcript('two', { cwd: '/projects/other' }).add(...FLAKY_CHECKOUT);
  await world.run('ingest');
  const before = digestsOf(shardsOf(world));
  start(world, ['ingest', '--watch']);
  transcript.add({ user: 'What about retries?' });
  const store = await world.engine.store();
  const isDone = () => store.catalog().sessions.get('one')?.[0].summary.turnCount === 3 && countPending(store) === 0;
  await expect.poll(isDone, PATIENTLY).toBe(true);
  expect(Object.entries(digestsOf(shardsOf(world))).filter(([path, digest]) => before[path] !== digest)).toHaveLength(
    1,
  );
});

test('only new chunks are embedded', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(...FLAKY_CHECKOUT);
  await world.run('ingest');
  const embed = vi.spyOn((await world.engine.embedder()) as Embedder, 'embed');
  transcript.add({ user: 'What about retries?' });
  await world.run('ingest');
  expect(embed.mock.calls).toEqual([[expect.stringContaining('What about retries?')]]);
});
