import { appendFileSync, chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sanitizeSession } from '../../extension/core/redaction/sanitize';
import { SOURCES } from '../../extension/sources/sources';
import { discoverTranscripts } from '../../extension/sources/finding/discovery';
import { runInChild } from './childProcess';
import { chain, CLAUDE_PATH, folderWith, FORMS, jsonl, Memory, say, TEXT, user } from './fixtures';
import {
  events,
  EVENTS_PATH,
  PI_PATH,
  piEntries,
  QWEN_PATH,
  qwenRecords,
  readOne,
  rollout,
  rolloutPath,
} from './logFixtures';

const eventLog = (prompt) => events.numbered([events.start(), events.user(prompt), events.say('hi')]);

/** For each JSON Lines format: its source, its usual path, and a prompt with the reply "hi" on the last line. */
const FORMATS = [
  ['claude-code', CLAUDE_PATH, (prompt) => chain([user(prompt), say('hi')])],
  ['codex', rolloutPath(1), (prompt) => [rollout.header(1), rollout.user(prompt), rollout.say('hi')]],
  ['copilot-cli', EVENTS_PATH, eventLog],
  ['copilot-chat', 'workspaceStorage/w/GitHub.copilot-chat/transcripts/s.jsonl', eventLog],
  [
    'copilot-chat',
    'workspaceStorage/w/chatSessions/s.jsonl',
    (text) => [
      { kind: 0, v: { sessionId: 's', requests: [{ requestId: text.slice(0, 9), message: { text } }] } },
      { kind: 2, k: ['requests', 0, 'response'], v: [{ value: 'hi' }] },
    ],
  ],
  [
    'gemini',
    '.gemini/tmp/shop/chats/session-s.jsonl',
    (text) => [
      { sessionId: 's', projectHash: 'h', startTime: '2026-01-01T00:00:00Z' },
      { id: text.slice(0, 9), type: 'user', content: [{ text }] },
      { id: 'reply', type: 'gemini', content: 'hi' },
    ],
  ],
  [
    'cursor',
    '.cursor/projects/shop/agent-transcripts/s/s.jsonl',
    (text) => [
      { role: 'user', message: { content: [{ type: 'text', text: `<user_query>${text}</user_query>` }] } },
      { role: 'assistant', message: { content: [{ type: 'text', text: 'hi' }] } },
    ],
  ],
  [
    'pi',
    PI_PATH,
    (content) =>
      piEntries(
        { type: 'message', id: content.slice(0, 9), message: { role: 'user', content } },
        { type: 'message', message: { role: 'assistant', content: 'hi' } },
      ),
  ],
  [
    'qwen',
    QWEN_PATH,
    (text) =>
      qwenRecords(
        { type: 'user', message: { parts: [{ text }] } },
        { type: 'assistant', message: { parts: [{ text: 'hi' }] } },
      ),
  ],
];
/** Tested in documents.test.ts and sqlite/. */
const WITHOUT_LINES = ['continue', 'cline', 'roo-code', 'kilo-code', 'opencode'];
const STORY = [`prompt: ${TEXT}`, 'reply: hi'];

test('every agent is among the formats', () => {
  expect(new Set([...FORMATS.map(([source]) => source), ...WITHOUT_LINES])).toEqual(
    new Set(SOURCES.map(({ id }) => id)),
  );
});

describe.each(FORMATS)('%s in %s', (source, name, talk) => {
  const clean = jsonl(talk(TEXT));
  const read = (content) => readOne(source, name, content);

  test.each([
    ...Object.entries(FORMS),
    ['unknown records', (text) => text.replace('\n', '\n{"type":"new","kind":9}\n')],
  ])('%s changes nothing', async (label, form) => {
    const { story, problems } = await read(form(clean));
    expect(story).toEqual(STORY);
    if (label !== 'unknown records') expect(problems).toEqual([]);
  });

  test('a broken line is reported and the rest is read', async () => {
    const { story, problems } = await read(clean.replace('\n', '\n{"password": hunter2\n'));
    expect({ story, problems }).toEqual({ story: STORY, problems: [expect.stringContaining('Line 2 is not a JSON')] });
  });

  test('a half-written last line is read once it is finished', async () => {
    const path = folderWith({ [name]: clean.slice(0, -9) })(name);
    const memory = await new Memory().read(path, source);
    expect([memory.story, memory.problems]).toEqual([[STORY[0]], [expect.stringContaining('is incomplete')]]);
    appendFileSync(path, clean.slice(-9));
    expect((await memory.read(path, source)).story).toEqual(STORY);
  });

  test('colour and lone surrogates do not reach the store', async () => {
    const [session] = (await read(talk('\u001b[31mred\u001b[0m \ud83d'))).sessions;
    expect(sanitizeSession(session, 'pattern_only').turns[0].text).toBe('red \ufffd');
  });

  test('a 20 MB line is whole', async () => {
    const text = `${'a line of text\n'.repeat(1_400_000)}last`;
    expect((await read(talk(text))).turns[0].text === text).toBe(true);
  });

  test.each([
    ['shrank', 'short'],
    ['was rewritten', `other ${TEXT}`],
  ])('a file that %s is read again', async (_, prompt) => {
    const path = folderWith({ [name]: clean })(name);
    const memory = await new Memory().read(path, source);
    writeFileSync(path, jsonl(talk(prompt)));
    expect((await memory.read(path, source)).story).toContain(`prompt: ${prompt}`);
  });

  test.skipIf(process.platform === 'win32')('beside a link loop, it is found once', async () => {
    const at = folderWith({ [name]: clean });
    symlinkSync(dirname(at(name)), join(dirname(at(name)), 'loop'));
    expect(await discoverTranscripts([at()])).toMatchObject({ files: [{ source, path: at(name) }], problems: [] });
  });
});

test.skipIf(process.platform === 'win32')('an unreadable file is reported, in its usual place or elsewhere', () => {
  const names = ['copy.jsonl', ...FORMATS.map(([, name]) => name)];
  const at = folderWith(Object.fromEntries(names.map((name) => [name, '{}'])));
  chmodSync(at(), 0o755);
  for (const name of names) chmodSync(at(name), 0);
  const problems = runInChild(`
    // Root can read any file.
    if (process.getuid() === 0) process.setuid(65534);
    const { files, problems } = await discoverTranscripts([${JSON.stringify(at())}]);
    for (const file of files)
      await readTranscript(file).next().catch(({ message }) => problems.push({ file: file.path, message }));
    return problems;`);
  expect(problems.map(({ file }) => file).sort()).toEqual(names.map((name) => at(name)).sort());
  for (const { message } of problems) expect(message).toContain('permission was denied');
});

test('a 600 MB file is streamed by every reader, under a 512 MB heap', { timeout: 180_000 }, () => {
  const path = folderWith({ 'large.jsonl': '' })('large.jsonl');
  const filler = Buffer.from(jsonl([{ type: 'new', filler: 'word '.repeat(200_000) }]));
  for (let count = 0; count < 600; count++) appendFileSync(path, filler);
  // One file serves all: each reader finds its own records after the rest, which are unknown to it.
  const stories = runInChild(
    `const fs = require('node:fs');
    const { dirname, join } = require('node:path');
    const large = ${JSON.stringify(path)};
    const { size } = fs.statSync(large);
    const stories = [];
    for (const [source, name, text] of ${JSON.stringify(FORMATS.map(([source, name, talk]) => [source, name, jsonl(talk(TEXT))]))}) {
      const path = join(dirname(large), name);
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.truncateSync(large, size);
      fs.appendFileSync(large, text);
      fs.renameSync(large, path);
      const story = [];
      for await (const { sessions } of readTranscript({ path, source, size, mtimeMs: 1 }))
        for (const { turns } of sessions) story.push(...turns.map(({ kind, text }) => kind + ': ' + text));
      stories.push(story);
      fs.renameSync(path, large);
    }
    return stories;`,
    ['--max-old-space-size=512'],
  );
  expect(stories).toEqual(FORMATS.map(() => STORY));
});
