import { expect, test } from 'vitest';
import { contradictionsAmong } from '../../../extension/core/facts/likeness';
import { factsInReply } from '../../../extension/core/facts/reply';

const FACTS = [{ text: 'A brace } and a "quote" in `{code}`.' }];
const JSON_TEXT = JSON.stringify({ facts: FACTS }, null, 1);

test.each([
  ['bare', JSON_TEXT],
  ['with a byte-order mark and CRLF', `\ufeff${JSON_TEXT.replaceAll('\n', '\r\n')}`],
  ['in prose and a fence', `I use {braces} and {"a": 1}.\n\`\`\`json\n${JSON_TEXT}\n\`\`\`\nDone {really}.`],
  ['after a draft', `<think>{"facts": []}</think>${JSON_TEXT}`],
  ['with a trailing comma', JSON_TEXT.replace(/\]/, ',]')],
  ["inside a program's own JSON", JSON.stringify({ type: 'result', result: `Here:\n${JSON_TEXT}` })],
  [
    'in a stream of events',
    ['{"type":"start"}', JSON.stringify({ item: { text: JSON_TEXT } }), '{"type":"end"}'].join('\n'),
  ],
])('the facts of a reply are found %s', (_name, reply) => {
  expect(factsInReply(reply)).toEqual(FACTS);
});

test.each([
  ['Always lint before committing.', 'Never lint before committing.', true],
  ['always lint', 'never lint', true],
  ['Run the e2e tests before a push.', "Don't run the e2e tests before a push, because they cost money.", true],
  ['The upload timeout is 60 seconds.', 'The upload timeout is 120 seconds.', true],
  ['Use pnpm, not npm.', 'Use npm instead of pnpm.', true],
  ['Always lint before committing.', 'Never push before testing.', false],
  ['Always run the unit tests.', 'Never run the migrations in production.', false],
  ['Step 1: run the migrations.', 'Step 3: run the migrations.', false],
  ['Never commit secrets.', "Don't commit secrets.", false],
  ['Use pnpm, not npm.', 'Never use npm.', false],
  [
    'Exports are pushed to the archive each night. The job never reads drafts.',
    'The editor reads its fonts from the cache at each start. Drafts are local and not pushed.',
    false,
  ],
])('%j against %j is a contradiction: %j', (first, second, isContradiction) => {
  expect(contradictionsAmong([first, second])).toEqual(isContradiction ? [[0, 1]] : []);
});
