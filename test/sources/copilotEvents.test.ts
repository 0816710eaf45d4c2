import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { discoverInUsualPlaces } from '../../extension/sources/finding/discovery';
import { folderWith, jsonl, Memory } from './fixtures';
import { events, EVENTS_PATH, readOne } from './logFixtures';

const { of, start, user, say, call, result, numbered } = events;
const read = (...records) =>
  readOne('copilot-cli', EVENTS_PATH, numbered([start(), ...records]), {
    '.copilot/session-state/s/workspace.yaml': "id: s\nsummary: 'Tax: it''s off'\n",
  });

test('facts, typed text and usage', async () => {
  const { sessions, story, turns } = await read(
    of('system.message', { content: 'Rules' }),
    user('go', { transformedContent: '<current_datetime/> go' }),
    user('Skill text', { source: 'skill-pdf' }),
    of('session.usage_info', { tokenLimit: 1000 }),
    call('a', 'report_intent', {}),
    result('a', 'Intent logged'),
    say('ok', { model: 'm', outputTokens: 3 }),
    of('session.compaction_complete', { success: true, summaryContent: 'So far' }),
    of('session.error', { message: 'Quota' }),
    of('session.shutdown', { currentTokens: 70 }),
  );
  expect(sessions).toMatchObject([
    { id: 's', source: 'copilot-cli', cwd: '/shop', branch: 'main', title: "Tax: it's off", windowTokens: 1000 },
  ]);
  expect(story).toEqual(['prompt: go', 'reply: ok', 'compaction: ', 'summary: So far', 'error: Quota']);
  expect(turns[1]).toMatchObject({ model: 'm', usage: { promptTokens: 70, outputTokens: 3 } });
});

test('a call is one turn, and a success can be a failed command', async () => {
  const { turns } = await read(
    call('a', 'bash', { command: 'make' }),
    of('tool.execution_start', { toolCallId: 'a', toolName: 'bash', arguments: { command: 'make' } }),
    result('a', 'no\n<shellId: 1 completed with exit code 2>'),
    call('b', 'edit', { path: '/shop/a.ts', old_str: 'x', new_str: 'y' }),
    result('b', '', { success: false, error: { code: 'rejected' } }),
  );
  expect(turns).toMatchObject([
    { text: 'make', output: 'no', outcome: 'failed', exitCode: 2 },
    { text: 'Edit a.ts', output: '-x\n+y', outcome: 'refused' },
  ]);
});

test('a subagent is a session of its own', async () => {
  const { sessions } = await read(
    call('a', 'task', { prompt: 'look' }),
    of('subagent.started', { toolCallId: 'a', agentName: 'explore' }, { agentId: 'x' }),
    call('b', 'view', { path: '/shop/a.ts' }, { parentToolCallId: 'a' }),
    { ...say('found'), agentId: 'x' },
    result('a', 'found'),
  );
  expect(sessions).toMatchObject([
    { turns: ['task', 'report'].map((kind) => ({ kind, subagentId: 's/a' })) },
    {
      id: 's/a',
      parentId: 's',
      parentTurnKey: sessions[0].turns[0].key,
      agentType: 'explore',
      turns: [{ kind: 'task' }, { kind: 'read' }, { text: 'found' }],
    },
  ]);
});

describe("the editor's event log and the chat's file", () => {
  const STORAGE = 'User/workspaceStorage/w';
  const LOG = `${STORAGE}/GitHub.copilot-chat/transcripts/s.jsonl`;
  const CHAT = `${STORAGE}/chatSessions/s.jsonl`;
  const exchange = [user('go'), call('a', 'run_in_terminal', '{"command":"make"}'), result('a'), say('done')];
  const terminal = { kind: 'terminal', command: 'make', terminalCommandOutput: { text: 'built' } };
  const response = [
    { kind: 'toolInvocationSerialized', toolId: 'run_in_terminal', toolCallId: 'other', toolSpecificData: terminal },
    { value: 'done' },
  ];
  const chat = (count) => {
    const requests = Array.from({ length: count }, (_, at) => ({
      requestId: `r${at}`,
      timestamp: 1_770_000_000_000,
      message: { text: 'go' },
      response,
    }));
    return jsonl([{ kind: 0, v: { sessionId: 's', requests } }]);
  };
  const STEPS = {
    log: (at) => writeFileSync(at(LOG), jsonl(numbered([start(), ...exchange, ...exchange]))),
    chat: (at) => writeFileSync(at(CHAT), chat(2)),
    emptyChat: (at) => writeFileSync(at(CHAT), chat(0)),
    noLog: (at) => rmSync(at(LOG)),
    noChat: (at) => rmSync(at(CHAT)),
  };

  test.each([
    'log',
    'log+chat',
    'log chat',
    'chat log',
    'emptyChat log',
    'emptyChat log chat',
    'log chat noLog chat',
    'chat log noChat log',
  ])('hold one chat, with an ingest after each of: %s', async (history) => {
    const at = folderWith({ [`${STORAGE}/workspace.json`]: { folder: 'file:///shop' }, [LOG]: '', [CHAT]: '' });
    STEPS.noLog(at);
    STEPS.noChat(at);
    const memory = new Memory();
    const environment = { homeDir: at(), variables: {}, platform: process.platform, editorUserDirs: [at('User')] };
    for (const steps of history.split(' ')) {
      for (const step of steps.split('+')) STEPS[step](at);
      for (const { path, source } of (await discoverInUsualPlaces(environment)).files) await memory.read(path, source);
    }
    const once = ['prompt: go', 'command: make', 'reply: done'];
    expect(memory.story).toEqual([...once, ...once]);
    expect(memory.sessions).toMatchObject([{ id: 's', source: 'copilot-chat', cwd: '/shop' }]);
    expect(memory.turns[1].output).toBe(history.includes('chat') ? 'built' : undefined);
  });
});

test("the CLI's own exit code and token counts are taken, and a hook's text is not", async () => {
  const usage = { apiCallId: 'c1', inputTokens: 900, outputTokens: 7, maxPromptTokens: 5000 };
  const { sessions, turns } = await read(
    of('session.usage_record', { usage }),
    call('a', 'bash', { command: 'make' }, { apiCallId: 'c1' }),
    result('a', '', {
      shellExecution: { exitCode: 3 },
      result: {
        content: 'no\n<exited with exit code 3>\n\nAdditional guidance from postToolUse hooks:\nTry the heron rule',
      },
    }),
  );
  expect(sessions[0].windowTokens).toBe(5000);
  expect(turns).toMatchObject([
    { output: 'no', outcome: 'failed', exitCode: 3, usage: { promptTokens: 900, outputTokens: 7 } },
  ]);
});

test('a whole event that follows a torn one on its line is read', async () => {
  const [first, torn, whole] = numbered([start(), say('Half of {"type": "this"}'), user('After the crash')]).map(
    (one) => JSON.stringify(one),
  );
  const { story, problems } = await readOne('copilot-cli', EVENTS_PATH, `${first}\n${torn.slice(0, 70)}${whole}\n`);
  expect(story).toEqual(['prompt: After the crash']);
  expect(problems).toHaveLength(1);
});
