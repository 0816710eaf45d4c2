import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resumeCommandOf } from '../../../extension/core/sessions/resumeCommand';
import { createWorld, FLAKY_CHECKOUT } from '../../support/world';

test('a session is described with its files, its usage over time and a page of its turns', async () => {
  const world = createWorld();
  const compaction = { record: { type: 'system', subtype: 'compact_boundary' } };
  world
    .transcript('one')
    .add(...FLAKY_CHECKOUT, { agent: 'a', promptTokens: 150_000 }, compaction, { agent: 'b', promptTokens: 9000 });
  await world.run('ingest', { embed: false });
  const detail = await world.run('session', { id: 'one', offset: 1, limit: 2 });
  expect(detail.turns.map(({ kind, outcome }) => [kind, outcome])).toEqual([
    ['command', 'failed'],
    ['reply', undefined],
  ]);
  expect(detail.files).toMatchObject([{ path: 'src/coupon.ts', edits: 1 }]);
  expect(detail.usage.points.map(({ tokens, isCompaction }) => isCompaction ?? tokens)).toEqual([150_000, true, 9000]);
  expect(detail.resumeCommand).toBe("cd '/projects/shop' && claude --resume one");
});

test('a resume command runs nothing that its folder or id says', () => {
  const cwd = join(createWorld().root, `it's $(echo no) \`echo no\`; "x"`);
  mkdirSync(cwd);
  const commandOf = (id: string) => resumeCommandOf({ id, source: 'claude-code', cwd } as any, 'posix');
  expect(execFileSync('sh', ['-c', `claude() { pwd; }; ${commandOf('abc')}`], { encoding: 'utf8' })).toBe(`${cwd}\n`);
  expect([commandOf('a; b'), commandOf('--yolo')]).toEqual([undefined, undefined]);
});

test('status keeps a problem with its file, for any process to see', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(FLAKY_CHECKOUT[0]);
  appendFileSync(transcript.path, '{broken\n');
  transcript.add(...FLAKY_CHECKOUT.slice(1));
  await world.run('ingest', { embed: false });
  const { sources, problems } = world.cli(['status', '--json']).replies[0].data;
  expect(sources[0]).toMatchObject({ id: 'claude-code', transcripts: 1, sessions: 1 });
  expect(problems).toEqual([{ file: transcript.path, message: expect.stringMatching(/Line 2/) }]);
});
