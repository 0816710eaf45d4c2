// The transcripts from which the first release made test/fixtures/store-v1-misread. They must stay as they are.
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const SECRETS = ['Piped0nly' + 'Pw1', 'Gone0nly' + 'Pw2', 'Note0nly' + 'Pw3'];
export const CODEX_ID = '019d0000-0001-7000-8000-000000000000';
const WRITTEN_AT = new Date('2026-01-02T00:00:00Z');

const timeOf = (second: number) => new Date(Date.UTC(2026, 0, 1, 0, 0, second)).toISOString();
const said = (role: string, text: string) => ['response_item', { type: 'message', role, content: [{ text }] }];
const script = (id: string, input: string, item: object) => [
  ['response_item', { type: 'custom_tool_call', call_id: `call_${id.repeat(24)}`, name: 'exec', input }],
  ['event_msg', { type: 'item_completed', item: { id: `exec-${id}`, ...item } }],
  [
    'response_item',
    { type: 'custom_tool_call_output', call_id: `call_${id.repeat(24)}`, output: 'Script completed\nOutput:\n' },
  ],
];
const command = (id: string, cmd: string, exitCode: number, output: string) =>
  script(id, `await tools.exec_command({ cmd: ${JSON.stringify(cmd)} });`, {
    type: 'CommandExecution',
    command: ['bash', '-lc', cmd],
    exit_code: exitCode,
    aggregated_output: output,
  });

const CODEX = [
  ['session_meta', { id: CODEX_ID, cwd: '/projects/shop', source: 'cli' }],
  said('user', 'The tax is wrong.'),
  ...command('a', 'make tax', 2, 'TaxError: no rate'),
  ...script(
    'b',
    'await tools.apply_patch("*** Begin Patch\\n*** Update File: tax.js\\n@@\\n-0\\n+19\\n*** End Patch");',
    {
      type: 'FileChange',
      changes: { '/projects/shop/tax.js': { type: 'update', unified_diff: '@@\n-0\n+19\n' } },
    },
  ),
  ...command('c', 'make tax', 0, 'ok'),
  said('assistant', 'The rate was missing.'),
  said('user', '<codex_internal_context>Keep going.</codex_internal_context>'),
  said('user', 'Look up the customer.'),
  ...command('d', 'lookup ocelot', 0, 'ocelot lives at 5 Fern Road'),
  said('user', 'Thanks, that is all.'),
].map(([type, payload], at) => ({ timestamp: timeOf(at), type, payload }));

const claude = (sessionId: string, cwd: string, ...contents: [string, unknown][]) =>
  contents.map(([type, content], at) => ({
    type,
    uuid: `${sessionId}-${at}`,
    parentUuid: at === 0 ? null : `${sessionId}-${at - 1}`,
    sessionId,
    cwd,
    timestamp: timeOf(100 + at),
    message: { role: type, content },
  }));
const tool = (id: string, name: string, input: object, content: string): [string, unknown][] => [
  ['assistant', [{ type: 'tool_use', id, name, input }]],
  ['user', [{ type: 'tool_result', tool_use_id: id, content, is_error: content.startsWith('Exit') }]],
];

const FILES = {
  [`.codex/sessions/2026/01/01/rollout-2026-01-01T00-00-00-${CODEX_ID}.jsonl`]: CODEX,
  '.claude/projects/-shop/kept.jsonl': claude(
    'kept',
    '/projects/shop',
    ['user', '<system_instruction>Work here.</system_instruction>\nUpdate the server.'],
    ...tool('t1', 'Bash', { command: `echo "${SECRETS[0]}" | sudo -S apt-get update` }, 'Done'),
    ...tool('t2', 'Bash', { command: 'npm test' }, 'Exit code 1\nTypeError: cart is undefined'),
    ...tool(
      't3',
      'Edit',
      { file_path: '/projects/shop/cart.js', old_string: 'late()', new_string: 'early()' },
      'Updated',
    ),
    ...tool('t4', 'Bash', { command: 'npm test' }, '3 passed'),
  ),
  '.claude/projects/-shop/gone.jsonl': claude(
    'gone',
    '/projects/shop-old',
    ['user', `测试库的密码是 ${SECRETS[1]} ，请连接`],
    ['assistant', [{ type: 'text', text: 'The walrus database answers.' }]],
  ),
  '.claude/projects/-shop/forgotten.jsonl': claude('forgotten', '/projects/shop', ['user', 'The lynx contract']),
};

export function writeUpgradeHome(home: string) {
  for (const [name, records] of Object.entries(FILES)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), records.map((record) => `${JSON.stringify(record)}\n`).join(''));
    utimesSync(join(home, name), WRITTEN_AT, WRITTEN_AT);
  }
}
