import { expect, test } from 'vitest';
import { askerOf } from '../../../extension/surfaces/mcp/asker';
import { createWorld, type Step } from '../../support/world';

const MINUTE_MS = 60_000;
const COMPACTION: Step = { record: { type: 'system', subtype: 'compact_boundary' } };

/** Each session says its own id, and the one named `old` ended a week ago. */
async function heardBy(asker: object, ...live: [id: string, minutesAgo: number, ...steps: Step[]][]) {
  const world = createWorld();
  world.transcript('old', { at: Date.now() - 7 * 1440 * MINUTE_MS }).add({ user: 'the walrus limit in old' });
  for (const [id, minutesAgo, ...steps] of live)
    world
      .transcript(id, { at: Date.now() - minutesAgo * MINUTE_MS })
      .add({ user: `the walrus limit in ${id}` }, ...steps);
  await world.run('ingest', { embed: false });
  const { items } = await world.run('search', { query: 'walrus limit', budget: 1000 }, { asker });
  return items.flatMap(({ text }) => /walrus limit in (\S+)/.exec(text)?.[1] ?? []).sort();
}

test('an agent that names its session does not hear it, but hears one that runs beside it', async () => {
  const asker = askerOf('codex-mcp-client', { threadId: 'mine' }, {});
  expect(await heardBy(asker, ['mine', 3], ['beside', 1])).toEqual(['beside', 'old']);
});

test('what was compacted away is heard again', async () => {
  const steps = [COMPACTION, { user: 'the walrus limit in context' }];
  expect(await heardBy({ sessionId: 'mine' }, ['mine', 3, ...steps])).toEqual(['mine', 'old']);
});

test('a session that was cleared gives way to the one that began after it, and to no other', async () => {
  const asker = askerOf('claude-code', {}, { CLAUDE_CODE_SESSION_ID: 'first' });
  const done = { agent: 'It is set.' };
  expect(await heardBy(asker, ['first', 5, done], ['cleared', 1])).toEqual(['first', 'old']);
  expect(await heardBy(asker, ['first', 2, done], ['beside', 3])).toEqual(['beside', 'old']);
});

test('an agent that names none is taken for the session that is at work', async () => {
  const asker = askerOf('some-client', undefined, {});
  const announced = { agent: 'Let me look that up.' };
  expect(await heardBy(asker, ['done', 1, { agent: 'It is set.' }], ['mine', 2, announced])).toEqual(['done', 'old']);
  expect(await heardBy(askerOf('gemini-cli-mcp-client', {}, {}), ['claude', 1])).toEqual(['claude', 'old']);
});
