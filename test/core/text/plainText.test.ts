import { expect, test } from 'vitest';
import { plainText } from '../../../extension/core/text/plainText';

test.each([
  ['## Fix\n\n**Root cause:** a `stale` lock\n\n---\n', 'Fix Root cause: a stale lock'],
  ['| Plan | Price |\n|---|:--:|\n| Free | 0 |', 'Plan · Price; Free · 0;'],
  ['```ts\nrun();\n```\n> See [the docs](https://a.test).', 'run(); See the docs.'],
  ['src/__tests__/a.ts, src/**/*.ts and `a ** b`', 'src/__tests__/a.ts, src/**/*.ts and a ** b'],
])('%j is shown as %j', (markdown, expected) => {
  expect(plainText(markdown).replace(/\s+/g, ' ').trim()).toBe(expected);
});
