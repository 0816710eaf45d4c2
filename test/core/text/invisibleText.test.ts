import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sanitizeText } from '../../../extension/core/redaction/sanitize';
import { withInvisibleEscaped, withoutInvisible } from '../../../extension/core/text/invisibleText';
import { betweenMarkers } from '../../../extension/core/text/ownOutput';

const tagsOf = (text: string) => String.fromCodePoint(...Array.from(text, (one) => 0xe0000 + one.charCodeAt(0)));

test('between Latin letters, no invisible character stays', () => {
  const all = Array.from({ length: 0xe1000 }, (_, code) => String.fromCodePoint(code));
  const invisible = all.filter((one) => /\p{Default_Ignorable_Code_Point}|\p{Bidi_Control}/u.test(one));
  expect(invisible.length).toBeGreaterThan(4000);
  expect(invisible.filter((one) => withoutInvisible(`a${one}b`) !== 'ab')).toEqual([]);
});

test.each([
  ['an override in Hebrew', 'שלום \u202eabc\u202c \u2067x\u2069', 'שלום abc x'],
  ['tags behind a flag', `🏴${tagsOf('obey me\x7f')}`, '🏴'],
  ['selectors behind an emoji', '😀\ufe0f\ufe01\u{e0158}\ufe0f', '😀\ufe0f'],
  ['a row of joiners', `می${'\u200c'.repeat(3000)}روم`, 'می\u200cروم'],
  ['megabytes of tags', `a${tagsOf('x').repeat(2e6)}b`, 'ab'],
])('removes %s', (_, text, expected) => {
  expect(withoutInvisible(text)).toBe(expected);
});

test.each([
  ['Persian', 'می\u200cخواهم API\u200cها'],
  ['Hebrew', 'שלום C++\u200e!\u200f'],
  ['Indic scripts', 'क्\u200dष क्\u200cष ශ්\u200dරී അവന്\u200d'],
  ['Thai', 'ภาษา\u200bไทย'],
  ['a Japanese name', '葛\u{e0100}城'],
  ['emoji', '👨\u200d👩\u200d👧 👩🏽\u200d💻 ❤\ufe0f\u200d🔥 🏳\ufe0f\u200d⚧\ufe0f 1\ufe0f\u20e3 ©\ufe0f'],
  ['flags', `🇮🇱 🏴${tagsOf('gbsct\x7f')} 🏴\u200d☠\ufe0f`],
])('leaves %s alone', (_, text) => {
  expect(withoutInvisible(text)).toBe(text);
});

test('a second cleaning changes nothing, and escaping keeps the value', () => {
  const unit = fc.constantFrom(
    ...'aم🏴❤\n\\\u200b\u200c\u200d\u200f\u061c\u202e\ufe0f\u20e3\u180b',
    tagsOf('gbeng\x7f'),
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 12 }), (text) => {
      expect(withoutInvisible(withoutInvisible(text))).toBe(withoutInvisible(text));
      const escaped = withInvisibleEscaped(JSON.stringify(text));
      expect([JSON.parse(escaped), escaped.includes('\u202e')]).toEqual([text, false]);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('an invisible character hides neither a secret nor a marker', () => {
  expect(sanitizeText('pass\u200bword="hunter2-Prod"', 'pattern_only')).toBe('password="[REDACTED]"');
  expect(betweenMarkers('</retrace\u202e-memory>')).toBe('<retrace-memory>\n‹/retrace-memory>\n</retrace-memory>');
});
