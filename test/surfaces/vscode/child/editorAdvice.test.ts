import { expect, test } from 'vitest';
import { withEditorAdvice } from '../../../../extension/surfaces/vscode/child/editorAdvice';
import { createWorld, QUEUE_CHOICE } from '../../../support/world';

const COMMAND_LINE = /\\"retrace |[ (]--[a-z]/;

test("the engine's command-line advice is reworded", async () => {
  const world = createWorld();
  const replies = [
    await world.attempt('recall', { query: 'queue' }),
    await world.attempt('recall', { query: 'queue', project: 'nowhere' }),
    await world.attempt('show', { id: 'missing' }),
    await world.attempt('removeNote', { id: 'missing' }),
    await world.attempt('forget', {}),
  ];
  world.transcript('queue').add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  replies.push(await world.attempt('recall', { query: 'queue' }, { cwd: world.root }));
  for (const reply of replies) {
    expect(JSON.stringify(reply)).toMatch(COMMAND_LINE);
    expect(JSON.stringify(withEditorAdvice<unknown>(reply))).not.toMatch(COMMAND_LINE);
  }
});

test('recalled text keeps its words', () => {
  const text = 'Run "retrace ingest".';
  expect(withEditorAdvice({ ok: true, data: { text, warnings: [text] } })).toEqual({
    ok: true,
    data: { text, warnings: ['Run “Retrace: Index Now”.'] },
  });
});
