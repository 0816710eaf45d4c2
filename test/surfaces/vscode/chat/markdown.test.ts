import fc from 'fast-check';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import Markdown from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { expect, test } from 'vitest';
import { fenced, LinkFilter, quoted } from '../../../../extension/surfaces/vscode/chat/markdown';

const PIECES = [
  '[a](b)',
  '![a](b)',
  '[a]: b',
  '[a]',
  '<b>',
  '`',
  '```',
  '~~~',
  '\\',
  '\n',
  '\n\n',
  '\r',
  ' ',
  '    ',
  '- ',
  '> ',
  'x',
  '|',
];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((pieces) => pieces.join(''));
const SEEDED = { seed: 7, numRuns: 500 };

const html = (children: string) =>
  renderToStaticMarkup(createElement(Markdown, { remarkPlugins: [remarkGfm], children }));

function filtered(text: string, pieceChars: number) {
  let markdown = '';
  const filter = new LinkFilter((piece) => (markdown += piece));
  for (let at = 0; at < text.length; at += pieceChars) filter.push(text.slice(at, at + pieceChars));
  filter.end();
  return markdown;
}

test('quoted text makes no link or image, and does not swallow what follows', () => {
  fc.assert(
    fc.property(texts, fc.constantFrom(quoted, fenced), (text, quote) => {
      const page = html(`${quote(text)}\n\n*end*`);
      expect(page).not.toMatch(/<a |<img /);
      expect(page).toMatch(/<p><em>end<\/em><\/p>$/);
    }),
    SEEDED,
  );
});

test("a model's answer makes no link or image, however it is cut into pieces", () => {
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 30 }), (text, pieceChars) => {
      expect(html(filtered(text, pieceChars))).not.toMatch(/<a |<img /);
    }),
    SEEDED,
  );
});

test.each([1, 4, 1000])("a model's code and emphasis are kept, in pieces of %i", (pieceChars) => {
  const text = '**Use** `a[0](x)` and `<b> c` here:\n\n```ts\nlist[0](<T>x);\n```';
  expect(filtered(text, pieceChars).trim()).toBe(text);
});

test('a code block in a list moves to the margin, and one left open is closed', () => {
  expect(filtered('1. Then\n   ```\n   b[1]', 3).trim()).toBe('1. Then\n```\nb[1]\n```');
});

test('a table cell cannot open a link out of a code span', () => {
  expect(html(filtered('a|b\n-|-\n`x|[a](b)`', 100))).not.toContain('<a ');
});

test('words are written before their line ends', () => {
  const written = [];
  new LinkFilter((piece) => written.push(piece)).push('It was the cl');
  expect(written).toEqual(['It was the ']);
});
