import { describe, expect, test } from 'vitest';
import {
  assistant,
  call,
  chain,
  CLAUDE_PATH,
  folderWith,
  Memory,
  readClaude,
  result,
  say,
  SESSION,
  user,
} from './fixtures';

const ERROR = { is_error: true };
const REFUSAL = "The user doesn't want to proceed with this tool use.";

describe('messages', () => {
  test('a session has the id in its file name, its first cwd and its last branch', async () => {
    const { sessions } = await readClaude(
      { type: 'mode' },
      user('hi', { sessionId: 'other', gitBranch: 'main' }),
      say('hello', {}, { cwd: '/shop/api', gitBranch: 'fix' }),
    );
    expect(sessions).toMatchObject([{ id: SESSION, source: 'claude-code', cwd: '/shop', branch: 'fix' }]);
    expect(sessions[0].turns[0]).toEqual({
      key: 'u1',
      kind: 'prompt',
      text: 'hi',
      timeMs: Date.UTC(2026, 0, 1, 0, 0, 1),
    });
  });

  test('a response that spans lines is joined, and its usage counted once at its highest', async () => {
    const usage = { input_tokens: 1, cache_creation_input_tokens: 20, cache_read_input_tokens: 300 };
    const line = (output_tokens) => ({ id: 'm', usage: { ...usage, output_tokens } });
    const { turns, story } = await readClaude(
      assistant([{ type: 'thinking', thinking: 'hmm', signature: 'abc' }], line(1)),
      say('One.', line(2)),
      say('Two.', line(90)),
      call(1, 'Bash', { command: 'ls' }, line(3)),
    );
    expect(story).toEqual(['reply: One.\n\nTwo.', 'command: ls']);
    expect(turns.map((turn) => turn.usage)).toEqual([{ promptTokens: 321, outputTokens: 90 }, undefined]);
  });

  test('keeps only what the person typed', async () => {
    const queued = { type: 'queued_command', prompt: 'use pnpm', commandMode: 'prompt' };
    const { story } = await readClaude(
      user('skill text', { isMeta: true }),
      user('<local-command-stdout>done</local-command-stdout>'),
      user('<local-command-caveat>Caveat</local-command-caveat>'),
      user('Caveat: The messages below were generated'),
      user('[Request interrupted by user]'),
      user([
        { type: 'text', text: '<ide_opened_file>a.ts</ide_opened_file>' },
        { type: 'image', source: { data: 'AAAA' } },
        { type: 'text', text: '<ide_selection>x</ide_selection>fix it<system-reminder>y</system-reminder>' },
      ]),
      user('Caveat: mine. What is <system-reminder> for?'),
      user(
        '<command-message>review</command-message><command-args>12</command-args><command-name>/review</command-name>',
      ),
      { type: 'system', subtype: 'local_command', content: '<command-name>/usage</command-name>' },
      { type: 'attachment', attachment: queued },
      { type: 'attachment', attachment: { type: 'skill_listing', content: 'skills' } },
      { type: 'system', subtype: 'turn_duration' },
      { type: 'from-the-future', message: { content: 'x' } },
      user('<teammate-message teammate_id="ann">Merged.</teammate-message>'),
    );
    expect(story).toEqual([
      'prompt: fix it',
      'prompt: Caveat: mine. What is <system-reminder> for?',
      'prompt: /review 12',
      'prompt: /usage',
      'prompt: use pnpm',
      'report: Merged.',
    ]);
  });

  test('a shell escape is a command with its output', async () => {
    const { turns } = await readClaude(
      user('<bash-input>make</bash-input>'),
      user('<bash-stdout>built</bash-stdout><bash-stderr>1 warning</bash-stderr>'),
    );
    expect(turns).toMatchObject([{ kind: 'command', text: 'make', output: 'built\n1 warning' }]);
  });

  test('a local notice is dropped and an API failure is an error', async () => {
    const { story } = await readClaude(
      say('No response requested.', { model: '<synthetic>' }),
      say('API Error: 529', { model: '<synthetic>' }, { isApiErrorMessage: true }),
    );
    expect(story).toEqual(['error: API Error: 529']);
  });

  test('a custom title beats a later generated one, and a summary titles whoever holds its leaf', async () => {
    const { sessions, titles } = await readClaude(
      { type: 'summary', summary: 'Elsewhere', leafUuid: 'far' },
      { type: 'custom-title', customTitle: 'Mine' },
      user('hi'),
      { type: 'ai-title', aiTitle: 'Generated' },
    );
    expect(sessions[0].title).toBe('Mine');
    expect(titles).toEqual([{ turnKey: 'far', title: 'Elsewhere' }]);
  });
});

describe('tools', () => {
  test('results pair by id, even ahead of their call, and a call without one has no outcome', async () => {
    const { turns } = await readClaude(
      call(1, 'Bash', { command: 'one' }),
      call(2, 'Bash', { command: 'two' }),
      result(2, 'Exit code 3\nboom', ERROR),
      result(
        1,
        [{ type: 'text', text: 'fine<system-reminder>x</system-reminder>' }],
        {},
        { toolUseResult: { stdout: 'fine' } },
      ),
      result(3, 'early'),
      call(3, 'Bash', { command: 'three' }),
      result(9, 'orphan'),
      call(4, 'Bash', { command: 'four' }),
    );
    expect(turns.map(({ text, output, outcome, exitCode }) => [text, output, outcome, exitCode])).toEqual([
      ['one', 'fine', 'ok', undefined],
      ['two', 'Exit code 3\nboom', 'failed', 3],
      ['three', 'early', 'ok', undefined],
      ['Tool result', 'orphan', 'ok', undefined],
      ['four', undefined, undefined, undefined],
    ]);
  });

  test('calls whose ids repeat keep apart', async () => {
    const run = (command) => [
      assistant([{ type: 'tool_use', id: 'call_0', name: 'Bash', input: { command } }]),
      user([{ type: 'tool_result', tool_use_id: 'call_0', content: `${command}!` }]),
    ];
    const { turns } = await readClaude(...run('a'), ...run('b'));
    expect(turns.map(({ output }) => output)).toEqual(['a!', 'b!']);
  });

  test('a refusal is no failure, and words typed with it or as answers are prompts', async () => {
    const { turns } = await readClaude(
      call(1, 'Bash', { command: 'npm i' }),
      result(1, `${REFUSAL} To tell you how to proceed, the user said:\nuse pnpm`, ERROR),
      call(2, 'ExitPlanMode', { plan: '# Plan' }),
      result(2, `${REFUSAL} The user provided the following reason for the rejection:  smaller`, ERROR),
      call(3, 'AskUserQuestion', {
        questions: [{ question: 'Which?', options: [{ label: 'A', description: 'fast' }] }],
      }),
      result(
        3,
        'answered',
        {},
        { toolUseResult: { answers: { 'Which?': 'A' }, annotations: { 'Which?': { notes: 'for now' } } } },
      ),
      call(4, 'Bash', { command: 'rm x' }),
      result(4, REFUSAL, ERROR),
    );
    expect(turns.map(({ kind, text, outcome, output }) => [kind, text, outcome ?? output])).toEqual([
      ['command', 'npm i', 'refused'],
      ['prompt', 'use pnpm', undefined],
      ['reply', '# Plan', 'refused'],
      ['prompt', 'smaller', undefined],
      ['reply', 'Which?\n- A: fast', 'ok'],
      ['prompt', 'A\nfor now', undefined],
      ['command', 'rm x', 'refused'],
    ]);
  });

  test('reads lose their content, edits become diffs, searches stay and todos go', async () => {
    const { turns } = await readClaude(
      call(1, 'Read', { file_path: '/shop/a.ts' }),
      result(1, 'source'),
      call(2, 'Read', { file_path: '/shopping/b.ts' }),
      result(2, '<tool_use_error>File does not exist.</tool_use_error>', ERROR),
      call(3, 'Edit', { file_path: '/shop/a.ts', old_string: 'a\nb', new_string: 'a\nc' }),
      result(3, 'updated'),
      call(4, 'Write', { file_path: '/shop/c.ts', content: 'x\ny\n' }),
      call(5, 'TodoWrite', { todos: [] }),
      result(5, 'Todos have been modified'),
      call(6, 'Grep', { pattern: 'tax' }),
      result(6, 'a.ts:1:tax'),
      call(7, 'Bash', { command: 'cat a.ts' }),
      result(7, 'line\n'.repeat(500)),
    );
    expect(turns.map(({ kind, text, output, files }) => [kind, text, output, files])).toEqual([
      ['read', 'Read a.ts', undefined, ['/shop/a.ts']],
      ['read', 'Read /shopping/b.ts', 'File does not exist.', ['/shopping/b.ts']],
      ['edit', 'Edit a.ts', ' a\n-b\n+c', ['/shop/a.ts']],
      ['edit', 'Write c.ts', '+x\n+y', ['/shop/c.ts']],
      ['tool', 'Grep pattern: "tax"', 'a.ts:1:tax', undefined],
      ['read', 'cat a.ts', undefined, ['a.ts']],
    ]);
  });

  test('an oversized output comes from its side file, or else from its preview', async () => {
    const run = (id) => [
      call(id, 'Bash', { command: 'make' }),
      result(id, `<persisted-output>\nSaved to: /old/tool-results/${id}.txt\nPreview\n</persisted-output>`),
    ];
    const at = folderWith({
      [CLAUDE_PATH]: chain([...run('a'), ...run('b')]),
      [`.claude/projects/-shop/${SESSION}/tool-results/a.txt`]: 'all of it',
    });
    const { turns } = await new Memory().read(at(CLAUDE_PATH));
    expect(turns.map(({ output }) => output)).toEqual(['all of it', 'Saved to: /old/tool-results/b.txt\nPreview']);
  });
});

describe('history', () => {
  test('a second prompt under one parent is a rewind, also through a silent record', async () => {
    const { turns } = await readClaude(
      user('one'),
      say('1'),
      { type: 'progress' },
      user('two'),
      say('2'),
      user('two again', { parentUuid: 'u2' }),
      user('<bash-input>ls</bash-input>', { parentUuid: 'u2' }),
    );
    expect(turns.filter(({ after }) => after)).toMatchObject([{ text: 'two again', after: 'u1' }]);
  });

  test('compaction keeps what came before it', async () => {
    const summary =
      'This session is being continued from a previous one.\nWe fixed tax.\nPlease continue the conversation from there.';
    const { story } = await readClaude(
      user('one'),
      { type: 'system', subtype: 'microcompact_boundary' },
      { type: 'system', subtype: 'compact_boundary', parentUuid: null, logicalParentUuid: 'u1' },
      user(summary, { isCompactSummary: true }),
    );
    expect(story).toEqual(['prompt: one', 'compaction: ', 'summary: We fixed tax.']);
  });

  test('a fork names its origin, and its copies keep their original keys', async () => {
    const { sessions } = await readClaude(
      user('old', { forkedFrom: { sessionId: 'origin', messageUuid: 'o1' } }),
      user('new'),
    );
    expect(sessions).toMatchObject([{ forkedFrom: 'origin', turns: [{ key: 'o1' }, { key: 'u1' }] }]);
  });
});

describe('subagents', () => {
  const task = (id, prompt) => call(id, 'Task', { prompt, subagent_type: 'Explore' });
  const inside = { isSidechain: true, agentId: 'a1' };
  const subagentId = `${SESSION}/a1`;

  test.each(['agent-a1.jsonl', `${SESSION}/subagents/agent-a1.jsonl`])('%s is linked both ways', async (name) => {
    const path = `.claude/projects/-shop/${name}`;
    const answer = [
      { type: 'text', text: 'Found.' },
      { type: 'text', text: 'agentId: a1 (for resuming)' },
    ];
    const at = folderWith({
      [CLAUDE_PATH]: chain([task(1, 'Look'), result(1, answer)]),
      [path]: chain([user('Look'), say('Found.')], inside),
    });
    const memory = await new Memory().read(at(CLAUDE_PATH));
    expect((await memory.read(at(path))).sessions).toMatchObject([
      {
        turns: [
          { kind: 'task', key: 'toolu_1', subagentId },
          { kind: 'report', text: 'Found.', subagentId },
        ],
      },
      {
        id: subagentId,
        parentId: SESSION,
        parentTurnKey: 'toolu_1',
        agentType: 'Explore',
        turns: [{ kind: 'task' }, { kind: 'reply' }],
      },
    ]);
  });

  test('a nested subagent takes its facts from its meta file', async () => {
    const base = `${SESSION}/subagents/workflows/run/agent-a1`;
    const at = folderWith({
      [`${base}.jsonl`]: chain([user('Look')], inside),
      [`${base}.meta.json`]: { agentType: 'Plan', toolUseId: 'toolu_7', parentAgentId: 'a0', description: 'Survey' },
    });
    expect((await new Memory().read(at(`${base}.jsonl`))).sessions).toMatchObject([
      { id: subagentId, parentId: `${SESSION}/a0`, parentTurnKey: 'toolu_7', agentType: 'Plan', title: 'Survey' },
    ]);
  });

  test('a background subagent reports in a notification', async () => {
    const { sessions } = await readClaude(
      task(1, 'Look'),
      result(1, 'Launched', {}, { toolUseResult: { status: 'async_launched', agentId: 'a1' } }),
      user(
        '<task-notification><task-id>a1</task-id><summary>Agent "x" completed</summary><result>Found.</result></task-notification>',
      ),
      user('The build ended', { origin: { kind: 'task-notification' } }),
    );
    expect(sessions).toMatchObject([
      { turns: [{ kind: 'task', subagentId }, { kind: 'report', text: 'Found.', subagentId }, { kind: 'tool' }] },
    ]);
  });

  test('interleaved sidechains in the main file become sessions', async () => {
    const side = (parentUuid) => ({ isSidechain: true, parentUuid });
    const { sessions } = await readClaude(
      task(1, 'Left'),
      task(2, 'Right'),
      user('Right', side(null)),
      user('Left', side(null)),
      say('R', {}, side('u2')),
      say('L', {}, side('u3')),
      result(1, 'L'),
    );
    expect(sessions).toMatchObject([
      {
        turns: [
          { subagentId: `${SESSION}/u3` },
          { subagentId: `${SESSION}/u2` },
          { kind: 'report', subagentId: `${SESSION}/u3` },
        ],
      },
      { parentId: SESSION, parentTurnKey: 'toolu_2', agentType: 'Explore', turns: [{ kind: 'task' }, { text: 'R' }] },
      { parentTurnKey: 'toolu_1', turns: [{ text: 'Left' }, { text: 'L' }] },
    ]);
  });

  test('a warm-up is discarded', async () => {
    const at = folderWith({ 'agent-a1.jsonl': chain([user('Warmup'), say('Ready.')], inside) });
    expect((await new Memory().read(at('agent-a1.jsonl'))).sessions).toEqual([]);
  });
});
