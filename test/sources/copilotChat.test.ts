import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { folderWith, Memory } from './fixtures';

const STORED = 'workspaceStorage/w/chatSessions/s';
const WORKSPACE = 'workspaceStorage/w/workspace.json';

const request = (response, more = {}) => ({ requestId: 'r', timestamp: 5, message: { text: 'go' }, response, ...more });
const tool = (toolId, toolCallId, more = {}) => ({
  kind: 'toolInvocationSerialized',
  toolId,
  toolCallId,
  isComplete: true,
  ...more,
});
const terminal = (id, original, data = {}, more = {}) =>
  tool('run_in_terminal', id, { toolSpecificData: { kind: 'terminal', commandLine: { original }, ...data }, ...more });
const modelCalls = (...calls) => ({
  result: {
    metadata: {
      toolCallRounds: [
        { toolCalls: calls.map(([name, input], id) => ({ id: `c${id}`, name, arguments: JSON.stringify(input) })) },
      ],
      toolCallResults: Object.fromEntries(calls.map(([, , value], id) => [`c${id}`, { content: [{ value }] }])),
    },
  },
});
const read = (name, content, others = {}) =>
  new Memory().read(folderWith({ [name]: content, ...others })(name), 'copilot-chat');
const readRequests = (...requests) => read(`${STORED}.json`, { sessionId: 's', requests });

describe('the patch log', () => {
  const initial = { kind: 0, v: { sessionId: 's', customTitle: 'Old', requests: [] } };

  test('sets, pushes, cuts and deletes', async () => {
    const { sessions, story, problems } = await read(`${STORED}.jsonl`, [
      initial,
      { kind: 2, k: ['requests'], v: [request(undefined), request([], { requestId: 'undone' })] },
      { kind: 2, k: ['requests', 0, 'response'], v: [{ value: 'Hel' }] },
      { kind: 2, k: ['requests', 0, 'response'], i: 0, v: [{ value: 'Hello' }] },
      { kind: 2, k: ['requests'], i: 1 },
      { kind: 1, k: ['requests', 0, 'promptTokens'], v: 70 },
      { kind: 1, k: ['inputState'], v: { inputText: 'draft', selectedModel: { metadata: { maxInputTokens: 900 } } } },
      { kind: 2, k: ['pendingRequests'], v: [request([], { requestId: 'queued' })] },
      { kind: 3, k: ['customTitle'] },
    ]);
    expect(story).toEqual(['prompt: go', 'reply: Hello']);
    expect(sessions[0].title).toBeUndefined();
    expect(sessions[0]).toMatchObject({ windowTokens: 900, turns: [{}, { usage: { promptTokens: 70 } }] });
    expect(problems).toEqual([]);
  });

  test('refuses paths to a prototype or far past an array', async () => {
    const { problems } = await read(`${STORED}.jsonl`, [
      initial,
      { kind: 1, k: ['__proto__', 'polluted'], v: 1 },
      { kind: 1, k: ['constructor', 'prototype', 'polluted'], v: 1 },
      { kind: 1, k: ['requests', 4e9], v: 1 },
      { kind: 1, k: ['requests', 'length'], v: 4e9 },
    ]);
    expect({}.polluted).toBeUndefined();
    expect(problems).toEqual([2, 4, 5].map((line) => `Line ${line} does not fit the chat and was skipped.`));
  });

  test('a response read while it streams leaves no stale turn', async () => {
    const parts = [
      { value: 'Editing.' },
      tool('copilot_replaceString', 't'),
      { value: '\n```\n' },
      { kind: 'textEditGroup', uri: { path: '/a.ts' }, edits: [[{ text: 'new' }]] },
      { value: '\n```\n' },
      { value: 'Done' },
      { value: ' now.' },
    ];
    const path = folderWith({ [`${STORED}.jsonl`]: '' })(`${STORED}.jsonl`);
    const memory = new Memory();
    const finished = request(
      parts,
      modelCalls(['replace_string_in_file', { filePath: '/a.ts', oldString: 'old', newString: 'new' }, 'ok']),
    );
    for (const state of [...parts.map((_, count) => request(parts.slice(0, count))), finished]) {
      writeFileSync(path, JSON.stringify({ kind: 0, v: { requests: [state] } }));
      await memory.read(path, 'copilot-chat');
    }
    expect(memory.story).toEqual(['prompt: go', 'reply: Editing.', 'edit: Edit /a.ts', 'reply: Done now.']);
    expect(memory.turns[2]).toMatchObject({ output: '-old\n+new', outcome: 'ok' });
  });
});

describe('responses', () => {
  test('prose is joined, with references named and noise left out', async () => {
    const { story } = await readRequests(
      request(
        [
          { kind: 'thinking', value: 'hmm' },
          'See ',
          { kind: 'inlineReference', inlineReference: { path: '/shop/a.ts' } },
          { value: ' and ' },
          { kind: 'inlineReference', inlineReference: { name: 'total' } },
          { kind: 'progressTaskSerialized', content: { value: 'Working' } },
          { value: ':\n```\ncode\n```' },
        ],
        {
          result: {
            metadata: { toolCallRounds: [{ response: 'See a.ts' }], renderedUserMessage: [{ text: 'context' }] },
          },
        },
      ),
    );
    expect(story).toEqual(['prompt: go', 'reply: See `a.ts` and `total`:\n```\ncode\n```']);
  });

  test('an edit after a closed empty fence belongs to the call before it', async () => {
    const group = { kind: 'textEditGroup', uri: { path: '/a.ts' }, edits: [[{ text: 'x' }], [{ text: '\ny' }]] };
    const fence = { value: '\n````\n' };
    const { turns } = await readRequests(
      request([tool('copilot_insertEdit', 't'), tool('vscode_editFile_internal', 'i'), fence, fence, group]),
    );
    expect(turns.slice(1)).toMatchObject([{ kind: 'edit', output: '+x\n+y', files: ['/a.ts'] }]);
  });

  test('commands take output from the part or the metadata, and outcome from evidence alone', async () => {
    const tree = {
      node: { children: [{ children: [{ text: '2 passed' }] }, { text: 'in 1s', lineBreakBefore: true }] },
    };
    const { turns } = await readRequests(
      request(
        [
          terminal('a', 'make', { terminalCommandOutput: { text: 'boom' }, terminalCommandState: { exitCode: 2 } }),
          tool('run_in_terminal', 'b', { toolSpecificData: { kind: 'terminal', command: 'test' } }),
          terminal('c', 'rm x', {}, { isConfirmed: { type: 0 } }),
          terminal('d', 'sleep 9'),
        ],
        modelCalls(['run_in_terminal', { command: 'make' }, 'same'], ['run_in_terminal', { command: 'test' }, tree]),
      ),
    );
    expect(turns.slice(1).map(({ text, output, outcome, exitCode }) => [text, output, outcome, exitCode])).toEqual([
      ['make', 'boom', 'failed', 2],
      ['test', '2 passed\nin 1s', 'ok', undefined],
      ['rm x', undefined, 'refused', undefined],
      ['sleep 9', undefined, undefined, undefined],
    ]);
  });

  test('reads, searches, MCP calls, todos and answers', async () => {
    const details = { input: '{"id":1}', output: [{ isText: true, value: 'No such id' }], isError: true };
    const { turns } = await readRequests(
      request(
        [
          tool('copilot_readFile', 'a', {
            invocationMessage: { value: 'Reading [](file:///my%20shop/a.ts)' },
            pastTenseMessage: 'Read',
          }),
          tool('copilot_findTextInFiles', 'b', { resultDetails: [{ path: '/a.ts' }] }),
          tool('mcp_db_get', 'c', { resultDetails: details }),
          tool('manage_todo_list', 'd'),
        ],
        modelCalls(
          ['grep_search', { query: 'tax' }, '1 match'],
          [
            'vscode_askQuestions',
            { questions: [{ question: 'Db?', options: [{ label: 'SQLite' }] }] },
            '{"answers":{"Db":{"selected":["SQLite"],"freeText":null}}}',
          ],
        ),
      ),
    );
    expect(turns.slice(1)).toMatchObject([
      { kind: 'read', files: ['/my shop/a.ts'], outcome: 'ok' },
      { kind: 'tool', text: 'grep_search query: "tax"', output: '1 match' },
      { text: 'mcp_db_get id: 1', output: 'No such id', outcome: 'failed' },
      { kind: 'reply', text: 'Db?\n- SQLite' },
      { kind: 'prompt', text: 'SQLite' },
    ]);
  });

  test('every summary of a request is kept', async () => {
    const summaries = [{ text: 'First' }, { text: 'Second' }];
    const { story } = await readRequests(request([], { result: { metadata: { summaries, summary: summaries[1] } } }));
    expect(story).toEqual(['prompt: go', 'compaction: ', 'summary: First', 'compaction: ', 'summary: Second']);
  });

  test('a skipped call that has no part is refused', async () => {
    const skipped = ['run_in_terminal', { command: 'rm a' }, 'The user chose to skip the tool call, and so on'];
    const { turns } = await readRequests(request([], modelCalls(skipped)));
    expect(turns[1]).toMatchObject({ text: 'rm a', outcome: 'refused' });
  });

  test("Retrace's participant and tools leave no text", async () => {
    const shown = { pastTenseMessage: 'Searched for tax', resultDetails: { output: 'Old news' } };
    const { story, turns } = await readRequests(
      request([{ value: 'Old news' }], { requestId: 'a', agent: { id: 'retrace.chat' } }),
      request([{ value: 'Old news' }], { requestId: 'b', agent: { extensionId: { value: 'Retrace.retrace' } } }),
      request([tool('retrace_search', 't', shown)], { agent: { id: 'github.copilot.editsAgent' } }),
    );
    expect(story).toEqual(['prompt: go', 'read: retrace_search']);
    expect(turns[1].output).toBeUndefined();
  });

  test('a subagent with calls is a session', async () => {
    const data = { kind: 'subagent', prompt: 'Look', result: 'Found', agentName: 'Explore' };
    const { sessions } = await readRequests(
      request([
        tool('runSubagent', 't', { toolSpecificData: data }),
        terminal('u', 'ls', {}, { subAgentInvocationId: 't' }),
      ]),
    );
    expect(sessions).toMatchObject([
      {
        turns: [
          {},
          { kind: 'task', key: 's:r:t', subagentId: 's/t' },
          { kind: 'report', text: 'Found', subagentId: 's/t' },
        ],
      },
      {
        id: 's/t',
        parentId: 's',
        parentTurnKey: 's:r:t',
        agentType: 'Explore',
        turns: [{ kind: 'task' }, { text: 'ls' }, { text: 'Found' }],
      },
    ]);
  });

  test('model, tokens, compaction, failure and cancellation', async () => {
    const metadata = { resolvedModel: 'model-b', summary: { text: 'So far' } };
    const { turns, story } = await readRequests(
      request(['Hi'], {
        modelId: 'copilot/auto',
        result: { metadata, usage: { promptTokens: 9, completionTokens: 2 } },
      }),
      request([], { requestId: 'r2', result: { errorDetails: { message: 'Rate limited' } } }),
      request([], { requestId: 'r3', modelState: { value: 2 }, result: { errorDetails: { message: 'Canceled' } } }),
    );
    expect(turns[1]).toMatchObject({ model: 'model-b', usage: { promptTokens: 9, outputTokens: 2 } });
    expect(story.slice(2)).toEqual([
      'compaction: ',
      'summary: So far',
      'prompt: go',
      'error: Rate limited',
      'prompt: go',
    ]);
  });
});

describe('sessions', () => {
  test.each([
    [{ folder: 'file:///home/a/my%20shop' }, '/home/a/my shop'],
    [{ folder: 'file:///c%3A/code/shop' }, 'c:\\code\\shop'],
    [{ folder: 'file://server/share/shop' }, '\\\\server\\share\\shop'],
    [{ folder: 'vscode-remote://ssh-remote%2Bbox/srv/shop' }, '/srv/shop'],
    [{ workspace: 'file:///gone/shop/all.code-workspace' }, '/gone/shop'],
    [{ workspace: 'file:///gone/Code/Workspaces/1/workspace.json' }, undefined],
  ])('%j is the project %s', async (workspace, cwd) => {
    const { sessions } = await read(`${STORED}.json`, { requests: [request([])] }, { [WORKSPACE]: workspace });
    expect(sessions.map((session) => [session.id, session.cwd])).toEqual([['s', cwd]]);
  });

  test('a multi-root workspace counts as its first folder', async () => {
    const at = folderWith({ 'all.code-workspace': '{ // roots\n"folders": [/* first */ { "path": "api" },], }' });
    const workspace = pathToFileURL(at('all.code-workspace')).href;
    const { sessions } = await read(`${STORED}.json`, { requests: [request([])] }, { [WORKSPACE]: { workspace } });
    expect(sessions[0].cwd).toBe(at('api'));
  });

  test('an export keeps its id when renamed or longer', async () => {
    const idOf = async (name, ...requests) => (await read(name, { requests })).sessions[0].id;
    const id = await idOf('chat.json', request([]));
    expect(await idOf('later.json', request([]), request([], { requestId: 'r2' }))).toBe(id);
    expect(await idOf('chat.json', request([], { requestId: 'other' }))).not.toBe(id);
  });

  test('an empty chat yields a position and no session; a cut one fails without being quoted', async () => {
    expect((await readRequests()).batches).toMatchObject([{ sessions: [], position: { offset: 0 } }]);
    await expect(read('chat.json', '{"requests": [hunter2')).rejects.toThrow(/^(?!.*hunter2).*not valid JSON/);
  });
});
