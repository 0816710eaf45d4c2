import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, hasSharedData, SHARED } from '../../support/world';

const claudeIn = ({ sources }) => sources.find(({ id }) => id === 'claude-code');

test('Status tells of records and calls that hold work and were not understood, but not of bookkeeping', async () => {
  const world = createWorld();
  const transcript = world.transcript('s').add({ user: 'Go' }, { record: { type: 'cost-state', usd: 1 } });
  await world.run('ingest', { embed: false });
  expect(await world.run('status')).toMatchObject({ problems: [] });
  expect(claudeIn(await world.run('status')).notUnderstood).toBe(1);

  const call = { type: 'tool_use', id: 'c', name: 'RunShell', input: { command: 'make' } };
  transcript.add(
    { record: { type: 'speech', version: '9.1.0', content: 'Words in a new place' } },
    { record: { type: 'assistant', version: '9.1.0', message: { content: [call] } } },
  );
  await world.run('ingest', { embed: false });
  const status = await world.run('status');
  expect(claudeIn(status).notUnderstood).toBe(3);
  expect(status.problems).toMatchObject([
    { message: expect.stringMatching(/Claude Code 9\.1\.0 wrote 2 records.*speech, RunShell/) },
  ]);
});

test('ingest of a file that it cannot read says so, each time', () => {
  const world = createWorld();
  const { path } = world.transcript('s');
  writeFileSync(path, `${JSON.stringify({ type: 'speech', sessionId: 's', uuid: 'u', content: 'Hello' })}\n`);
  for (const { stdout } of [world.cli(['ingest', path]), world.cli(['ingest', path])]) {
    expect(stdout).not.toContain('Nothing new');
    expect(stdout).toContain('Could not read 1 file');
  }
});

test.skipIf(!hasSharedData)('nothing that the real agents wrote is misread', async () => {
  const { problems } = await createWorld().run('ingest', {
    paths: [join(SHARED, 'agents/homes')],
    embed: false,
  });
  expect(problems).toEqual([]);
});

test('an alarm is never raised on a guess, and a window is learnt from other sessions', async () => {
  const world = createWorld();
  const model = 'claude-next';
  world.transcript('now', { model }).add({ user: 'Go' }, { agent: 'Done.', promptTokens: 190_000 });
  await world.run('ingest', { embed: false });
  const usage = () => world.run('usage', { session: 'now', allProjects: true });
  expect(await usage()).toMatchObject({ isWindowGuess: true, zone: expect.not.stringMatching(/emergency|critical/) });
  world
    .transcript('other', { model, cwd: '/projects/b' })
    .add({ user: 'Go on' }, { agent: 'Yes.', promptTokens: 300_000 });
  await world.run('ingest', { embed: false });
  expect(await usage()).toMatchObject({ windowTokens: 1_000_000 });
});
