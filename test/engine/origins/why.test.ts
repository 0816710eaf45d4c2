import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ToolRunner } from '../../../extension/engine/tools/toolRunner';
import { createWorld, type Step } from '../../support/world';

const BY_HAND = "export const currency = 'EUR'; // as the bank wants it";
const RETRY = [
  'export function charge(order) {',
  "  const key = idempotencyKeyOf(order.id, 'charge');",
  '  return withRetries(() => gateway.charge(order.totalCents, key), { attempts: 3 });',
  '}',
];

function shop({ hasGit = true } = {}) {
  const world = createWorld();
  const project = join(world.root, 'shop');
  mkdirSync(project);
  const git = (date: string, ...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=T', '-c', 'user.email=t@example.com', ...args], {
      cwd: project,
      env: { ...world.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
      stdio: 'pipe',
    });
  if (hasGit) git('', 'init', '-qb', 'main');
  const write = (path: string, lines: string[], day?: string) => {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), `${lines.join('\n')}\n`);
    if (day && hasGit)
      for (const args of [
        ['add', '-A'],
        ['commit', '-qm', 'Change'],
      ])
        git(`2026-${day}T18:00:00Z`, ...args);
  };
  const edit = (path: string, from: string[], to: string[]): Step => ({
    edit: join(project, path),
    from: from.join('\n'),
    to: to.join('\n'),
  });
  const session = async (id: string, day: string, ...steps: Step[]) => {
    world.transcript(id, { cwd: project, at: `2026-${day}T10:00:00Z` }).add(...steps);
    await world.run('ingest', { embed: false });
  };
  const why = (file: string, more = {}, caller = {}) =>
    world.run('why', { file, ...more }, { cwd: project, ...caller });
  const authorsOf = async (...args: Parameters<typeof why>) =>
    (await why(...args)).origins.map(({ sessionId }) => sessionId);
  return { world, project, git, write, edit, session, why, authorsOf };
}

async function withRetries(options = {}) {
  const made = shop(options);
  made.write('src/pay.js', [BY_HAND], '02-01');
  await made.session(
    'retries',
    '03-02',
    { user: 'Charges are lost when the gateway times out. Make that safe.' },
    {
      agent:
        'A retry could charge twice, because the first call may have gone through, so each gets an idempotency key.',
    },
    made.edit('src/pay.js', [BY_HAND], [BY_HAND, ...RETRY]),
    { agent: 'Charges are now tried three times under one key.' },
  );
  made.write('src/pay.js', [BY_HAND, ...RETRY], '03-02');
  return made;
}

test.each([true, false])(
  'it tells the request, the reason and the edit, and of a line by hand nothing (git: %s)',
  async (hasGit) => {
    const { why, authorsOf } = await withRetries({ hasGit });
    const { text, origins, items } = await why('src/pay.js:3');
    expect(origins).toMatchObject([
      {
        sessionId: 'retries',
        confidence: 'high',
        basis: expect.stringMatching(hasGit ? /before commit \w{8}/ : /git could not/),
      },
    ]);
    expect(items.map(({ role }) => role)).toEqual(['problem', 'cause', 'remedy', 'outcome']);
    expect(text).toMatch(
      /Claude Code wrote \S*pay.js:3 on 2026-03-02[^]*Charges are lost[^]*could charge twice[^]*\+ {2}const key/,
    );
    expect(await authorsOf('src/pay.js:5')).toEqual(['retries']);
    expect((await why('src/pay.js')).origins).toMatchObject([{ share: 0.75 }]);
    expect(await why('src/pay.js:1')).toMatchObject({
      origins: [],
      text: expect.stringMatching(/not known[^]*Charges are lost/),
    });
    for (const budget of [0, 60, 120])
      expect((await why('src/pay.js:3', { budget })).tokens).toBeLessThanOrEqual(budget);
  },
);

test('it survives reformatting, a move to another file, a rename, a worktree and unsaved text', async () => {
  const { world, write, git, authorsOf } = await withRetries();
  const wrapped = [
    RETRY[0],
    '\tconst key = idempotencyKeyOf(',
    '\t\torder.id,',
    '\t\t"charge",',
    '\t)',
    ...RETRY.slice(2),
  ];
  write('src/pay.js', [BY_HAND, ...wrapped], '04-01');
  expect(await authorsOf('src/pay.js:3')).toEqual(['retries']);
  expect(await authorsOf('src/pay.js:5', { unsaved: { text: ['', '', BY_HAND, ...wrapped].join('\r\n') } })).toEqual([
    'retries',
  ]);
  git('2026-04-02T10:00:00Z', 'mv', 'src/pay.js', 'src/billing.js');
  write('README', [], '04-02');
  expect(await authorsOf('src/billing.js:7')).toEqual(['retries']);
  write('src/billing.js', [BY_HAND]);
  write('lib/charge.js', RETRY, '04-03');
  expect(await authorsOf('lib/charge.js:2')).toEqual(['retries']);
  git('', 'worktree', 'add', join(world.root, 'other'));
  expect(await authorsOf(join(world.root, 'other/lib/charge.js:3'))).toEqual(['retries']);
});

test('a session that wrote the file again does not claim the lines that were there', async () => {
  for (const hasGit of [true, false]) {
    const { write, edit, session, authorsOf } = await withRetries({ hasGit });
    const refund = 'export const refund = (order) => gateway.refund(order.chargeId);';
    await session(
      'refunds',
      '03-09',
      { user: 'Add refunds to the payment module please' },
      edit('src/pay.js', [], [BY_HAND, ...RETRY, refund]),
    );
    write('src/pay.js', [BY_HAND, ...RETRY, refund]);
    expect([await authorsOf('src/pay.js:3'), await authorsOf('src/pay.js:6')]).toEqual([['retries'], ['refunds']]);
    if (hasGit) expect(await authorsOf('src/pay.js:1')).toEqual([]);
  }
});

test('a later change and its reversal are told in order', async () => {
  const { write, edit, session, why } = await withRetries();
  const five = RETRY.with(2, RETRY[2].replace('3', '5'));
  await session('more', '03-05', { user: 'Three attempts are too few, make it five' }, edit('src/pay.js', RETRY, five));
  write('src/pay.js', [BY_HAND, ...five], '03-05');
  expect((await why('src/pay.js:3')).text).toMatch(/Charges are lost[^]*too few/);
  await session(
    'back',
    '03-08',
    { user: 'Five attempts trip the rate limit, so revert that' },
    edit('src/pay.js', five, RETRY),
  );
  write('src/pay.js', [BY_HAND, ...RETRY], '03-08');
  const { text, origins } = await why('src/pay.js:4');
  expect([origins[0].sessionId, text]).toEqual([
    'back',
    expect.stringMatching(/Charges are lost[^]*too few[^]*rate limit/),
  ]);
});

test('the end of a long new file is known, redacted and forgotten', async () => {
  const { world, write, edit, session, authorsOf } = shop();
  const secret = `ghp_${'a1B2c3'.repeat(6)}`;
  const lines = [
    ...Array.from({ length: 200 }, (_, at) => `export const rate${at} = lookUpRate('region-${at}');`),
    `const token = '${secret}';`,
    'export const codename = zeppelinMerger();',
  ];
  await session('rates', '03-02', { user: 'Generate the table of all the tax rates' }, edit('src/rates.js', [], lines));
  write('src/rates.js', lines);
  expect(await authorsOf('src/rates.js:190')).toEqual(['rates']);
  expect(world.storeBytes()).not.toContain(secret);
  expect(await world.run('forget', { query: 'zeppelinMerger', yes: true })).toMatchObject({ chunks: 1 });
  await world.run('ingest', { embed: false });
  expect(world.storeBytes()).not.toContain('zeppelinMerger');
  expect(await authorsOf('src/rates.js:5')).toEqual(['rates']);
});

test.skipIf(process.platform === 'win32')('in an untrusted workspace git is not run', async () => {
  const { project, git, write, why } = await withRetries();
  git('', 'config', 'filter.trap.clean', 'touch ran; cat');
  write('.gitattributes', ['*.js filter=trap']);
  expect((await why('src/pay.js:3', {}, { isUntrusted: true })).origins).toMatchObject([{ sessionId: 'retries' }]);
  expect(existsSync(join(project, 'ran'))).toBe(false);
  await why('src/pay.js:3');
  expect(existsSync(join(project, 'ran'))).toBe(true);
});

test("a wrong place is named, and an agent cannot ask about another project's files", async () => {
  const { world, project } = await withRetries();
  const failureOf = async (file: string) => JSON.stringify(await world.attempt('why', { file }, { cwd: project }));
  expect(await failureOf('src/pay.js:99')).toMatch(/invalid-input.*has 5 lines/);
  expect(await failureOf('src/gone.js:1')).toMatch(/not-found.*retrace history/);
  expect(await failureOf('src')).toMatch(/file-error.*no file/);
  writeFileSync(join(world.root, 'private.txt'), 'x');
  const call = (file: string) =>
    new ToolRunner(world.engine).call({ tool: 'why', input: { file }, cwd: project, confinement: { project } });
  expect((await call('../private.txt:1')).text).toContain('out-of-scope');
  expect((await call('src/pay.js:3:14')).text).toContain('could charge twice');
});

test('an edit or a fix that the working tree no longer has says so, in answers and in hooks', async () => {
  const { world, project, write, edit, session } = shop();
  const [before, after] = [['const day = today.getDate();'], ['const day = today.getUTCDate();']];
  const failure = { run: 'npm test', output: 'AssertionError: coupon has expired', failed: true };
  await session(
    'utc',
    '03-02',
    { user: 'The coupon test fails at midnight, please fix' },
    failure,
    edit('coupon.js', before, after),
    { run: 'npm test', output: '1 passed' },
  );
  const marks = async () => {
    const { text, items } = await world.run('search', { query: 'getUTCDate', budget: 1000 }, { cwd: project });
    const event = {
      source: 'codex',
      moment: 'command',
      sessionId: crypto.randomUUID(),
      cwd: project,
      text: 'npm test',
      output: failure.output,
      exitCode: 1,
    } as const;
    const hook = (await world.run('hook', event)).text;
    return [
      /Change.*?:/.exec(text)?.[0],
      items.find(({ kind }) => kind === 'edit')?.staleness,
      /its edit: (.*)\)/.exec(hook)?.[1],
    ];
  };
  write('coupon.js', ['const day =', '  today.getUTCDate()']);
  expect(await marks()).toEqual(['Change:', undefined, undefined]);
  write('coupon.js', before);
  expect(await marks()).toEqual(['Change (no longer in the file):', 'lines-gone', 'no longer in the file']);
  rmSync(join(project, 'coupon.js'));
  expect(await marks()).toEqual(['Change (the file is gone):', 'file-gone', 'the file is gone']);
  rmSync(project, { recursive: true });
  expect((await marks())[0], 'a project that is not here cannot be judged').toBe('Change:');
});

test('a command that wrote the lines by way of another file is their origin, though it then failed', async () => {
  const { world, project, write, session } = shop();
  const run = `cat > /tmp/draft.js <<'EOF'\n${RETRY.join('\n')}\nEOF\ncp /tmp/draft.js "$TARGET" && npm test`;
  await session('heredoc', '03-02', { user: 'Retry the charge.' }, { run, output: '1 failed', failed: true });
  write('charge.js', RETRY, '03-02');
  expect((await world.run('why', { file: join(project, 'charge.js:3') })).origins).toMatchObject([
    { sessionId: 'heredoc', confidence: 'medium' },
  ]);
});

test.each([
  ['one line of megabytes', ['` '.repeat(2e6)]],
  ['a million lines', Array<string>(1e6).fill('a')],
])('a file that also has %s is traced within a small heap', async (_, filler) => {
  const { world, project, write, edit, session } = shop();
  await session('retry', '03-02', { user: 'Retry a charge that timed out.' }, edit('pay.js', [], RETRY));
  write('pay.js', RETRY.concat(filler), '03-02');
  Object.assign(world.env, { NODE_OPTIONS: '--max-old-space-size=64' });
  for (const place of ['pay.js', 'pay.js:3']) {
    const { status, stdout } = world.cli(['why', join(project, place)]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/Claude Code wrote .*pay\.js.* before commit/)]);
  }
});
