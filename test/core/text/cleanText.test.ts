import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cleanText } from '../../../extension/core/text/cleanText';

test.each([
  ['colours', '\x1b[1;31mFAIL\x1b[0m x', 'FAIL x'],
  ['cursor movement', '\x1b[?25l\x1b[2K\x1b[1Gdone\x9b0m', 'done'],
  ['a title', '\x1b]0;title\x07$ ls', '$ ls'],
  ['a link', '\x1b]8;;https://example.com\x1b\\docs\x1b]8;;\x1b\\', 'docs'],
  ['a device string', 'a\x1bPq#0\x1b\\b', 'ab'],
  ['a character set', '\x1b(B\x1b[mplain', 'plain'],
  ['an unfinished title, whose text stays', '\x1b]0;kept\nnext', ']0;kept\nnext'],
  ['a stray escape', '\x1bword', 'word'],
  ['control characters', 'a\0b\x07\x08c\x7f\td\n', 'abc\td\n'],
  ['line breaks', 'a\r\nb\rc\r\r\nd\r\n\r\ne', 'a\nb\nc\nd\n\ne'],
  ['a colour inside a line break', 'a\r\x1b[0m\nb', 'a\nb'],
  ['lone surrogates', 'a\ud83d b\ude00 😀', 'a\ufffd b\ufffd 😀'],
])('cleans %s', (_, text, expected) => {
  expect(cleanText(text)).toBe(expected);
});

test('leaves ordinary text word for word', () => {
  const text = '  naïve 日本語 👩‍💻\t[0m \\x1b[31m <|endoftext|>\n\n';
  expect(cleanText(text)).toBe(text);
});

test('always gives well-formed text that needs no more cleaning', () => {
  const unit = fc.constantFrom(...'\x1b[]0;m\x07\r\n\0a\\'.split(''), '\ud83d', '\ude00');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), (text) => {
      const cleaned = cleanText(text);
      expect(cleaned.isWellFormed()).toBe(true);
      expect(cleaned).not.toMatch(/[^\P{Cc}\t\n]/u);
      expect(cleanText(cleaned)).toBe(cleaned);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('takes a 20 MB escape sequence', () => {
  expect(cleanText(`a\x1b]1337;${'x'.repeat(2e7)}\x07b\x1b[${';'.repeat(2e7)}mc`)).toBe('abc');
});
