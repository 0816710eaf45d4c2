import { describe, expect, test } from 'vitest';
import { knownErrorOf } from '../../../extension/core/learning/knownErrors';
import { matchErrors } from '../../../extension/core/learning/matching';
import { signatureOf } from '../../../extension/core/learning/signature';
import { edit, episodes, fail, pass, reply } from './support';

const BOOM = 'TypeError: cart is undefined';
const solutions = (...drafts: Parameters<typeof episodes>) =>
  episodes(...drafts).solved.map(({ solution }) => solution);

test.each([
  ["src/a.ts(3,14): error TS2304: Cannot find name 'tax'.", "error TS2304: Cannot find name 'tax'."],
  ['pkg/cart.go:12:3: undefined: tax', 'undefined: tax'],
  ["Error: ENOENT: no such file, open 'C:\\shop\\a.json'", "Error: ENOENT: no such file, open '<path>'"],
  [
    'Error: timed out after 5000ms at 2026-03-02T10:00:00Z on port 80',
    'Error: timed out after <time> at <time> on port <n>',
  ],
  ['fatal: bad object 3fa9c01d', 'fatal: bad object <n>'],
  ["Cannot find module '@shop/tax'", "Cannot find module '@shop/tax'"],
  ['/bin/bash: line 1: deno: command not found', 'deno: command not found'],
])('the signature of %s', (line, signature) => expect(signatureOf(line)).toBe(signature));

describe('a solution', () => {
  test('is the edit, with the cause that the agent gave', () => {
    const cause = 'The test fails because the cart loads late.';
    const { solved, open } = episodes(
      fail('npm test', `> shop test\n1 failed\n${BOOM}`),
      reply(cause),
      edit('a.ts'),
      pass('npm test 2>&1 | tail'),
    );
    expect(solved).toMatchObject([
      { signature: BOOM, command: 'npm test', solution: `Edited a.ts: \`old()\` → \`fresh()\`. ${cause}`, timeMs: 3 },
    ]);
    expect(open).toEqual([]);
  });

  test('is the command that was run, and no probe', () => {
    expect(solutions(fail('node app.js', BOOM), pass('ls -la'), pass('npm install cart'), pass('node app.js'))).toEqual(
      ['Ran `npm install cart`.'],
    );
    expect(solutions(fail('npm test', BOOM), pass('npm ci && npm test'))).toEqual(['Ran `npm ci`.']);
    expect(solutions(fail('npm test', BOOM), pass('npm run build'), pass('npm test'))).toEqual([
      'Ran `npm run build`.',
    ]);
  });

  test('is another way to call what was not found', () => {
    expect(solutions(fail('tox', 'tox: command not found'), pass('uv run tox'))).toEqual(['Ran it as `uv run tox`.']);
  });

  test('is not what was tried before the error came back', () => {
    const found = solutions(fail('make', BOOM), edit('a.c'), fail('make', BOOM), edit('b.c'), pass('make'));
    expect(found).toEqual(['Edited b.c: `old()` → `fresh()`.']);
  });

  test('is not a changed expectation, nor an edit beside a fault of git', () => {
    expect(solutions(fail('pytest', BOOM), edit('a.py', '-assert a == 1\n+assert a == 2'), pass('pytest'))).toEqual([]);
    expect(solutions(fail('git push', 'fatal: no route'), edit('a.py'), pass('git push'))).toEqual([]);
  });

  test('is not a wide change that nothing ties to the error', () => {
    const wide = ['-a()\n-b()\n+c()\n+d()', '-e()\n-f()\n+g()\n+h()'].map((diff) => edit('a.ts', diff));
    expect(solutions(fail('tsc', BOOM), ...wide, pass('tsc'))).toEqual([]);
    expect(solutions(fail('tsc', BOOM), ...wide, edit('a.ts', '+let cart'), pass('tsc'))).toEqual([
      'Edited a.ts: added `let cart`.',
    ]);
  });

  test('is not the rewriting of the test that failed', () => {
    const rewrite = edit('a.test.ts', '-a()\n+b()\n+c()');
    expect(solutions(fail('npm test', 'AssertionError: no cart'), rewrite, pass('npm test'))).toEqual([]);
    expect(solutions(fail('npm test', 'SyntaxError: no cart'), rewrite, pass('npm test'))).toHaveLength(1);
  });

  test.each(['-a()\n+a() //nolint:gosec', '+// eslint-disable-next-line', '-it(a)\n+it.skip(a)', '+console.log(cart)'])(
    'is not %j, which mends nothing',
    (diff) => expect(solutions(fail('npm run lint', BOOM), edit('a.ts', diff), pass('npm run lint'))).toEqual([]),
  );

  test('keeps the line as it was printed, and is self-evident where that points at the edit', () => {
    const line = 'cart.go:12:3: undefined: errors';
    const { solved } = episodes(fail('go build', line), edit('cart.go', '+"errors"'), pass('go build'));
    expect(solved).toMatchObject([{ error: line, signature: 'undefined: errors', isSelfEvident: true }]);
  });

  test('needs an error that names a fault', () => {
    for (const output of ['FAIL shop/cart [build failed]', '', 'cart_test.go:9: Phase 1: setting up\nFAIL'])
      expect(solutions(fail('go test', output), edit('a.go'), pass('go test')), output).toEqual([]);
  });

  test('is never a bare retry, a refused edit, or a heap of changes', () => {
    const heap = [...'abcde'].map((name) => edit(`${name}.ts`));
    for (const between of [
      [],
      [pass('sleep 5'), pass('git status')],
      [{ ...edit('a.ts'), outcome: 'refused' as const }],
      heap,
    ]) {
      expect(episodes(fail('npm test', BOOM), ...between, pass('npm test'))).toEqual({ solved: [], open: [] });
    }
  });
});

describe('a failure', () => {
  test.each([
    'task: Failed to run task "check": exit status 1',
    'make: *** [Makefile:3: check] Error 1',
    'error Command failed with exit code 1.',
    ' ELIFECYCLE  Command failed with exit code 1.',
  ])('is not named by the closing line %j', (closing) => {
    const { open } = episodes(fail('npm run check', `cart.go:12:3: undefined: tax\n${closing}`));
    expect(open).toMatchObject([{ signature: 'undefined: tax' }]);
  });

  test.each([
    [pass('npm test | tail', `${BOOM}\nTests: 2 failed, 9 passed`), 1],
    [pass('node app.js | head', BOOM), 1],
    [fail('./deploy.sh'), 1],
    [pass('npm test | tail', `${BOOM}\n9 passed, 0 failed`), 0],
    [pass('cat log.txt | tail', BOOM), 0],
    [fail('cd src && grep -r "a|b" .'), 0],
    [fail('npm test', 'Cancelled: another call failed'), 0],
    [{ ...fail('npm test', BOOM), outcome: 'refused' as const }, 0],
  ])('is told from the rest: %j', (turn, count) => expect(episodes(turn).open).toHaveLength(count));

  test('is open, the latest first, until it or its whole suite passes', () => {
    const failures = [fail('npm test -- cart', BOOM), fail('cargo build', 'error: no linker')];
    expect(episodes(...failures).open.map(({ command }) => command)).toEqual(['cargo build', 'npm test -- cart']);
    expect(episodes(...failures, pass('npm test')).open).toEqual([
      { signature: 'error: no linker', error: 'error: no linker', command: 'cargo build' },
    ]);
    expect(episodes(fail('npm test', BOOM), pass('npm test -- tax')).open).toHaveLength(1);
  });
});

test.each([
  ['s', 0.5, 'suggested'],
  ['sss', 0.7, 'suggested'],
  ['ssss', 0.8, 'injected'],
  ['s-', 0.3, 'suggested'],
  ['s--', 0.1, 'observed'],
  ['s---s', 0.2, 'observed'],
  ['s+++++++-', 0.8, 'injected'],
])('solved (s), confirmed (+) and rejected (-) as %s gives %d', (events, confidence, status) => {
  const timed = [...events].map((event, atMs) => ({ event, atMs }));
  const sightings = timed
    .filter(({ event }) => event === 's')
    .map(({ atMs }) => ({ signature: BOOM, command: 'make', solution: 'x', sessionId: 'a', timeMs: atMs }));
  const verdicts = timed
    .filter(({ event }) => event !== 's')
    .map(({ event, atMs }) => ({ isRight: event === '+', atMs }));
  const config = { 'errors.injectAbove': 0.7, 'errors.observeBelow': 0.3 };
  expect(knownErrorOf('/shop', sightings, verdicts.reverse(), config)).toMatchObject({ confidence, status });
});

test.each([
  ["Error: Cannot find module 'left-pad'\n    at load (/a/b.js:1:2)", [0]],
  ["Error: Cannot find module 'express'", []],
  ['Error: connect ECONNREFUSED 10.0.0.7:6000', [1]],
  ['why do I get ECONNREFUSED when the mailer starts?', [1]],
  ['fix the checkout coupon test', [2]],
  ["Cannot find name 'tax'.", [3]],
  ["Cannot find name 'total'.", []],
  ['the tests fail with an error', []],
  ['add a coupon field to the admin page', []],
])('%s matches %j', (text, expected) => {
  const patterns = [
    "Error: Cannot find module 'left-pad'",
    'Error: connect ECONNREFUSED <n>:<n>',
    'AssertionError: expected coupon to be valid',
    "error TS2304: Cannot find name 'tax'.",
  ].map((signature, at) => ({ signature, at, command: 'npm test -- checkout', confidence: 0.5 }));
  expect(matchErrors(patterns, [text]).map(({ at }) => at)).toEqual(expected);
});

test('confidence grows only when the same remedy works again', () => {
  const after = (...solutions: string[]) =>
    knownErrorOf(
      '/shop',
      solutions.map((solution, timeMs) => ({ signature: BOOM, solution, sessionId: 'a', timeMs })),
      [],
      {},
    );
  const utc = (file: string, name: string) => `Edited ${file}: \`${name}.getDate()\` → \`${name}.getUTCDate()\`.`;
  expect(after('Ran `npm ci`.', utc('a.ts', 'a'))).toMatchObject({ confidence: 0.5, occurrences: 2 });
  expect(after(utc('a.ts', 'a'), utc('b.ts', 'b'), 'Ran `npm ci`.')).toMatchObject({
    confidence: 0.6,
    solution: utc('b.ts', 'b'),
  });
});
