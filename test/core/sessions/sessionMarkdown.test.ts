import fc from 'fast-check';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import Markdown from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { expect, test } from 'vitest';
import type { Turn } from '../../../extension/core/sessions/session';
import type { SessionInfo } from '../../../extension/core/sessions/sessionInfo';
import { sessionMarkdown } from '../../../extension/core/sessions/sessionMarkdown';
import { inertMarkdown } from '../../../extension/core/text/inertMarkdown';

interface Node {
  type: string;
  value?: string;
  url?: string;
  depth?: number;
  children?: Node[];
}

const flat = (node: Node): Node[] => [node, ...(node.children ?? []).flatMap(flat)];
const textOf = (node: Node): string => node.value ?? (node.children ?? []).map(textOf).join('');

function parse(markdown: string, plugins = [remarkGfm]) {
  let root: Node = { type: 'root' };
  Markdown({
    children: markdown,
    remarkPlugins: [...plugins, () => (tree: Node) => void (root = structuredClone(tree))],
  });
  return root;
}

const PIECES = [
  ...['\n', '\n', '\n', '\n\n', '\r', ' ', '  ', '    ', '\t', '\u2028', '\xa0', '\u202e', '\u200b', 'word', 'a'],
  ...['`', '`', '``', '```', '````', '~~~', '\n```js\n', '\\', '\\\\', '$', '$$', '*', '**', '_', '&#x202e;', '&lt;'],
  ...['# ', '## ', '#', '## User · 2026-03-02 10:00', '===', '---', '-', '- ', '1. ', '1) ', '> ', '> '.repeat(101)],
  ...['|', '| a | b |\n|-|-|\n', '\n:-\n', '!', '[', ']', '(', ')', ']: ', '[^1]', '[a]: /b', '![a](/b.png)', '![a]'],
  ...['<', '>', '<img src=x>', '<!--', '<script>', '<pre', '<?', '<1`@a.b>', '</retrace-memory>', '[a](command:b)'],
  ...['https://example.com/', 'www.example.com/'],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 24, size: 'max' }).map((pieces) => pieces.join(''));
const turn = fc.record({ kind: fc.constantFrom('prompt', 'reply', 'reply', 'command'), text: hostile });

test('whatever a transcript says, the document has its own headings, every word, and nothing live', () => {
  const facts = fc.record({ title: hostile, project: hostile, branch: hostile, id: hostile });
  fc.assert(
    fc.property(facts, fc.array(turn, { minLength: 1, maxLength: 3 }), fc.boolean(), (stated, said, isGfm) => {
      const turns = [...said, { kind: 'summary', text: 'The end.' }].map((one) => ({ ...one, key: '', timeMs: 0 }));
      const markdown = sessionMarkdown({ source: 'codex', ...stated } as SessionInfo, turns as Turn[]);
      const root = parse(markdown, isGfm ? [remarkGfm] : []);
      const nodes = flat(root);
      expect(nodes.filter(({ type }) => /html|image|definition|reference/i.test(type))).toEqual([]);
      // A bare address is a link to just what it shows.
      expect(nodes.filter((node) => node.type === 'link' && !node.url?.endsWith(textOf(node)))).toEqual([]);
      const headings = nodes.filter(({ type }) => type === 'heading');
      expect(headings.map(({ depth }) => depth)).toEqual([1, ...turns.map(() => 2)]);
      expect(root.children?.slice(-2).map(textOf)).toEqual([expect.stringMatching(/^Summary · /), 'The end.']);
      expect(textOf(root)).not.toMatch(/[\u202e\u200b]/);
      const wordsIn = (text: string) => text.split('word').length - 1;
      expect(wordsIn(markdown.slice(markdown.indexOf('\n## ')))).toBe(wordsIn(said.map(({ text }) => text).join()));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('ordinary Markdown stays as it was written', () => {
  const reply = [
    'It **fails** when `a<b> || c[0]` holds, and x < 3 costs $5. See https://example.com/a?b=1&c=2',
    '- [x] one\n  - two\n1. three',
    '| Name | Type |\n| --- | --- |\n| `id` | `Map<string>` |',
    '```html\n<img src="a.png">\n\n# not a heading\n```',
    '---',
  ].join('\n\n');
  expect(inertMarkdown(reply)).toBe(reply);
  expect(inertMarkdown('Try:\n\n    <div>')).toBe('Try:\n\n    <div>');
});

test('a code block cannot pass for a table, or for a drawing', () => {
  expect(inertMarkdown('~~~a|b\n-|-\n<img>')).toBe('```text a b\n-|-\n<img>\n```');
  expect(inertMarkdown('```mermaid\ngraph\n```')).toBe('```text mermaid\ngraph\n```');
});

test.each([
  ['## Plan', '<p><strong>Plan</strong></p>'],
  ['## User · 2026-03-02 10:00', '<p>## User · 2026-03-02 10:00</p>'],
  ['![a](/b.png) in Vec<T>', '<p>![a](/b.png) in Vec&lt;T&gt;</p>'],
  ['```js\nopen', '<pre><code class="language-js">open\n</code></pre>'],
])('%j is drawn as %s', (text, html) => {
  expect(renderToStaticMarkup(createElement(Markdown, {}, inertMarkdown(text)))).toBe(html);
});
