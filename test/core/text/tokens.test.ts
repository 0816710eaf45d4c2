import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createTokenCounter } from '../../../extension/core/text/tokens';
import { countTokens as reference } from '../../support/corpus';

const count = createTokenCounter(readFileSync('dist/o200k_base.bin'));

test('tokens are counted exactly as gpt-tokenizer counts them', () => {
  const edges = [
    ' ',
    '  ',
    '\n',
    '\r\n',
    "'",
    "'ll",
    'ſ',
    'é',
    'A',
    'b',
    '1',
    '٣',
    '\u00a0',
    '\u0301',
    '/',
    '\ufeff',
    '\ud800',
    '\x1c',
    '\x0b',
    '<|endoftext|>',
  ];
  const piece = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.string({ maxLength: 6 }),
    fc.lorem(),
    fc.constantFrom(...edges),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => count(pieces.join('')) === reference(pieces.join(''))),
    { seed: 5, numRuns: 10_000 },
  );
  const texts = [
    readFileSync('docs/retrieval.md', 'utf8'),
    readFileSync('extension/core/text/tokens.ts', 'utf8'),
    ...['a', ' ', '=', '接'].map((unit) => unit.repeat(5000)),
  ];
  expect(texts.map(count)).toEqual(texts.map(reference));
});
