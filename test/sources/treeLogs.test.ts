// pi and Qwen Code, whose records form a tree.
import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, jsonl, Memory } from './fixtures';
import { piEntries, PI_PATH, qwenRecords, QWEN_PATH, readOne } from './logFixtures';

const piSays = (role, content, more = {}) => ({ type: 'message', message: { role, content, ...more } });

test("pi's commands, scripts, compactions and names", async () => {
  const toolCall = (id, name, input) => ({ type: 'toolCall', id, name, arguments: input });
  const calls = [{ name: 'bash', args: '{"command":"ls"}', status: 'ok' }];
  const { sessions } = await readOne(
    'pi',
    PI_PATH,
    piEntries(
      piSays('user', '<skill name="tax" location="/s">\nRules\n</skill>\n\nfix it'),
      { type: 'custom_message', content: 'From an extension' },
      piSays('assistant', [toolCall('a', 'bash', { command: 'make' }), toolCall('b', 'codemode', { code: '…' })], {
        model: 'm',
        usage: { input: 5, cacheRead: 90, output: 2 },
      }),
      piSays('toolResult', [{ text: 'No rate\n\nCommand exited with code 2' }, { text: 'From a hook' }], {
        toolCallId: 'a',
        toolName: 'bash',
        isError: true,
      }),
      piSays('toolResult', [{ text: 'Script completed\nWall time 1 s\nOutput:\n' }, { text: 'a.js' }], {
        toolName: 'codemode',
        details: { calls },
      }),
      piSays('bashExecution', undefined, { command: 'pwd', output: '/shop', exitCode: 0 }),
      { type: 'compaction', summary: 'So far' },
      { type: 'session_info', name: 'Taxes' },
    ),
  );
  expect(sessions).toMatchObject([{ id: 's', cwd: '/shop', title: 'Taxes' }]);
  expect(sessions[0].turns).toMatchObject([
    { kind: 'prompt', text: '/skill:tax\n\nfix it' },
    { text: 'make', output: 'No rate', outcome: 'failed', exitCode: 2, model: 'm', usage: { promptTokens: 95 } },
    { text: 'ls', output: 'a.js', outcome: 'ok' },
    { text: 'pwd', output: '/shop' },
    { kind: 'compaction' },
    { kind: 'summary', text: 'So far' },
  ]);
});

test('a branch follows the turn that it left from, also when it is read later', async () => {
  const entries = piEntries(
    ...['one', 'A', 'two', 'B', 'other'].map((text, at) => piSays(at % 2 ? 'assistant' : 'user', text)),
  );
  const branch = { ...entries.pop(), parentId: entries[2].id };
  const path = folderWith({ [PI_PATH]: entries })(PI_PATH);
  const memory = await new Memory().read(path, 'pi');
  expect(memory.positions.get(path).offset).toBeGreaterThan(0);
  appendFileSync(path, jsonl([branch]));
  const { turns } = await memory.read(path, 'pi');
  expect(turns.map(({ after }) => after)).toEqual([undefined, undefined, undefined, undefined, turns[1].key]);
});

test("Qwen Code's prompts are what was typed, and its commands have their own output", async () => {
  const said = (type, parts, more = {}) => ({ type, message: { parts }, ...more });
  const framed =
    'Command: make\nDirectory: (root)\nOutput: No rate\nError: (none)\nExit Code: 2\nProcess Group PGID: 7\n\nFrom a hook';
  const { story, turns } = await readOne(
    'qwen',
    QWEN_PATH,
    qwenRecords(
      said('user', [
        { text: 'Fix it' },
        { text: '<qwen:user-prompt-submit-context>x</qwen:user-prompt-submit-context>' },
      ]),
      said('assistant', [
        { text: 'Hmm', thought: true },
        { functionCall: { id: 'a', name: 'run_shell_command', args: { command: 'make' } } },
      ]),
      said('tool_result', [{ functionResponse: { id: 'a', name: 'run_shell_command', response: { error: framed } } }]),
      said('user', [{ text: 'Check the deploy' }], { subtype: 'cron', provenance: 'system' }),
      said('user', [{ text: 'Go on with the goal' }], { subtype: 'goal_runtime', provenance: 'goal_runtime' }),
      {
        type: 'system',
        subtype: 'chat_compression',
        systemPayload: {
          compressedHistory: [{ parts: [{ text: '<state_snapshot>So far</state_snapshot> Resume.' }] }],
        },
      },
    ),
  );
  expect(story).toEqual([
    'prompt: Fix it',
    'command: make',
    'task: Check the deploy',
    'compaction: ',
    'summary: So far',
  ]);
  expect(turns[1]).toMatchObject({ output: 'No rate', outcome: 'failed', exitCode: 2 });
});
