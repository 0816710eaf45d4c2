import { expect, test } from 'vitest';
import { fittingStrategies } from '../../../extension/core/learning/matching';
import { runsOf } from '../../../extension/core/learning/runs';
import { statementsIn } from '../../../extension/core/learning/statements';
import { insightsOf } from '../../../extension/core/learning/strategies';
import { edit, fail, pass, reply, turns } from './support';

const CHOICE = 'We chose Postgres for the queue, because it spares us a second server.';
const insights = (...drafts: Parameters<typeof turns>) => insightsOf(turns(...drafts), runsOf(turns(...drafts)));

test.each([
  ['completion', 'Implemented retries with backoff in the mailer.'],
  ['completion', 'The mailer now retries three times.'],
  ['decision', CHOICE],
  ['understanding', 'The root cause is a stale cache key. It omits the locale.'],
])('a %s: %s', (kind, text) => {
  expect(statementsIn(turns(reply(`## Result\n\nGreat! **${text}**`)))).toEqual([{ kind, text, timeMs: 0 }]);
});

test.each([
  'Let me check why the build fails because of the cache.',
  'This fails because of the cache key.',
  'The problem is probably the cache key.',
  'I updated the following files in the app:',
  "I've finished the analysis of the repository.",
  '```\nFixed the cache key in the loader.\n```',
  `Fixed the ${'very '.repeat(60)}long name.`,
])('no statement: %s', (text) => expect(statementsIn(turns(reply(text)))).toEqual([]));

test('an inference is a statement only when an edit follows', () => {
  const inference = reply('The expiry compares a local date with a UTC date, so they disagree near midnight.');
  expect(statementsIn(turns(inference, edit('a.ts')))).toMatchObject([{ kind: 'understanding' }]);
  expect(statementsIn(turns(inference, pass('ls')))).toEqual([]);
});

test('only a session that ended well has insights', () => {
  expect(insights(reply(CHOICE))).toEqual([]);
  expect(insights(reply(CHOICE), pass('npm test'), fail('npm test'))).toEqual([]);
  expect(insights(reply(CHOICE), fail('npm test'), pass('npm test'))).toHaveLength(1);
  expect(insights(reply(CHOICE), pass('git commit -m "Queue mail"'))).toHaveLength(1);
});

test('an insight has a reason, a category, a language and a framework, and is kept once', () => {
  const found = insights(
    edit('cart.tsx', "+import { useState } from 'react';"),
    ...[CHOICE, CHOICE.replace(',', ''), 'We chose the second of the three colours for the header.'].map(reply),
    reply('Always reproduce a race with a fake clock, because sleeping only hides it.'),
    reply('Use integer cents rather than floats, so that totals never drift.'),
    pass('npm test'),
  );
  expect(found.map(({ category }) => category)).toEqual(['architecture', 'methodology', 'implementation']);
  expect(found[0]).toMatchObject({ language: 'TypeScript', framework: 'React' });
});

test('a trap with its reason is an insight, and the account of one fault is not', () => {
  const trap = "The go-git library doesn't respect a global gitignore, so the status has to come from the git command.";
  const account = 'The issue was a missing `errors` import in the `validation/validators.go` file.';
  expect(insights(reply(trap), pass('go test'), reply(account))).toMatchObject([{ insight: trap }]);
});

test('strategies fit by their words, and then by helpfulness', () => {
  const [queue, cents] = [
    { insight: CHOICE, helpfulness: 1 },
    { insight: 'Use integer cents for totals.', helpfulness: 2 },
  ];
  expect(fittingStrategies([queue, cents], undefined)).toEqual([cents, queue]);
  expect(fittingStrategies([queue, cents], 'add a queue for invoices')).toEqual([queue]);
  expect(fittingStrategies([queue, cents], 'use a darker header')).toEqual([]);
});
