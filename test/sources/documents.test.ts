// Formats that are one JSON document, written anew at each change.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { discoverTranscripts } from '../../extension/sources/finding/discovery';
import { folderWith, FORMS, Memory, TEXT } from './fixtures';
import { readOne } from './logFixtures';

const CONTINUE = '.continue/sessions/s.json';
const messages = (texts, wrap = (text) => text) =>
  texts.map((text, at) => (at % 2 ? { role: 'assistant', content: text } : { role: 'user', content: wrap(text) }));
const task = (texts) => messages(texts, (text) => `<task>${text}</task>`);

const FORMATS = [
  ['continue', CONTINUE, (texts) => ({ sessionId: 's', history: messages(texts).map((message) => ({ message })) })],
  ['cline', '.cline/data/sessions/s/s.messages.json', (texts) => ({ messages: messages(texts) })],
  ['cline', 'saoudrizwan.claude-dev/tasks/s/api_conversation_history.json', task],
  ['roo-code', 'rooveterinaryinc.roo-cline/tasks/s/api_conversation_history.json', task],
  ['kilo-code', 'kilocode.kilo-code/tasks/s/api_conversation_history.json', task],
];

describe.each(FORMATS)('%s in %s', (source, name, talk) => {
  const textOf = (...texts) => JSON.stringify(talk(texts), null, 2);

  test.each(Object.entries(FORMS))('%s changes nothing', async (_label, form) => {
    const at = folderWith({ [name]: form(textOf(TEXT, 'hi')) });
    expect((await discoverTranscripts([at()])).files).toMatchObject([{ source }]);
    expect(await new Memory().read(at(name), source)).toMatchObject({
      story: [`prompt: ${TEXT}`, 'reply: hi'],
      problems: [],
    });
  });

  test('a half-written file is reported without being quoted', async () => {
    await expect(readOne(source, name, textOf('hunter2', 'hi').slice(0, -9))).rejects.toThrow(
      /^(?!.*hunter2).*cut short/,
    );
  });

  test('what it drops stays, and the same words said again are a new turn', async () => {
    const path = folderWith({ [name]: textOf('Start', 'Shall I?', 'yes', 'Done.') })(name);
    const memory = await new Memory().read(path, source);
    writeFileSync(path, textOf('Start', 'The docs too?', 'yes', 'All done.'));
    const { turns } = await memory.read(path, source);
    expect(turns.map(({ text }) => text)).toEqual([
      'Start',
      'Shall I?',
      'yes',
      'Done.',
      'The docs too?',
      'yes',
      'All done.',
    ]);
  });
});

test("Continue's calls have their outcome, and Retrace's are known by their answer", async () => {
  const state = (name, parsedArgs, status, output) => ({
    toolCallId: name,
    toolCall: { function: { name } },
    parsedArgs,
    status,
    output: [output],
  });
  const own = JSON.stringify([
    { type: 'text', text: JSON.stringify({ ok: true, data: 'The heron rule', guidance: [] }) },
  ]);
  const toolCallStates = [
    state('Bash', { command: 'make' }, 'errored', {
      content: 'Error executing tool Bash: Error (exit code 2): No rate',
    }),
    state('run_terminal_command', { command: 'make all' }, 'done', {
      content: 'No rule',
      status: 'Command failed with exit code 1',
    }),
    state('single_find_and_replace', { filepath: 'a.js', old_string: '0', new_string: '19' }, 'canceled', {}),
    state('search', { query: 'rounding' }, 'done', { content: own }),
  ];
  const { sessions, turns } = await readOne('continue', CONTINUE, {
    workspaceDirectory: 'file:///c%3A/my%20shop',
    history: [{ message: { role: 'assistant', content: '' }, toolCallStates, conversationSummary: 'So far' }],
  });
  expect(sessions[0].cwd).toBe('c:\\my shop');
  expect(turns).toMatchObject([
    { text: 'make', output: 'No rate', outcome: 'failed', exitCode: 2 },
    { text: 'make all', output: 'No rule', outcome: 'failed', exitCode: 1 },
    { kind: 'edit', output: '-0\n+19', outcome: 'refused' },
    { kind: 'read', text: 'retrace' },
    { kind: 'compaction' },
    { kind: 'summary', text: 'So far' },
  ]);
  expect(JSON.stringify(turns)).not.toMatch(/heron|rounding/);
});
