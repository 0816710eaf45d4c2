import { expect, test } from 'vitest';
import { progressOf } from '../../../extension/core/briefing/standing';
import { routinesAmong, sequencesOf } from '../../../extension/core/learning/routines';
import { mergeRules, rulesIn } from '../../../extension/core/learning/rules';
import { runsOf } from '../../../extension/core/learning/runs';
import { edit, fail, pass, reply, turns } from './support';

const prompt = (text: string) => ({ kind: 'prompt' as const, text });
const rulesOf = (...prompts: string[]) =>
  mergeRules(
    prompts.flatMap((text, at) =>
      rulesIn(turns(prompt(text))).map((rule) => ({ ...rule, timeMs: at, sessionId: `${at}` })),
    ),
  ).map(([{ text }]) => text);

test.each([
  ['Fix the header. Also, always run the linter before a commit.', 'always run the linter before a commit.'],
  ['use pnpm from now on', 'use pnpm from now on'],
  ["Don't push without asking me", "Don't push without asking me"],
  ['update the docs but the agent should ask before it deploys', 'agent should ask before it deploys'],
])('%s holds a rule', (text, rule) => expect(rulesOf(text)).toEqual([rule]));

test.each([
  'Never mind the header',
  'The job always fails on Mondays',
  'Should we always retry?',
  'Never called anywhere in the code',
  'Never do that',
  "Don't touch the header",
])('%s holds none', (text) => expect(rulesOf(text)).toEqual([]));

test('a correction becomes a rule in its second session, and a reversal replaces a rule', () => {
  expect(rulesOf("Don't add comments to the tests", "no, don't add comments in tests")).toEqual([
    "don't add comments in tests",
  ]);
  expect(rulesOf('Always squash the commits', 'Never squash commits')).toEqual(['Never squash commits']);
});

test('a release that two sessions made is a routine, and committing is not', () => {
  const sequences = (...commands: string[]) => {
    const all = turns(edit('a.ts'), ...commands.map((command) => pass(command)));
    return sequencesOf(all, runsOf(all));
  };
  const release = (version: string) => sequences(`npm version ${version}`, 'npm run build', 'ls dist', 'npm publish');
  const commit = sequences('git add .', 'git commit -m x', 'git push');
  expect(routinesAmong([['a', release('1.1.0')]])).toEqual([]);
  expect(
    routinesAmong(Object.entries({ a: release('1.1.0'), b: release('1.2.0'), c: commit, d: commit })),
  ).toMatchObject([
    { insight: 'A routine of 2 sessions: `npm version 1.2.0`, then `npm run build`, then `npm publish`.' },
  ]);
});

test('a handoff has the present goal, what is done and what is open', () => {
  const all = turns(
    prompt('Rename the basket to cart everywhere'),
    fail('make docs', 'error: no theme'),
    edit('a.ts'),
    reply('Renamed the basket to cart in twelve files.'),
    prompt('Round the invoice totals to whole cents'),
    fail('npm test', 'TypeError: cents is undefined'),
    reply('Rounding is not settled. Should halves round to even?'),
    prompt('can you commit and push what we have'),
    reply('Pushed. Shall I go on with the rounding?'),
  );
  expect(progressOf({ project: '/shop' }, all)).toMatchObject({
    goal: 'Round the invoice totals to whole cents',
    done: ['Renamed the basket to cart in twelve files.'],
    question: 'Shall I go on with the rounding?',
    openErrors: [{ error: 'TypeError: cents is undefined' }],
  });
});
