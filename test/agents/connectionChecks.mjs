// What must hold for an agent that `retrace connect` has set up.
import { existsSync, readFileSync } from 'node:fs';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { NOTES } from './script.mjs';

const NOTICE = 'Retrace quotes this';
const MAX_TOOL_TOKENS = 1000;

export function connectionChecksOf({ agent, retrace, connected, requests, records }) {
  const inScene = (name) => requests.filter(({ reply }) => reply.scene === name);
  const textOf = (request, roles = /./) =>
    (request?.items ?? []).flatMap(({ role, text }) => (roles.test(role) ? text : [])).join('\n');
  const [first, last] = [inScene('again').at(0), inScene('again').at(-1)];
  const { entries } = retrace(['activity']);
  const yesAtMs = last?.time ?? Infinity;
  const tools = requests.map((request) =>
    request.tools.filter((tool) => /retrace/i.test(`${tool.namespace}${tool.name}`)),
  );
  const { connection, lastUsedAt } = retrace(['status']).sources.find(({ id }) => id === agent.source);
  const again = retrace(['connect', agent.source, '--yes']);
  const removed = retrace(['disconnect', agent.source, '--yes']);
  const left = connected.changes.flatMap(({ file }) => (existsSync(file) ? readFileSync(file, 'utf8') : []));
  return {
    'connect changed its settings, and a second time nothing':
      connected.changes.length > 0 && connected.problems.length + again.changes.length === 0,
    'the tools cost under 1,000 tokens': tools.every((listed) => countTokens(JSON.stringify(listed)) < MAX_TOOL_TOKENS),
    'a new session is sent the note': textOf(first).includes(NOTES.own),
    "and last session's fix, unasked":
      textOf(first).includes('total now multiplies price by count') &&
      entries.some(({ occasion }) => occasion === 'prompt'),
    'the failure brings its remedy': /This error was solved[^]*price \* count/.test(textOf(last)),
    'a tool that reads needs no permission': textOf(last, /result/).includes('Briefing for'),
    '"yes" is met with silence': inScene('yes').length > 0 && entries.every(({ time }) => Date.parse(time) <= yesAtMs),
    'after the compaction it is told how things stood': requests.some((request) =>
      textOf(request).includes('This session before it was compacted'),
    ),
    'nothing of ours is stored':
      !JSON.stringify(records).includes(NOTICE) && !JSON.stringify(records).includes('This error was solved'),
    'the status has it connected and used': connection === 'connected' && lastUsedAt !== undefined,
    'disconnect takes it all out':
      removed.changes.length === connected.changes.length &&
      left.every((text) => !/bin\/retrace|mcp__retrace__recall/.test(text)),
  };
}
