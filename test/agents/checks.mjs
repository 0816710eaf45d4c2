// What must hold after an agent has played the script.
import { NOTES, SCENES, SUMMARY } from './script.mjs';

const ERROR = 'TotalError: expected 12 but got 7';

export function checksOf({ project, retrace, ingested, requests, records }) {
  const sent = (words) => requests.some(({ items }) => items.some(({ text }) => text.includes(words)));
  const scenes = new Set(requests.map(({ reply }) => reply.scene));
  const sessions = records.flatMap(({ type, session }) => (type === 'session' ? session : []));
  const turns = records.flatMap(({ type, turn }) => (type === 'turn' ? turn : []));
  const ofKind = (kind) => turns.filter((turn) => turn.kind === kind);
  const stored = JSON.stringify(turns);
  const typed = Object.keys(SCENES).flatMap((name) =>
    name !== 'subagent' && scenes.has(name) ? SCENES[name].prompt : [],
  );
  const prompts = ofKind('prompt').flatMap(({ text }) => (text.startsWith('/') ? [] : text));
  const replies = ofKind('reply').map(({ text }) => text);
  const given = requests
    .filter(({ reply }) => reply.scene !== 'summary')
    .map(({ reply: { text, call } }) => text ?? call.input.result?.response);
  const count = (texts, text) => texts.filter((one) => one === text).length;
  const { patterns: errors } = retrace(['errors']);
  const claimed = new Set(requests.map(({ reply }) => reply.usage.input));
  const usages = turns.flatMap(({ usage }) => usage?.promptTokens ?? []);
  return {
    'the failure and the pass reached the model': sent(ERROR) && sent('1 check passed'),
    "this project's note reached the model through a tool": requests.some(({ items }) =>
      items.some(({ role, text }) => role === 'result' && text.includes(NOTES.own)),
    ),
    "another project's note did not": !sent(NOTES.other),
    'every record was understood': ingested.problems.length === 0,
    'the sessions are in the project, with a title': sessions.every(
      ({ cwd, title, parentId }) => cwd === project && (parentId || !/^[</]/.test(title ?? '')),
    ),
    'the prompts are what was typed, each once': prompts.toSorted().join() === typed.toSorted().join(),
    'no reply is stored more often than it was given':
      replies.length > 0 && replies.every((text) => count(replies, text) <= count(given, text)),
    'the failing command is stored as failed': ofKind('command').some(
      ({ outcome, exitCode }) => outcome === 'failed' && exitCode === 3,
    ),
    'the edit is stored as an edit': ofKind('edit').some(({ output }) => /^\+.*price \* count/m.test(output)),
    'the error is known, with its remedy': JSON.stringify(errors.find(({ solution }) => solution) ?? '').includes(
      'TotalError',
    ),
    'token counts are those of the model': usages.length > 0 && usages.every((tokens) => claimed.has(tokens)),
    ...(scenes.has('subagent') && {
      "the subagent's work belongs to its parent": sessions.some(({ parentId }) =>
        sessions.some(({ id }) => id === parentId),
      ),
      "the subagent's report is stored": stored.includes(SCENES.subagent.steps.at(-1).finish),
    }),
    ...(scenes.has('summary') && {
      'the compaction is stored, with its summary':
        ofKind('compaction').length > 0 && ofKind('summary').some(({ text }) => text.includes(SUMMARY)),
    }),
    "Retrace's output is not memory": !stored.includes(NOTES.own),
    'hook text is not memory': !stored.includes('HOOK-') && !stored.includes('MARKED'),
  };
}

export function describeRun({ requests, records, ingested }) {
  const short = (text) => text && JSON.stringify(text.slice(0, 160));
  const asked = requests.map(
    ({ reply: { scene, usage, text, call } }) => `  ${scene} ${usage.input} ${call ? `[${call.name}]` : short(text)}`,
  );
  const kept = records.flatMap(({ type, session, turn }) => {
    if (type !== 'turn') return type === 'session' ? JSON.stringify(session) : [];
    const { kind, outcome, exitCode, text, output, usage } = turn;
    return `  ${[kind, outcome, exitCode, short(text), short(output), usage?.promptTokens].filter(Boolean).join(' ')}`;
  });
  return ['Requests:', ...asked, 'Stored:', ...kept, ...ingested.problems.map(({ message }) => message)].join('\n');
}
