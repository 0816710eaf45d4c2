import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld } from '../support/world';

const QUEUE = 'The mailer queues its jobs in Postgres.';

function shop() {
  const world = createWorld();
  const project = join(world.root, 'shop');
  mkdirSync(join(project, '.git'), { recursive: true });
  const file = join(project, 'AGENTS.md');
  let day = 10;
  /** Each is said in a session of its own, a day after the last. */
  const learn = async (text: string, { kind = 'decision', isKept = true, steps = [], files = [] } = {}) => {
    const session = `session-${++day}`;
    const quote = `These words were said on day ${day}`;
    world
      .transcript(session, { cwd: project, at: `2026-03-${day}` })
      .add({ user: `${quote}. ${text}` }, ...steps, { agent: 'Yes.' });
    await world.run('ingest', { embed: false });
    const reply = JSON.stringify({ facts: [{ kind, subject: `matter ${day}`, text, quotes: [quote], files }] });
    await world.run('saveFacts', { session, reply, embed: false });
    const { id } = (await world.run('facts', { project })).facts[0];
    if (isKept) await world.run('keepFact', { id });
    return { id, session };
  };
  const share = (input = {}) => world.run('shareFacts', { project, yes: true, ...input });
  const bullets = () => readFileSync(file, 'utf8').match(/^- .*/gm) ?? [];
  return { world, project, file, learn, share, bullets };
}

test('the command shows the difference, and writes only kept facts, with --yes', async () => {
  const { world, project, file, learn, bullets } = shop();
  const prices = await learn('Prices are set in one file.');
  await world.run('keepFact', { id: prices.id, text: `Prices are set in ${project}/src/prices.ts.` });
  await learn('Always squash before merging.', { kind: 'rule' });
  await learn(QUEUE, { isKept: false });
  const { id } = await learn('Invoices go to billing@shop.example each night.');
  const { stdout, stderr } = world.cli(['facts', 'share', '--project', 'shop']);
  expect([stdout, stderr, existsSync(file)]).toEqual([
    expect.stringContaining('+- Rule: Always squash before merging.'),
    expect.stringContaining(`(${id}). It holds an e-mail address.`),
    false,
  ]);
  expect(world.cli(['facts', 'share', '--project', project, '--yes']).status).toBe(0);
  expect(bullets()).toEqual(['- Rule: Always squash before merging.', '- Decided: Prices are set in src/prices.ts.']);
  expect(readFileSync(file, 'utf8')).not.toMatch(/These words|session-|retrace-test/);
  expect(world.cli(['facts', 'share', '--project', project]).stdout).toContain('nothing to change');
});

test('a line goes when its fact is dropped, overruled or forgotten, even with the whole project', async () => {
  const { world, learn, share, bullets } = shop();
  const queue = await learn(QUEUE);
  const always = await learn('Always run the linter before a commit.', { kind: 'rule' });
  await share();
  await world.run('dropFact', { id: queue.id });
  const never = await learn('Never run the linter before a commit.', { kind: 'rule' });
  expect(await share()).toMatchObject({
    removed: 2,
    leftOut: [{ id: always.id, reason: expect.stringContaining('contradicts') }],
  });
  expect(bullets()).toEqual(['- Rule: Never run the linter before a commit.']);
  for (const { session } of [queue, always, never]) await world.run('forget', { session, yes: true });
  await share();
  expect(bullets()).toEqual([]);
});

test('a fact whose code has gone is taken out, although the shared line names that code', async () => {
  const { project, learn, share, bullets } = shop();
  const source = join(project, 'price.ts');
  writeFileSync(source, 'roundToCents(total)');
  const steps = [{ edit: source, from: 'total', to: 'roundToCents(total)' }];
  await learn('Totals pass through `roundToCents`.', { steps, files: ['price.ts'] });
  expect((await share()).added).toBe(1);
  writeFileSync(source, 'total');
  expect([(await share()).leftOut[0]?.reason, bullets()]).toEqual(['The checkout no longer has roundToCents.', []]);
});

test("a teammate's store adds its own lines, and leaves ours", async () => {
  const [ours, theirs] = [shop(), shop()];
  await ours.learn(QUEUE);
  await theirs.learn('Releases are cut on Thursdays.');
  await ours.share();
  await theirs.share({ file: ours.file });
  expect([(await ours.share()).diff, ours.bullets()]).toEqual([
    '',
    [`- Decided: ${QUEUE}`, '- Decided: Releases are cut on Thursdays.'],
  ]);
});

test("git's name for the user stays out", async () => {
  const { world, learn, share, file } = shop();
  writeFileSync(join(world.home, '.gitconfig'), '[user]\n\tname = Zoë Vries\n');
  await learn('Zoë Vries signs each release.');
  expect([(await share()).leftOut[0].reason, existsSync(file)]).toEqual([
    expect.stringContaining('user or host name'),
    false,
  ]);
});

test('it is refused to agents, in incognito and for an excluded project', async () => {
  const { world, project, file, learn } = shop();
  await learn(QUEUE);
  const codeOf = async (caller = {}) =>
    ((await world.attempt('shareFacts', { project, yes: true }, caller)) as any).error.code;
  expect(await codeOf({ confinement: { project } })).toBe('out-of-scope');
  writeFileSync(join(world.store, 'config.json'), JSON.stringify({ 'projects.exclude': [project] }));
  expect(await codeOf()).toBe('excluded');
  writeFileSync(join(world.store, 'config.json'), JSON.stringify({ incognito: true }));
  expect([await codeOf(), existsSync(file)]).toEqual(['incognito', false]);
});

test.each<[string, string, (text: string) => Buffer]>([
  ['CRLF and a byte-order mark', '\r\n', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', '\r\n', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', '\n', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('with %s, all outside the part stays', async (_, end, encode) => {
  const { file, learn, share } = shop();
  await learn('Süße Grüße end each mail.');
  const [before, after] = [
    encode(`# Café  ${end}<!-- retrace:begin -->${end}`),
    `<!-- retrace:end -->${end}mixed\n\tno end`,
  ];
  const raw = (text: string) => encode(text).subarray(encode('').length);
  writeFileSync(file, Buffer.concat([before, raw(after)]));
  await share();
  const start = Buffer.concat([before, raw(`- Decided: Süße Grüße end each mail.${end}`)]);
  const written = readFileSync(file);
  expect([written.subarray(0, start.length), written.subarray(-raw(after).length)]).toEqual([start, raw(after)]);
  expect((await share()).diff).toBe('');
});

test.each([
  [Buffer.from('Café', 'latin1'), 'Save it as UTF-8.'],
  [Buffer.from('<!-- retrace:begin -->\nMine'), 'Line 1 has a retrace:begin that no retrace:end follows.'],
])('a file that cannot be read is named and left alone: %#', async (bytes, advice) => {
  const { file, learn, share } = shop();
  await learn(QUEUE);
  writeFileSync(file, bytes);
  await expect(share()).rejects.toThrow(new RegExp(`AGENTS.md was left alone: .*${advice}`));
  expect(readFileSync(file)).toEqual(bytes);
});

test.skipIf(process.platform === 'win32')(
  'a link is written through, but out of the checkout only if named',
  async () => {
    const { world, project, file, learn, share, bullets } = shop();
    await learn(QUEUE);
    const [inner, outer] = [join(project, 'CLAUDE.md'), join(world.home, '.profile')];
    symlinkSync('CLAUDE.md', file);
    symlinkSync(outer, inner);
    await expect(share()).rejects.toThrow("not among the project's files");
    expect(existsSync(outer)).toBe(false);
    expect((await share({ file })).file).toBe(outer);

    rmSync(inner);
    writeFileSync(inner, '# Shop');
    chmodSync(inner, 0o664);
    expect((await share()).file).toBe(inner);
    expect([lstatSync(file).isSymbolicLink(), statSync(inner).mode & 0o777, bullets().length]).toEqual([
      true,
      0o664,
      1,
    ]);
    expect(readFileSync(inner, 'utf8')).toMatch(/^# Shop\n\n<!--[^]*-->$/);
  },
);
