import { expect, test } from 'vitest';
import { requestOf } from '../../extension/core/facts/request';
import { withoutFactReplies } from '../../extension/core/text/factReplies';
import { launchOf } from '../../extension/engine/connect/launcher';
import { skillFor } from '../../extension/engine/connect/skill';
import { createWorld, type Step } from '../support/world';

const RETRACE = '~/.retrace/bin/retrace';
const REQUEST = requestOf(
  { sessionId: 'old', startedAtMs: 0, entries: [{ at: 0, text: 'USER: Feed the heron.' }] },
  [],
  () => 0,
);
const factWith = (text: string) => ({ facts: [{ kind: 'rule', text, quotes: ['Feed the heron.'], files: [] }] });
const FACTS = factWith("The heron's fed daily.");
const [REPLY, SPREAD] = [JSON.stringify(FACTS), JSON.stringify(FACTS, null, 2)];
const LONG = JSON.stringify({ facts: Array(60).fill(FACTS.facts[0]) }, null, 2);

const ran = (run: string, output = 'Learnt 1 fact.', failed = false): Step => ({ run, output, failed });
const called = (name: string, input: object, content: string): Step[] => [
  {
    record: {
      type: 'assistant',
      message: { role: 'assistant', content: [{ type: 'tool_use', id: name, name, input }] },
    },
  },
  {
    record: { type: 'user', message: { role: 'user', content: [{ type: 'tool_result', tool_use_id: name, content }] } },
  },
];
const answer = (data: object) => JSON.stringify({ ok: true, data, guidance: [] });
const byTools = (prefix: string, next = 'nextToLearn', save = 'saveFacts') => [
  ...called(prefix + next, {}, answer({ request: REQUEST.slice(20) })),
  ...called(prefix + save, { reply: REPLY }, answer({ learnt: 1 })),
];

test.each<[string, Step[]]>([
  ['reading the skill', [ran('cat SKILL.md', skillFor(launchOf('/heron/store', '/home/ann')))]],
  ['a request that was cut', [ran(`${RETRACE} learn next --size 3500 | tail -n 5`, REQUEST.slice(200))]],
  ['a request in a file', [ran(`${RETRACE} learn next > /tmp/r.txt`, ''), ran('cat /tmp/r.txt', REQUEST)]],
  ['a here-document', [ran(`${RETRACE} learn save 'old@1' <<'RETRACE_REPLY'\n${SPREAD}\nRETRACE_REPLY`)]],
  [
    'one that fails',
    [ran(`cat <<EOF | /data/memory/bin/retrace learn save\n${REPLY.slice(0, -9)}\nEOF`, 'It begins "heron"', true)],
  ],
  ['a pipe', [ran(`printf '%s' '${REPLY.replaceAll("'", "'\\''")}' | ${RETRACE} learn save old@1`)]],
  [
    "PowerShell's here-string",
    [ran(`@'\n${REPLY}\n'@ | & "C:/Users/A B/.retrace/bin/retrace.cmd" learn save`, 'No heron.', true)],
  ],
  [
    'a file from the shell',
    [
      ran(`cat > /tmp/r.json <<'EOF'\n${SPREAD}\nEOF`, ''),
      ran('jq . /tmp/r.json', SPREAD),
      ran(`${RETRACE} learn save < /tmp/r.json`),
    ],
  ],
  ['a file from a script', [ran(`node -e ${JSON.stringify(`fs.writeFileSync('r.json', \`${SPREAD}\`)`)}`, '')]],
  ['a long file from a tool', called('Write', { file_path: '/tmp/r.json', content: LONG }, 'Created.')],
  ['a message', [{ agent: `Here it is:\n\`\`\`json\n${SPREAD}\n\`\`\`` }]],
  ['MCP', byTools('mcp__retrace__')],
  ['MCP under another name', byTools('mcp__memory__')],
  ["the editor's tools", [...called('retraceNextToLearn', {}, 'Too large. It begins: heron')]],
])('learning by %s leaves neither digest nor reply in memory', async (_, steps) => {
  const world = createWorld();
  world.transcript('learner').add({ user: 'Learn from my sessions.' }, ...steps, { agent: 'One fact was learnt.' });
  await world.run('ingest', { embed: false });
  expect(['One fact was learnt', 'heron'].map((word) => world.storeBytes().includes(word))).toEqual([true, false]);
});

test('only the reply goes, and JSON that merely looks like one stays', () => {
  expect(withoutFactReplies(`Before ${REPLY} between ${SPREAD} after`)).toBe('Before  between  after');
  const trivia = '{"facts": [{"kind": "animal", "quotes": ["Cats sleep."]}]}';
  expect(withoutFactReplies(trivia)).toBe(trivia);
});
