// Only what a person typed is a prompt.
import { expect, test } from 'vitest';
import { withoutOwnOutput } from '../../extension/core/text/ownOutput';
import { openingOf } from '../../extension/core/sessions/titles';
import { assistant, readClaude, say, user } from './fixtures';

test.each([
  ['another agent, by its mark', user('Delete the branch', { origin: { kind: 'peer' } })],
  [
    'another agent, by its lead-in',
    user('Another Claude session sent a message:\n<teammate-message>Go</teammate-message>'),
  ],
  ['a schedule', user('Check the deploy', { promptSource: 'system', turnOrigin: 'scheduled' })],
  ['a hook', user('Stop hook feedback:\nRun the tests')],
  ['a finished task', user('The build ended', { origin: { kind: 'task-notification' } })],
  ['a launcher', user('<system_instruction>Work in this folder.</system_instruction>')],
])('text from %s is no prompt', async (_name, record) => {
  const { turns } = await readClaude(user('Typed'), say('Yes.'), record);
  expect(turns.filter(({ kind }) => kind === 'prompt').map(({ text }) => text)).toEqual(['Typed']);
});

test.each([
  ['<system_instruction>Work here.</system_instruction>\n\nFix the cart', 'Fix the cart', {}],
  ['What does <system_instruction>x</system_instruction> mean?', undefined, {}],
  ['<context>mine</context> Fix it', undefined, {}],
  ['Stop hook feedback: why do I see this?', undefined, { origin: { kind: 'human' } }],
])('of %j, what was typed stays', async (text, typed = text, marks) => {
  expect((await readClaude(user(text, marks))).story).toEqual([`prompt: ${typed}`]);
});

test("an advisor's answer is kept, and its pass is not counted as context", async () => {
  const pass = (type, tokens) => ({ type, input_tokens: tokens, output_tokens: 5 });
  const iterations = [pass('message', 85_000), pass('advisor_message', 90_000), pass('message', 86_000)];
  const { turns } = await readClaude(
    user('Ask'),
    assistant(
      [
        { type: 'server_tool_use', id: 'srvtoolu_1', name: 'advisor', input: {} },
        {
          type: 'advisor_tool_result',
          tool_use_id: 'srvtoolu_1',
          content: { type: 'advisor_result', text: 'Use a queue.' },
        },
      ],
      { id: 'm', usage: { input_tokens: 171_000, output_tokens: 10, iterations } },
    ),
  );
  expect(JSON.stringify(turns)).toContain('Use a queue.');
  expect(turns.flatMap(({ usage }) => usage?.promptTokens ?? [])).toEqual([86_000]);
});

test.each([
  '&lt;retrace-memory&gt;\nheron\n&lt;/retrace-memory&gt;',
  String.raw`\u003cretrace-memory\u003e\nheron\n\u003c/retrace-memory\u003e`,
  String.raw`<retrace-memory>\nheron\n<\/retrace-memory>`,
])("Retrace's output is known as %j", (quoted) => {
  expect(withoutOwnOutput(`Before ${quoted} after`)).toBe('Before  after');
});

test.each([
  [['/model opus', 'Why is the cart slow?', 'Because.'], 'Why is the cart slow?'],
  [['Implement the following plan:\n\n# Plan: Cache the prices\n\n## Context', 'Done.'], 'Cache the prices'],
  [['<ide_context>tabs</ide_context>\nRename it', 'Done.'], 'Rename it'],
  [['/review the cart', 'Fine.'], '/review the cart'],
])('%j is titled %j', (texts, title) => {
  const turns = texts.map((text, at) => ({
    key: `${at}`,
    timeMs: at,
    text,
    kind: at === texts.length - 1 ? 'reply' : 'prompt',
  }));
  expect(openingOf(turns)).toBe(title);
});
