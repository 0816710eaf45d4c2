import { expect, test } from 'vitest';
import { discoverInUsualPlaces } from '../../extension/sources/finding/discovery';
import { folderWith, Memory } from './fixtures';
import { readOne } from './logFixtures';

const STORAGE = '.config/Code/User/globalStorage';
const taskIn = (extension, id = '1767225600000') => `${STORAGE}/${extension}/tasks/${id}/api_conversation_history.json`;
const [CLINE, ROO, KILO] = ['saoudrizwan.claude-dev', 'rooveterinaryinc.roo-cline', 'kilocode.kilo-code'].map((id) =>
  taskIn(id),
);
const beside = (path, name) => path.replace(/[^/]+$/, name);
const DETAILS =
  '<environment_details>\n# Current Working Directory (/my shop) Files\n<task>in a tab</task>\n</environment_details>';

const blocks =
  (role) =>
  (...content) => ({
    role,
    content: content.map((text) => (typeof text === 'string' ? { type: 'text', text } : text)),
  });
const [user, agent] = [blocks('user'), blocks('assistant')];
const use = (id, name, input) => ({ type: 'tool_use', id, name, input });
const result = (id, content) => ({ type: 'tool_result', tool_use_id: id, content });
const lines = ({ turns }) =>
  turns.map(({ kind, outcome, exitCode, text, output }) =>
    [kind, outcome, exitCode, text, output].filter(Boolean).join(' '),
  );

test("Cline's task, with calls written as tags", async () => {
  const request = (ts, tokensIn) => ({
    ts,
    say: 'api_req_started',
    text: JSON.stringify({ tokensIn, tokensOut: 5, cacheReads: 100 }),
  });
  const memory = await readOne(
    'cline',
    CLINE,
    [
      user(
        "<task>\nFix 'tax.js' (see below for file content)\n</task>\n<file_content>x</file_content>",
        '# task_progress RECOMMENDED',
        DETAILS,
      ),
      agent('<thinking>Hmm</thinking>\nI will build.\n<execute_command>\n<command>make</command>\n</execute_command>'),
      user(
        "[execute_command for 'make'] Result:",
        'Command failed with exit code 2.\nOutput:\nTaxError: no rate',
        DETAILS,
      ),
      agent(
        '<replace_in_file>\n<path>tax.js</path>\n<diff>\n------- SEARCH\n<b>0</b>\n=======\n<b>19</b>\n+++++++ REPLACE\n</diff>\n</replace_in_file>',
      ),
      user("[replace_in_file for 'tax.js'] Result:\nSaved. <task>in the file</task>"),
      agent('<write_to_file>\n<path>a</path>\n<content><path>b</path></content>\n</write_to_file>'),
      user(
        "[write_to_file for 'a'] Result:",
        'The user denied this operation.',
        'The user provided the following feedback:\n<feedback>\nNot there\n</feedback>',
      ),
      agent('<attempt_completion>\n<result>\nFixed.\n</result>\n</attempt_completion>'),
      user('[attempt_completion] Result:', 'The user has provided feedback.\n<feedback>\nNow the docs\n</feedback>'),
      user('[ERROR] You did not use a tool in your previous response!'),
    ],
    { [beside(CLINE, 'ui_messages.json')]: [request(1767225601000, 900), request(1767225602000, 950)] },
  );
  expect(lines(memory)).toEqual([
    "prompt Fix 'tax.js'",
    'reply I will build.',
    'command failed 2 make TaxError: no rate',
    'edit ok Edit tax.js -<b>0</b>\n+<b>19</b>',
    'edit refused Write a +<path>b</path>',
    'prompt Not there',
    'reply ok Fixed.',
    'prompt Now the docs',
  ]);
  expect(memory.sessions).toMatchObject([{ id: '1767225600000', cwd: '/my shop' }]);
  expect(memory.turns[3]).toMatchObject({ timeMs: 1767225602000, usage: { promptTokens: 1050 } });
});

test("Roo Code's subtask, with calls of its own", async () => {
  const diff = '<<<<<<< SEARCH\n:start_line:1\n-------\n0\n=======\n19\n>>>>>>> REPLACE';
  const memory = await readOne(
    'roo-code',
    ROO,
    [
      user('<user_message>\nFix it\n</user_message>'),
      agent(use('a', 'execute_command', { command: 'make' }), use('b', 'apply_diff', { path: 'tax.js', diff })),
      user(
        result(
          'a',
          "Command executed in terminal within working directory '/shop'. Command execution was not successful, inspect the cause and adjust as needed.\nExit code: 2\nOutput:\nNo rate",
        ),
        result('b', '{"status":"denied","feedback":"Use 7"}'),
      ),
      { ...user('## Conversation Summary\nSo far'), isSummary: true },
      agent(use('c', 'use_mcp_tool', { server_name: 'retrace', tool_name: 'search', arguments: { query: 'tax' } })),
      user(result('c', 'The heron rule')),
      agent(use('d', 'ask_followup_question', { question: 'Which rate?' })),
      user(result('d', [{ type: 'text', text: '<user_message>\nSeven\n</user_message>' }])),
    ],
    { [beside(ROO, 'history_item.json')]: { workspace: '/shop', parentTaskId: 'p', mode: 'code' } },
  );
  expect(lines(memory)).toEqual([
    'task Fix it',
    'command failed 2 make No rate',
    'edit refused Edit tax.js -0\n+19',
    'task Use 7',
    'compaction',
    'summary So far',
    'read ok mcp__retrace__search',
    'reply ok Which rate?',
    'task Seven',
  ]);
  expect(memory.sessions).toMatchObject([{ cwd: '/shop', parentId: 'p', agentType: 'code' }]);
});

test("Cline's session has a turn for each command, a compaction, and the keys of the task that it took over", async () => {
  const earlier = [user('<task>\nFix it\n</task>'), agent('On it.')];
  const session = '.cline/data/sessions/1767225600000/1767225600000';
  const outcomes = [
    { query: 'ls', result: 'a', success: true },
    { query: 'make', result: '[Command exited with code 2]\n\n[stderr]\nNo rate', success: false },
  ];
  const at = folderWith({
    [CLINE]: earlier,
    [`${session}.messages.json`]: {
      messages: [
        ...earlier,
        agent(use('a', 'run_commands', { commands: ['ls', 'make'] })),
        user(result('a', outcomes)),
      ],
    },
    [`${session}.compaction.json`]: {
      source_message_count: 4,
      messages: [{ metadata: { kind: 'compaction_summary', summary: 'So far' } }],
    },
  });
  const memory = await (await new Memory().read(at(CLINE), 'cline')).read(at(`${session}.messages.json`), 'cline');
  expect(lines(memory)).toEqual([
    'prompt Fix it',
    'reply On it.',
    'command ok ls a',
    'command failed 2 make No rate',
    'compaction',
    'summary So far',
  ]);
});

test('each fork is found in its own storage, in any editor, and only its conversations are', async () => {
  const inCursor = KILO.replace('/Code/', '/Cursor/');
  const at = folderWith({ [CLINE]: [], [ROO]: [], [inCursor]: [], [beside(ROO, 'ui_messages.json')]: [] });
  const { files } = await discoverInUsualPlaces({
    homeDir: at(),
    variables: {},
    platform: 'linux',
    editorUserDirs: [],
  });
  expect(files.map(({ source }) => source).sort()).toEqual(['cline', 'kilo-code', 'roo-code']);
});
