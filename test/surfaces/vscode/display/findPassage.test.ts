import { expect, test } from 'vitest';
import { inertMarkdown } from '../../../../extension/core/text/inertMarkdown';
import { findPassage } from '../../../../extension/surfaces/vscode/display/findPassage';

test('a passage is found in its turn though its marks were changed there', () => {
  const passage = '## Plan\nUse Vec<T> for 𠮷 now';
  const document = `# Plan\n\n${inertMarkdown(`First.\n${passage}\nLast.`)}`;
  const { start, end } = findPassage(document, passage)!;
  expect(document.slice(start, end)).toBe('Plan**\nUse Vec\\<T> for 𠮷 now');
  expect(findPassage(document, 'Something else')).toBeUndefined();
});
