import { appendFileSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_RECORD_BYTES } from '../../extension/sources/files/textFile';
import { readTranscript } from '../../extension/sources/readTranscript';
import {
  call,
  chain,
  CLAUDE_PATH,
  folderWith,
  FORMS,
  jsonl,
  Memory,
  readClaude,
  readClaudeFile,
  result,
  say,
  TEXT,
  user,
} from './fixtures';
import { events, rollout } from './logFixtures';

const RECORDS = chain([user(TEXT), say('hi')]);
const CLEAN = jsonl(RECORDS);

test.each(Object.entries(FORMS))('%s changes nothing in a whole document', async (_, form) => {
  const chat = { requests: [{ message: { text: TEXT }, response: ['hi'] }] };
  const path = folderWith({ document: form(JSON.stringify(chat, null, 2)) })('document');
  const { story, problems } = await new Memory().read(path, 'copilot-chat');
  expect({ story, problems }).toEqual({ story: [`prompt: ${TEXT}`, 'reply: hi'], problems: [] });
});

test('a broken line is reported by number and not quoted', async () => {
  const { story, problems } = await readClaudeFile(CLEAN.replace('\n', '\n{"password": hunter2\n'));
  expect(story).toHaveLength(2);
  expect(problems).toEqual(['Line 2 is not a JSON record and was skipped.']);
});

test('a legacy code page is reported', async () => {
  const { problems } = await readClaudeFile(Buffer.from(jsonl(chain([user('café')])), 'latin1'));
  expect(problems).toEqual([expect.stringContaining('Line 1 is not valid UTF-8')]);
});

test('lines that end in CR alone are reported as such', async () => {
  const { problems } = await readClaudeFile(CLEAN.replaceAll('\n', '\r'));
  expect(problems).toEqual([expect.stringContaining('CR alone')]);
});

test('counts may be text, and times epoch seconds', async () => {
  const { turns } = await readClaude(say('hi', { usage: { input_tokens: '7' } }, { timestamp: 1_770_000_000 }));
  expect(turns).toMatchObject([{ timeMs: 1_770_000_000_000, usage: { promptTokens: 7 } }]);
});

test('an empty file yields a position, and a missing one a clear error', async () => {
  expect((await readClaudeFile('')).batches).toMatchObject([{ sessions: [], problems: [], position: { offset: 0 } }]);
  const file = { path: folderWith()('gone.jsonl'), source: 'claude-code', size: 0, mtimeMs: 0 };
  await expect(readTranscript(file).next()).rejects.toThrow('it does not exist');
});

test('a 20 MB prompt is whole, and a 20 MB output keeps its ends', async () => {
  const text = `first\n${'a line of text\n'.repeat(1_400_000)}last`;
  const { turns, problems } = await readClaude(user(text), call(1, 'Bash', { command: 'make' }), result(1, text));
  expect(turns[0].text === text).toBe(true);
  expect(turns[1].output).toMatch(/^first\n(a line of text\n)+\[… \d+ characters cut …]\n(a line of text\n)+last$/);
  expect(turns[1].output.length).toBeLessThan(200_100);
  expect(problems).toEqual([expect.stringContaining('over the limit of 200000')]);
});

test('a line over the limit is skipped and the rest is read', async () => {
  const path = folderWith({ [CLAUDE_PATH]: '{"a":' })(CLAUDE_PATH);
  truncateSync(path, MAX_RECORD_BYTES + 1);
  appendFileSync(path, `\n${CLEAN}`);
  const { story, problems } = await new Memory().read(path);
  expect(story).toHaveLength(2);
  expect(problems).toEqual(['Line 1 is over the limit of 100 MB and was skipped.']);
});

test('a field of the wrong type crashes no reader', async () => {
  const part = {
    kind: 'toolInvocationSerialized',
    toolId: 'copilot_replaceString',
    toolCallId: 't',
    toolSpecificData: {},
  };
  const metadata = { toolCallRounds: [{ toolCalls: [{ id: 't', name: 'apply_patch', arguments: { input: 'x' } }] }] };
  const response = [part, { kind: 'textEditGroup', uri: { path: '/a' }, edits: [[{ text: 'x' }]] }];
  const samples = {
    'claude-code': chain([
      user([{ type: 'text', text: 'go' }]),
      call(1, 'MultiEdit', { edits: [{ old_string: 'a' }] }, { id: 'm', usage: { input_tokens: 1 } }),
      call(2, 'AskUserQuestion', { questions: [{ question: 'q', options: [{ label: 'a' }] }] }),
      result(2, [{ text: 'x' }], {}, { toolUseResult: { answers: { q: 'a' } } }),
    ]),
    codex: [
      rollout.header(2, { forked_from_id: 'p', source: { subagent: { thread_spawn: { parent_thread_id: 'p' } } } }),
      rollout.user('go'),
      rollout.call(1, 'shell', { command: ['make'] }),
      rollout.output(1, [{ text: 'x' }]),
      rollout.tokens(9, 7),
    ],
    'copilot-cli': [
      events.start(),
      events.user('go'),
      events.call('a', 'task', { prompt: 'x' }),
      events.of('subagent.started', { toolCallId: 'a' }),
      events.result('a', 'x'),
    ],
    'copilot-chat': [
      { kind: 0, v: { requests: [{ message: { text: 'go' }, response, result: { metadata } }] } },
      { kind: 2, k: ['requests', 0, 'response'], i: 2, v: [{ value: 'x' }] },
    ],
  };
  const wrongValue = fc.constantFrom(null, -1, 1e308, true, '', 'text', [], [null], { toString: 1 });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(samples)),
    fc.nat(),
    wrongValue,
    async (source, pick, wrong) => {
      let count = 0;
      JSON.stringify(samples[source], (_, value) => (count++, value));
      let left = 1 + (pick % (count - 1));
      const damaged = JSON.parse(JSON.stringify(samples[source], (_, value) => (left-- === 0 ? wrong : value)));
      const name = 'chatSessions/s.jsonl';
      const { turns } = await new Memory().read(folderWith({ [name]: damaged })(name), source);
      for (const { key, text, timeMs } of turns)
        expect([typeof key, typeof text, timeMs > 0]).toEqual(['string', 'string', true]);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 600 });
});
