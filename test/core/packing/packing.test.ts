import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packVector } from '../../../extension/core/indexing/vectors';
import { selectByMmr } from '../../../extension/core/packing/mmr';
import { TURN_KINDS } from '../../../extension/core/sessions/session';
import { ask, corpusOf, countTokens } from '../../support/corpus';

test('any text and any budget: never over, counted truly, whole chunks only', async () => {
  const odd = fc.constantFrom('<|endoftext|>', '\n\n', '```\n', '    ', '接続', '😀', '/', '.\n', 'x'.repeat(700));
  const text = fc.array(fc.oneof(fc.string({ unit: 'grapheme' }), odd, fc.constant(' cache miss ')), { maxLength: 40 });
  const turn = fc.record({
    kind: fc.constantFrom(...TURN_KINDS),
    text: text.map((pieces) => `cache ${pieces.join('')}`),
  });
  const sessions = fc.array(fc.record({ title: fc.string(), turns: fc.array(turn, { minLength: 1, maxLength: 8 }) }), {
    minLength: 1,
    maxLength: 3,
  });
  const budgets = fc.oneof(fc.nat(60), fc.nat(1500));
  const modes = fc.constantFrom('search', 'recall', 'predict' as const);
  const queries = fc.constantFrom('cache miss', 'where did we leave off?');
  let answered = 0;
  await fc.assert(
    fc.asyncProperty(sessions, budgets, modes, queries, async (sketches, budget, mode, query) => {
      const corpus = corpusOf(...sketches);
      const context = await ask(corpus, query, { budget, mode });
      expect(context.tokens).toBe(countTokens(context.text));
      expect(context.tokens).toBeLessThanOrEqual(budget);
      let from = 0;
      for (const { id } of context.items) {
        from = context.text.indexOf(corpus.passageOf(corpus.findChunk(id)!).text, from);
        expect(from).toBeGreaterThan(0);
      }
      expect(context.dropped.filter(({ id }) => context.items.some((item) => item.id === id))).toEqual([]);
      for (const { tokens, reason } of context.dropped) expect(reason === 'oversized').toBe(tokens > budget);
      answered += Math.sign(context.items.length);
    }),
    { seed: 7, numRuns: 400 },
  );
  expect(answered).toBeGreaterThan(150);
});

test('every drop has its reason', async () => {
  const block = `\`\`\`\n${'evict(cache, key);\n'.repeat(100)}\`\`\``;
  const run = (seconds: number) =>
    ({ kind: 'command', text: 'make cache', output: `cache built in ${seconds}s` }) as const;
  const corpus = corpusOf({ turns: ['Is the cache safe?', block, run(3), run(41), 'Clear the cache'] });
  const { dropped } = await ask(corpus, 'cache', { budget: 200, excluded: [0] });
  expect(dropped.map(({ reason }) => reason).sort()).toEqual(['duplicate', 'excluded', 'oversized']);
  expect(dropped.find(({ reason }) => reason === 'oversized')?.why).toMatch(/more than the whole budget/);
});

test('passages that differ in a number are not duplicates', async () => {
  const said = (limit: number) =>
    `After measuring the gateway under real load we set its request limit for each client to ${limit}.`;
  expect((await ask(corpusOf({ turns: [said(500), said(2000)] }), 'gateway limit')).items).toHaveLength(2);
});

test('a pinned passage is included though it does not match', async () => {
  const corpus = corpusOf({ turns: ['cache'] }, { turns: ['holiday plans'] });
  expect((await ask(corpus, 'cache', { pinned: [1] })).items[0]).toMatchObject({
    text: 'holiday plans',
    why: { summary: 'You pinned it.' },
  });
});

const axis = (at: number) => packVector(Float32Array.from({ length: 384 }, (_, i) => Number(i === at)));
const orderOf = (candidates, fits: (name: string) => boolean = () => true) => {
  const taken: string[] = [];
  selectByMmr(candidates, 0.7, [], ({ name }: any) => fits(name) && taken.push(name) > 0);
  return taken.slice(0, 3).join();
};
const LEADERS = [
  { name: 'best', relevance: 1, vector: axis(0) },
  { name: 'echo', relevance: 0.95, vector: axis(0) },
  { name: 'other', relevance: 0.7, vector: axis(1) },
  { name: 'unembedded', relevance: 0.6 },
];
const TAIL = Array.from({ length: 6 }, (_, at) => ({ name: 'tail', relevance: 0.1, vector: axis(at + 2) }));

test('MMR prefers what is new, counts a chunk without a vector as new, and ignores what did not fit', () => {
  expect(orderOf([...LEADERS, ...TAIL])).toBe('best,other,unembedded');
  expect(orderOf([...LEADERS, ...TAIL], (name) => name !== 'best')).toBe('echo,other,unembedded');
});

test('under ten candidates only the budget applies', () => {
  expect(orderOf([...LEADERS, ...TAIL.slice(1)])).toBe('best,echo,other');
});

test('a duplicate is called one even when the budget is spent', async () => {
  const said =
    'The cache is cleared on every deploy, because its keys hold the build number and old ones are never read again.';
  const { dropped } = await ask(corpusOf({ turns: [said, said] }), 'cache', { budget: 55 });
  expect(dropped).toMatchObject([{ reason: 'duplicate' }]);
});
