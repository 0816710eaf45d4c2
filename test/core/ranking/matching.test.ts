import { expect, test } from 'vitest';
import { ask, corpusOf } from '../../support/corpus';

const TEXTS = [
  'データベースの接続がタイムアウトしました',
  '我们把缓存换成了本地文件',
  'Le café est fermé à cause du déploiement',
  'We retry the queue after a timeout of the worker',
  'The worker hit a queue timeout, so we gave up',
  'The bug is in src/billing/taxRate.ts near the top',
  'tsc stopped with error TS2307 in the client',
  'Authentication now uses passkeys',
];
const corpus = corpusOf(...TEXTS.map((text) => ({ turns: [text] })));

test.each([
  ['接続タイムアウト', 0],
  ['缓存', 1],
  ['cafe deploiement', 2],
  ['"timeout of the worker"', 3],
  ['"queue timeout" worker', 4],
  ['billing/taxRate.ts', 5],
  ['tax_rate', 5],
  ['ts2307', 6],
  ['passk', 7],
  ['authenticatio', 7],
])('%s finds its match', async (query, expected) => {
  expect((await ask(corpus, query)).items[0].text).toBe(TEXTS[expected]);
});

test('an item says why it is there', async () => {
  const [{ why }] = (await ask(corpus, 'retrying "the queue"')).items;
  expect(why).toMatchObject({ keywordRank: 1, words: ['retry', 'queue'] });
  expect(why.boosts).toContainEqual({ name: 'exact phrase', value: 10 });
});

const WEEKS = corpusOf(
  { at: '2025-03-10T10:00:00Z', turns: ['The importer broke on umlauts', 'Fixed the decoder'] },
  { at: '2026-06-10T10:00:00Z', turns: ['The importer broke on tabs', 'Fixed the splitter'] },
  { at: '2026-06-16T10:00:00Z', turns: ['The importer broke on quotes', 'Fixed the parser'] },
  { at: '2026-06-17T11:59:00Z', turns: ['Where did we leave off?'] },
);

test.each([
  ['why did the importer break', /^[^]{0,80}quotes/],
  ['importer last week', /^[^]{0,80}tabs/],
  ['importer in March', /^[^]{0,80}umlauts/],
  ['importer umlauts', /^[^]{0,80}umlauts/],
])('time decides between equals, and no more: %s', async (query, expected) => {
  expect((await ask(WEEKS, query)).text).toMatch(expected);
});

test.each([
  ['Where did we leave off?', ['The importer broke on quotes', 'Fixed the parser']],
  ['What did we do last week?', ['The importer broke on tabs', 'Fixed the splitter']],
  ['what happened in March', ['The importer broke on umlauts', 'Fixed the decoder']],
])('%s gives an overview', async (query, expected) => {
  expect((await ask(WEEKS, query)).items.map(({ text }) => text)).toEqual(expected);
});
