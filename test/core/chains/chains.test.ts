import fc from 'fast-check';
import { expect, test } from 'vitest';
import { walkFrom } from '../../../extension/core/chains/walk';
import { ask, corpusOf } from '../../support/corpus';

const graphOf = (edges: number[][]) => ({
  edgesFrom: (from: number) => (edges[from] ?? []).map((chunk) => ({ chunk, type: 'next' as const })),
});
const line = (length: number) => graphOf(Array.from({ length: length - 1 }, (_, at) => [at + 1]));
const stepsOf = (walks) => walks.map((walk) => walk.filter(({ passed }) => !passed).map(({ chunk }) => chunk));
const TEN = () => ({ tokens: 10 });

test('a walk ends on any graph, cycles included, within its bounds', () => {
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.nat(79), { maxLength: 5 }), { minLength: 80, maxLength: 80 }),
      fc.nat(900),
      (edges, budget) => {
        let expansions = 0;
        const graph = graphOf(edges);
        const counting = { edgesFrom: (from: number) => (expansions++, graph.edgesFrom(from)) };
        const walks = stepsOf(walkFrom(counting, 0, 'forward', TEN, budget));
        expect(expansions).toBeLessThanOrEqual(200);
        expect(walks.length).toBeGreaterThan(0);
        expect(walks.length).toBeLessThanOrEqual(10);
        for (const steps of walks) {
          expect(new Set(steps).size).toBe(steps.length);
          expect(steps.length).toBeLessThanOrEqual(Math.min(51, Math.max(1, budget / 10)));
        }
      },
    ),
    { seed: 3, numRuns: 300 },
  );
});

test('every branch is tried, and branches may share a chunk', () => {
  expect(stepsOf(walkFrom(graphOf([[1, 2], [3], [3]]), 0, 'forward', TEN, 100))).toEqual([
    [0, 1, 3],
    [0, 2, 3],
  ]);
});

test('a walk stops at the budget and at depth 50', () => {
  expect(stepsOf(walkFrom(line(99), 0, 'forward', TEN, 35))).toEqual([[0, 1, 2]]);
  expect(stepsOf(walkFrom(line(99), 0, 'forward', TEN, 9999))[0].at(-1)).toBe(50);
});

test("other agents' chunks are passed through, five in a row at most", () => {
  const through = (others: number) =>
    stepsOf(
      walkFrom(
        line(others + 2),
        0,
        'forward',
        (chunk) => (chunk > 0 && chunk <= others ? { passed: 'other-agent' } : TEN()),
        20,
      ),
    );
  expect(through(5)).toEqual([[0, 6]]);
  expect(through(6)).toEqual([[0]]);
});

const FILLER = Array.from(
  { length: 70 },
  (_, at) => ({ kind: 'command', text: `ls folder${at}`, output: 'a b c' }) as const,
);
const STORY = [
  'Deploys have been failing since Tuesday, please look into it',
  { kind: 'command', text: 'make deploy', output: 'Error: ENOTSUP on symlink', outcome: 'failed' },
  ...FILLER,
  { kind: 'edit', text: 'Edit Makefile', output: '-cp -a\n+cp -L' },
  { kind: 'command', text: 'make deploy', output: 'done', outcome: 'ok' },
  { kind: 'reply', text: 'The bucket cannot hold links, so they are now copied as files.' },
] as const;

test('from the symptom, recall reaches the request before it and the fix after it, without the filler', async () => {
  const { items, chain, text } = await ask(corpusOf({ turns: [...STORY] }), 'ENOTSUP symlink', {
    mode: 'recall',
    budget: 130,
  });
  expect(items.filter(({ step }) => step).map(({ kind }) => kind)).toEqual([
    'prompt',
    'command',
    'edit',
    'command',
    'reply',
  ]);
  expect(text).toMatch(/\[1\/5\] User: Deploys[^]*\[5\/5\] Agent: The bucket/);
  expect(chain.filter(({ step }) => step)).toHaveLength(5);
  expect(items[4].why.summary).toMatch(/how that ended/);
});

test('an oversized seed is walked through, and is in neither the text nor the count', async () => {
  const trace = `\`\`\`\n${'ENOTSUP symlink\n'.repeat(200)}\`\`\``;
  const corpus = corpusOf({ turns: [STORY[0], { kind: 'command', text: trace, outcome: 'failed' }, STORY.at(-1)!] });
  const { chain, text, dropped } = await ask(corpus, 'ENOTSUP symlink', { mode: 'recall', budget: 200 });
  expect(chain.map(({ step, passed }) => step ?? passed)).toEqual([1, 'oversized', 2]);
  expect(text).toMatch(/\[1\/2\][^]*\[2\/2\]/);
  expect(dropped).toMatchObject([{ reason: 'oversized' }]);
});

test('a chain goes into a subagent and back, and across a fork', async () => {
  const corpus = corpusOf(
    {
      id: 'main',
      turns: [
        'Why is the ledger export slow?',
        { kind: 'task', text: 'Profile the ledger export', subagentId: 'sub' },
        { kind: 'report', text: 'The ledger export is slow from N+1 queries', subagentId: 'sub' },
      ],
    },
    {
      id: 'sub',
      parentId: 'main',
      agentType: 'Explore',
      turns: [{ kind: 'reply', text: 'Slow ledger export: one query for each row' }],
    },
    { id: 'fork', forkedFrom: 'main', forkedAfter: 'main.2', turns: ['Make the slow ledger export use one query'] },
  );
  const chains = await Promise.all(
    [0, 1, 2].map((chainIndex) => ask(corpus, 'slow ledger export', { mode: 'recall', chainIndex })),
  );
  expect(new Set(chains.flatMap(({ chain }) => chain.map(({ via }) => via)))).toEqual(
    new Set(['next', 'spawn', 'return', 'continue']),
  );
  expect(chains[0].chains.map(({ score }) => score)).toEqual(
    chains[0].chains.map(({ score }) => score).sort((a, b) => b - a),
  );
});

test('predict tells what came after', async () => {
  const corpus = corpusOf({ turns: [STORY[0], STORY[1], ...STORY.slice(-3)] });
  const { items } = await ask(corpus, 'ENOTSUP symlink', { mode: 'predict' });
  expect(items.filter(({ step }) => step).map(({ kind }) => kind)).toEqual(['command', 'edit', 'command', 'reply']);
});

test('without a chain it falls back to search, and says why', async () => {
  const fallbackOf = async (turns, query = 'symlink') =>
    (await ask(corpusOf({ turns }), query, { mode: 'recall' })).fallback;
  expect(await fallbackOf(['a symlink'], 'zebra')).toBe('nothing-in-memory');
  expect(await fallbackOf(['a symlink'])).toBe('no-edges');
  expect(await fallbackOf(['a symlink', { kind: 'tool', text: 'Glob pattern' }])).toBe('chains-too-short');
});

test('a repair reads as problem, failure, cause, remedy, proof and outcome, without its narration', async () => {
  const turns = [
    'The nightly import crashes on large files, please fix it',
    'Let me check the nightly import for large files:',
    { kind: 'command', text: 'npm test -- import', output: 'RangeError: import heap exhausted', outcome: 'failed' },
    { kind: 'reply', text: 'It runs out of memory because it reads the whole file at once.' },
    { kind: 'edit', text: 'Edit test/load.test.ts', output: '+large()', files: ['test/load.test.ts'], outcome: 'ok' },
    {
      kind: 'edit',
      text: 'Edit src/load.ts',
      output: '-readFile\n+createReadStream',
      files: ['src/load.ts'],
      outcome: 'ok',
    },
    { kind: 'reply', text: "Now I'll run the nightly import tests again." },
    { kind: 'command', text: 'git status', output: 'modified: src/load.ts', outcome: 'ok' },
    { kind: 'command', text: 'npm test -- import', output: '9 passed', outcome: 'ok' },
    { kind: 'reply', text: 'Fixed: the nightly import streams large files and no longer crashes.' },
  ] as const;
  const { items } = await ask(corpusOf({ turns: [...turns] }), 'how did we fix the nightly import crash?', {
    mode: 'recall',
  });
  expect(items.filter(({ step }) => step).map(({ role, text }) => `${role}: ${text.slice(0, 13)}`)).toEqual([
    'problem: The nightly i',
    'failure: npm test -- i',
    'cause: It runs out o',
    'remedy: Edit src/load',
    'proof: npm test -- i',
    'outcome: Fixed: the ni',
  ]);
});

test('an edit that a failure followed is told with the edit that mended that failure', async () => {
  const run = { kind: 'command', text: 'npm test' } as const;
  const corpus = corpusOf({
    turns: [
      'Customers get duplicate reminder emails',
      { kind: 'edit', text: 'Edit reminders.ts', output: '+claimReminder(invoice)', outcome: 'ok' },
      { ...run, output: 'FAIL duplicate reminder emails: database is locked', outcome: 'failed' },
      { kind: 'edit', text: 'Edit db.ts', output: '+busyTimeout(5000)', outcome: 'ok' },
      { ...run, output: '7 passed', outcome: 'ok' },
    ],
  });
  const { items } = await ask(corpus, 'reminder database is locked', { mode: 'recall', isSized: true });
  expect(items.map(({ role }) => role)).toEqual(['problem', 'remedy', 'failure', 'remedy', 'proof']);
});
