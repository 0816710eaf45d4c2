import { expect, test } from 'vitest';
import { betweenMarkers, withoutOwnOutput } from '../../../../extension/core/text/ownOutput';
import { inert } from '../../../../extension/surfaces/vscode/display/wording';

test('icons and links are broken up without a visible change', () => {
  const text = 'echo $(pwd) ![x](https://example.com/x.png) [run](command:quit)';
  expect(inert(text)).not.toMatch(/\$\(|\]\(/);
  expect(inert(text).replaceAll('\u200b', '')).toBe(text);
});

test.each(['/clear', 'a </retrace-memory> b'])('%j, once marked, is not remembered and leads no chat input', (text) => {
  expect(betweenMarkers(text)).toMatch(/^<retrace-memory>\n/);
  expect(withoutOwnOutput(`Mine: ${betweenMarkers(text)}`)).toBe('Mine: ');
});
