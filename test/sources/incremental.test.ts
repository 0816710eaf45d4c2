import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { discoverTranscripts } from '../../extension/sources/finding/discovery';
import { call, chain, CLAUDE_PATH, folderWith, jsonl, Memory, readClaude, result, say, user } from './fixtures';
import { callId, events, EVENTS_PATH, rollout, rolloutPath, threadId } from './logFixtures';

const SAMPLES = resolve('../shared/data/coding');

async function expectIncrementsToEqualOneRead(path, bytes, fractions, source = 'claude-code') {
  const memory = new Memory();
  for (const fraction of [...fractions.toSorted((a, b) => a - b), 1]) {
    writeFileSync(path, bytes.subarray(0, Math.round(bytes.length * fraction)));
    await memory.read(path, source);
  }
  expect(memory.sessions).toEqual((await new Memory().read(path, source)).sessions);
  return memory;
}

test('reading in any increments equals one read', async () => {
  const id = fc.nat(5);
  const message = fc.record({ id: fc.constantFrom('m1', 'm2', 'm3'), usage: fc.record({ output_tokens: fc.nat(99) }) });
  const record = fc.oneof(
    fc.constantFrom(
      user('SECRET é'),
      user('<bash-input>SECRET</bash-input>'),
      user('<bash-stdout>SECRET</bash-stdout>'),
      user('meta', { isMeta: true, gitBranch: 'other' }),
      user('side', { isSidechain: true }),
      say('side', {}, { isSidechain: true }),
      { type: 'progress' },
      { type: 'ai-title', aiTitle: 'SECRET' },
      { type: 'custom-title', customTitle: 'SECRET too' },
      { type: 'system', subtype: 'compact_boundary', parentUuid: null },
      { type: 'attachment', attachment: { type: 'queued_command', prompt: 'also' } },
    ),
    fc.nat(12).map((parent) => user('rewound', { parentUuid: `u${parent}` })),
    message.map((fields) => say('SECRET', fields)),
    fc
      .tuple(id, fc.constantFrom('Bash', 'Task', 'TodoWrite'), message)
      .map(([n, name, fields]) => call(n, name, {}, fields)),
    id.map((n) => result(n, 'SECRET')),
  );
  const path = folderWith({ [CLAUDE_PATH]: '' })(CLAUDE_PATH);
  const property = fc.asyncProperty(
    fc.array(record, { maxLength: 30, size: 'max' }),
    fc.array(fc.nat(100), { maxLength: 8, size: 'max' }),
    fc.constantFrom('utf8', 'utf16le'),
    async (records, percents, encoding) => {
      const bytes = Buffer.from(jsonl(chain(records)), encoding);
      const memory = await expectIncrementsToEqualOneRead(
        path,
        bytes,
        percents.map((percent) => percent / 100),
      );
      expect(JSON.stringify(memory.positions.get(path))).not.toContain('SECRET');
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 400 });
});

test.each([
  [
    'codex',
    rolloutPath(2),
    (records) => [rollout.header(2, { forked_from_id: threadId(1), parent_thread_id: threadId(1) }), ...records],
    [
      rollout.header(1),
      rollout.user('SECRET é'),
      rollout.user('SECRET too'),
      rollout.say('SECRET'),
      rollout.call(1, 'exec_command', { cmd: 'SECRET' }),
      rollout.output(1, 'Chunk ID: a\nProcess running with session ID 1\nOutput:\nSECRET'),
      rollout.call(2, 'write_stdin', { session_id: 1 }),
      rollout.output(2, 'Exit code: 1\nOutput:\nSECRET'),
      rollout.event('exec_command_end', { call_id: callId(1), exit_code: 0 }),
      rollout.tokens(9, 7),
      rollout.tokens(20, 9),
      rollout.event('thread_rolled_back', { num_turns: 1 }),
      rollout.event('task_started', { turn_id: threadId(3) }),
      rollout.line('turn_context', { model: 'm' }),
      rollout.line('compacted', { message: 'SECRET' }),
    ],
  ],
  [
    'copilot-cli',
    EVENTS_PATH,
    (records) => events.numbered([events.start(), ...records]),
    [
      events.user('SECRET é'),
      events.say('SECRET'),
      events.say('SECRET', { outputTokens: 1 }),
      events.say('SECRET', { parentToolCallId: 'a' }),
      events.call('a', 'task', { prompt: 'SECRET' }),
      events.result('a', 'SECRET'),
      events.of('subagent.started', { toolCallId: 'a' }),
      events.of('subagent.completed', { toolCallId: 'a' }),
      events.of('session.model_change', { newModel: 'm' }),
      events.of('session.shutdown', { currentTokens: 9 }),
    ],
  ],
])('reading %s in any increments equals one read', async (source, name, complete, choices) => {
  const path = folderWith({
    [name]: '',
    '.codex/session_index.jsonl': [{ id: threadId(2), thread_name: 'SECRET' }],
    '.copilot/session-state/s/workspace.yaml': 'name: SECRET',
  })(name);
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...choices), { maxLength: 30, size: 'max' }),
    fc.array(
      fc.nat(100).map((percent) => percent / 100),
      { maxLength: 8, size: 'max' },
    ),
    async (records, fractions) => {
      const memory = await expectIncrementsToEqualOneRead(
        path,
        Buffer.from(jsonl(complete(records))),
        fractions,
        source,
      );
      expect(JSON.stringify(memory.positions.get(path))).not.toContain('SECRET');
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 300 });
});

describe('a saved position', () => {
  const talk = (word) => jsonl(chain([user(`${word} 1`), say('a'), user(`${word} 2`), say('b')]));
  const textsRead = ({ batches }) => batches.flatMap(({ sessions }) => sessions[0].turns.map(({ text }) => text));
  const start = async () => {
    const path = folderWith({ [CLAUDE_PATH]: talk('old') })(CLAUDE_PATH);
    return { path, memory: await new Memory().read(path) };
  };

  test('reads only the tail again, and goes on counting lines', async () => {
    const { path, memory } = await start();
    appendFileSync(path, `broken\n${jsonl([user('more', { uuid: 'u4', parentUuid: 'u3' })])}`);
    expect(textsRead(await memory.read(path))).toEqual(['b', 'more']);
    expect(memory.problems).toEqual([expect.stringContaining('Line 5 ')]);
  });

  test.each([
    ['was rewritten', talk('new'), 'new 1'],
    ['shrank', jsonl(chain([user('old 1')])), 'old 1'],
  ])('is dropped when the file %s', async (_, content, first) => {
    const { path, memory } = await start();
    writeFileSync(path, content);
    expect(textsRead(await memory.read(path))[0]).toBe(first);
  });

  test('is dropped when its state is not understood', async () => {
    const { path, memory } = await start();
    memory.positions.get(path).state = { version: 99 };
    expect(textsRead(await memory.read(path))).toHaveLength(4);
  });
});

test('a long transcript comes in batches, and a call is completed across them', async () => {
  const long = 'word '.repeat(110_000);
  const { batches, turns } = await readClaude(
    user(long),
    call(1, 'Bash', { command: 'make' }),
    say(long),
    result(1, 'done'),
  );
  expect(batches.map(({ sessions }) => sessions[0].turns.map(({ kind, outcome }) => outcome ?? kind))).toEqual([
    ['prompt'],
    ['command', 'reply'],
    ['ok'],
  ]);
  expect(turns).toHaveLength(3);
});

describe.skipIf(!existsSync(SAMPLES))('the real samples (skipped without ../shared/data)', () => {
  test.each([
    ['.claude', 100],
    ['.codex', 10],
    ['.copilot', 0],
  ])('each transcript in %s reads the same in increments', async (folder, fewer) => {
    const { files } = await discoverTranscripts([join(SAMPLES, 'home', folder)]);
    expect(files.length).toBeGreaterThan(fewer);
    const at = folderWith();
    for (const [seed, { path, source }] of files.entries()) {
      const fractions = fc.sample(fc.noBias(fc.nat(1000)), { seed, numRuns: 6 }).map((count) => count / 1000);
      await expectIncrementsToEqualOneRead(at(basename(path)), readFileSync(path), fractions, source);
    }
  });

  test('all evidence for the questions stands in some turn', async () => {
    const memory = new Memory();
    const { files } = await discoverTranscripts([join(SAMPLES, 'home'), join(SAMPLES, 'exports')]);
    for (const { path, source } of files) await memory.read(path, source);
    const squeeze = (text) => text.replace(/\s+/g, ' ').trim();
    const remembered = memory.turns.map(({ text, output = '' }) => squeeze(`${text} ${output}`)).join('\n');
    const sources = new Set(files.map(({ source }) => source));
    const questions = readFileSync(join(SAMPLES, 'questions.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const quotes = questions.filter(({ source }) => sources.has(source)).flatMap(({ evidence }) => evidence);
    expect(quotes.length).toBeGreaterThan(100);
    expect(quotes.filter((quote) => !remembered.includes(squeeze(quote)))).toEqual([]);
    expect(memory.problems).toEqual([]);
  });
});
