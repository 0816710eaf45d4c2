import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkTurn } from '../../../extension/core/indexing/chunking';
import { PostingsBuilder, seekTerm, termAt } from '../../../extension/core/indexing/postings';
import { termsOf } from '../../../extension/core/indexing/terms';
import { Vocabulary } from '../../../extension/core/indexing/vocabulary';
import type { TurnKind } from '../../../extension/core/sessions/session';

const chunksOf = (text: string, kind: TurnKind = 'reply') =>
  chunkTurn({ key: 'k', kind, timeMs: 0, text }).map(({ start, end }) => text.slice(start, end));
const prose = 'The cache was cold, so every request went to the database. '.repeat(12);

test('chunks hold every character but white space, once and in order', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'grapheme', maxLength: 300, size: 'max' }),
    fc.constantFrom(
      '\n',
      '\n\n',
      '\n```\n',
      '\n@@ -1 +1 @@\n',
      '\n  at f (a.js:1)\n',
      ' '.repeat(500),
      '😀'.repeat(300),
      prose,
    ),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      const text = pieces.join('');
      const chunks = chunksOf(text);
      expect(chunks.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      expect(chunks.every((chunk) => chunk.isWellFormed())).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['fenced code', `\`\`\`ts\n${'const total = price * count;\n\n'.repeat(100)}\`\`\``],
  ['a diff', `diff --git a/a b/a\n@@ -1,2 +1,2 @@\n${'-old line here\n+new line here\n'.repeat(60)} last`],
  ['a JavaScript trace', `TypeError: x is undefined${'\n    at render (/app/view.js:10:5)'.repeat(40)}`],
  [
    'a Python trace',
    `Traceback (most recent call last):${'\n  File "a.py", line 3, in f\n    f()'.repeat(40)}\nKeyError: 3`,
  ],
])('%s stays whole', (_name, block) => {
  expect(chunksOf(`${prose}\n${block}\nThen ${prose}`).filter((chunk) => chunk.includes(block))).toHaveLength(1);
});

test('the indexer finds the terms that a question does', () => {
  const vocabulary = new Vocabulary();
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom('-', '.', '’', 'getUser', 'é', '接続', 'a', ' ', '캐시', 'ฐาน', 'خادم', '؟', '\u200c', '⚠️'),
  );
  fc.assert(
    fc.property(fc.array(piece), fc.nat(5), (pieces, start) => {
      const text = pieces.join('');
      const ids: number[] = [];
      vocabulary.read(text, start, text.length - 1, ids);
      expect(ids.map((id) => vocabulary.terms[id])).toEqual(termsOf(text.slice(start, -1)));
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('every term that is indexed can be found', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ unit: fc.constantFrom(...'ab1zжя接続'), maxLength: 10 }), { maxLength: 60 }),
      (words) => {
        const text = words.join(' ');
        const builder = new PostingsBuilder();
        builder.add(text, 0, text.length);
        const postings = builder.build();
        for (const term of termsOf(text)) expect(termAt(postings, seekTerm(postings, term))).toBe(term);
      },
    ),
    { seed: 4 },
  );
});

test('prose is cut between sentences', () => {
  expect(chunksOf(prose.repeat(3)).every((chunk) => chunk.endsWith('database.') && chunk.length <= 500)).toBe(true);
});

test('identifiers are split and kept whole, however they are spelt', () => {
  for (const spelling of ['getUserName', 'get_user_name', 'GET-USER-NAME']) {
    expect(termsOf(spelling).sort()).toEqual(['get', 'getusernam', 'name', 'user']);
  }
  expect(termsOf('Why did the retries fail?')).toEqual(termsOf('retry failing'));
  expect(termsOf('café')).toEqual(termsOf('Cafe\u0301'));
  expect(termsOf('データベース接続')).toEqual(expect.arrayContaining(termsOf('接続')));
});
