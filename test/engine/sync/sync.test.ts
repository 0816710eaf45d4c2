import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chatter, digestsOf, expectClean, PATIENTLY, shardsOf, start, turnsOf } from '../../store/support';
import { FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';
import { checkoutAt, createMachines, memoryOf, packsIn, syncAll, textIn, textOfPack } from './support';

const RANDOM_WORD = 'Zq8Lw3Xv9Kp2Rt7Ym4Bn6Hc1Df5Gs0Ja';

test('a new machine needs only the folder, and an idle sync changes no file', async () => {
  const [a, b] = createMachines(2);
  a.transcript('one').add(...FLAKY_CHECKOUT);
  await a.read();
  await a.run('addNote', { text: 'Dates are UTC.', project: '/projects/shop' });
  expect(a.cli(['sync', a.folder]).stderr).toContain('whoever can read it can read your memory');
  expect(b.cli(['sync', a.folder, '--json']).replies).toMatchObject([{ data: { sent: 0, received: 8, problems: [] } }]);
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
  expect((await b.run('stats')).pendingEmbeddings).toBe(0);
  expect(b.cli(['recall', 'why did the checkout test fail?', '--project', 'shop']).stdout).toContain('UTC date');

  const files = digestsOf(packsIn(a.folder));
  for (const machine of [a, b])
    expect(machine.cli(['sync', '--json']).replies).toMatchObject([{ data: { sent: 0, received: 0, problems: [] } }]);
  expect(digestsOf(packsIn(a.folder))).toEqual(files);
  expect((await a.run('status')).sync?.machines.map(({ isThis }) => isThis)).toEqual([true, false]);
  expect(a.cli(['status']).stdout).toMatch(/not encrypted[^]*Last heard[^]*\(this one\)/);
  await expectClean(b);
});

test('only what is new is written, and a call gets its result later', async () => {
  const [a, b] = createMachines(2);
  const call = { type: 'tool_use', id: 'slow', name: 'Bash', input: { command: 'make all' } };
  const transcript = a
    .transcript('one')
    .add(...QUEUE_CHOICE, { record: { type: 'assistant', message: { content: [call] } } });
  await a.read();
  await syncAll(a, b);
  const before = packsIn(a.folder);
  const result = { type: 'tool_result', tool_use_id: 'slow', content: 'built in 9 s' };
  transcript.add({ record: { type: 'user', message: { content: [result] } } }, { agent: 'It builds.' });
  await a.read();
  expect(await a.sync()).toMatchObject({ sent: 2 });
  expect(
    packsIn(a.folder)
      .filter((path) => !before.includes(path))
      .map(textOfPack)
      .join(),
  ).not.toContain('SKIP LOCKED');
  expect(await b.sync()).toMatchObject({ sent: 0, received: 2 });
  expect((await turnsOf(b)).map(({ text, output }) => output ?? text).slice(2)).toEqual(['built in 9 s', 'It builds.']);
});

test('a repository is one project whatever its path, with its notes, rules and verdicts', async () => {
  const [a, b] = createMachines(2);
  const [here, there] = [
    checkoutAt(join(a.root, 'shop'), 'git@example.com:acme/shop.git'),
    checkoutAt(join(b.root, 'code/store'), 'https://example.com/acme/shop'),
  ];
  a.transcript('one', { cwd: here }).add(...FLAKY_CHECKOUT, { user: 'From now on, always use pnpm instead of npm.' });
  b.transcript('two', { cwd: there, at: '2026-01-01' }).add(...QUEUE_CHOICE);
  await Promise.all([a.read(), b.read()]);
  const [{ id }] = (await a.run('errors', { project: here })).patterns;
  await a.run('confirmError', { id });
  await a.run('mute', { id });
  await a.run('acceptRule', { id: (await a.run('rules', { project: here })).rules[0].id });
  await a.sync();
  rmSync(here, { recursive: true });
  await b.sync();
  expect((await b.run('projects')).projects).toMatchObject([{ path: there, sessions: 2 }]);
  expect(await b.notes(there)).toEqual([expect.stringContaining('pnpm')]);
  expect((await b.run('rules', { project: there })).rules).toEqual([]);
  expect((await b.run('errors', { project: there })).patterns).toMatchObject([{ id, confidence: 0.6 }]);
});

test('a note finds its repository on a machine where neither has a session', async () => {
  const [a, b] = createMachines(2);
  const [here, there] = [a, b].map(({ root }) => checkoutAt(join(root, 'shop'), 'https://example.com/acme/shop'));
  await a.run('addNote', { text: 'Deploy on Tuesdays.', project: here });
  await syncAll(a, b);
  expect(await b.notes(there)).toEqual(['Deploy on Tuesdays.']);
  expect(await b.notes(checkoutAt(join(b.root, 'other'), 'https://example.com/acme/other'))).toEqual([]);
});

test('two repositories at one path on two machines stay two projects', async () => {
  const [a, b] = createMachines(2);
  const path = checkoutAt(join(a.root, 'app'), 'https://example.com/acme/first');
  a.transcript('one', { cwd: path }).add(...QUEUE_CHOICE);
  await a.read();
  await a.sync();
  checkoutAt(path, 'https://example.com/acme/second');
  b.transcript('two', { cwd: path }).add(...FLAKY_CHECKOUT);
  await b.read();
  await b.sync();
  expect((await b.run('sessions', { project: path })).sessions.map(({ id }) => id)).toEqual(['two']);
  expect((await b.run('projects')).projects).toHaveLength(2);
});

test('a later edit of a note wins, two at once both stay, and a merge can be undone from either side', async () => {
  const [a, b] = createMachines(2);
  a.transcript('one', { cwd: '/projects/old' }).add(...QUEUE_CHOICE);
  a.transcript('two').add(...FLAKY_CHECKOUT);
  await a.read();
  await a.run('merge', { from: '/projects/old', into: '/projects/shop' });
  const { id } = await a.run('addNote', { text: 'first', allProjects: true });
  await syncAll(a, b);
  expect((await b.run('projects')).projects).toHaveLength(1);
  await b.run('unmerge', { from: '/projects/old' });
  for (const text of ['second', 'first']) {
    await b.run('editNote', { id, text });
    await b.sync();
  }
  await a.sync();
  expect(await a.notes()).toEqual(['first']);
  expect((await a.run('projects')).projects).toHaveLength(2);

  await Promise.all([a.run('editNote', { id, text: 'from a' }), b.run('editNote', { id, text: 'from b' })]);
  await syncAll(a, b);
  expect(await a.notes()).toEqual(['from a', 'from b']);
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
});

test('an edit that loses is kept though its machine never syncs again, and the wordings before it are not', async () => {
  const [a, b, c] = createMachines(3);
  const { id } = await a.run('addNote', { text: 'first', allProjects: true });
  await syncAll(a, b);
  const aside = join(a.root, 'aside');
  cpSync(a.folder, aside, { recursive: true });
  for (const text of ['b once', 'b twice']) await b.run('editNote', { id, text }).then(() => b.sync({ folder: aside }));
  for (const text of ['a once', 'a twice', 'a thrice']) await a.run('editNote', { id, text }).then(() => a.sync());
  cpSync(aside, a.folder, { recursive: true });
  await syncAll(c, a);
  for (const machine of [a, c]) expect(await machine.notes()).toEqual(['a thrice', 'b twice']);
});

test('a copy of a store is another machine', async () => {
  const [a] = createMachines(1);
  await a.sync();
  renameSync(a.store, `${a.store}-original`);
  cpSync(`${a.store}-original`, a.store, { recursive: true });
  expect((await a.sync()).machines).toHaveLength(2);
});

test('what a machine excludes neither leaves it nor enters it, until the exclusion is lifted', async () => {
  const [a, b] = createMachines(2);
  for (const name of ['shop', 'private', 'client'])
    a.transcript(name, { cwd: `/projects/${name}` }).add(...chatter(name, 1));
  await a.read();
  for (const name of ['private', 'client'])
    await a.run('addNote', { text: `noted${name}`, project: `/projects/${name}` });
  await a.run('configure', { set: { 'projects.exclude': ['/projects/private'] } });
  await b.run('configure', { set: { 'projects.exclude': ['client'] } });
  await syncAll(a, b);
  expect(textIn(a.folder)).toContain('needleclientx');
  expect(textIn(a.folder)).not.toContain('private');
  expect(b.storeBytes()).not.toMatch(/needleclient|notedclient/);
  expect([await a.sync(), await b.sync()]).toMatchObject(Array(2).fill({ sent: 0, received: 0 }));

  for (const machine of [a, b]) await machine.run('configure', { unset: ['projects.exclude'] });
  await syncAll(a, b);
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
});

test("each machine's redaction applies to what arrives, and a stricter one reaches its own files", async () => {
  const [a, b] = createMachines(2);
  a.transcript('one').add({ user: `The word is ${RANDOM_WORD} today.` });
  await a.read();
  await b.run('configure', { set: { 'redaction.mode': 'both' } });
  await syncAll(a, b);
  expect(b.storeBytes()).toContain('The word is');
  expect([a.storeBytes(), b.storeBytes()].map((bytes) => bytes.includes(RANDOM_WORD))).toEqual([true, false]);
  await a.run('configure', { set: { 'redaction.mode': 'both' } });
  await a.sync();
  expect(textIn(a.folder)).not.toContain(RANDOM_WORD);
});

test('two machines that read the same transcripts send them once', async () => {
  const [a, b] = createMachines(2);
  for (const machine of [a, b]) {
    machine.transcript('one').add(...FLAKY_CHECKOUT);
    await machine.read();
  }
  await a.sync();
  expect(await b.sync()).toMatchObject({ sent: 0, received: 0 });
});

test('a turn that its reader takes back goes from the other machines', async () => {
  const [a, b] = createMachines(2);
  const transcript = a.transcript('one').add(...QUEUE_CHOICE, { user: 'typed' });
  await a.read();
  await syncAll(a, b);
  writeFileSync(
    transcript.path,
    readFileSync(transcript.path, 'utf8').replace('"typed"', '"<hook_output>typed</hook_output>"'),
  );
  await a.read();
  expect(await turnsOf(a)).toHaveLength(2);
  await syncAll(a, b);
  expect(await turnsOf(b)).toHaveLength(2);
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
});

test('a store that loses a shard, or what it knew of the folder, is made whole from it', async () => {
  const [a, b] = createMachines(2);
  a.transcript('long').add(...chatter('long', 150, 450));
  await a.read();
  await syncAll(a, b);
  expect(shardsOf(b).length).toBeGreaterThan(1);
  rmSync(shardsOf(b)[0]);
  expect(await b.sync()).toMatchObject({ sent: 0 });
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
  writeFileSync(join(b.store, 'sync/ledger.json'), '{"mach');
  expect(await b.sync()).toMatchObject({ sent: 0, received: 0 });
});

test('small files are joined, and lose nothing', async () => {
  const [a, b] = createMachines(2);
  const transcript = a.transcript('one');
  for (let at = 0; at < 65; at++) {
    transcript.add({ user: `Step ${at}.` });
    await a.read();
    await a.sync();
    if (at === 30) await b.sync();
  }
  expect(packsIn(a.folder).length).toBeLessThan(10);
  expect(await b.sync()).toMatchObject({ sent: 0, problems: [] });
  expect(await memoryOf(b)).toEqual(await memoryOf(a));
});

test('once set, it keeps current by itself, until it is turned off', async () => {
  const [a, b] = createMachines(2);
  await a.sync();
  a.transcript('one').add(...QUEUE_CHOICE);
  const server = start(a, ['mcp']);
  await expect.poll(() => textIn(a.folder), PATIENTLY).toContain('SKIP LOCKED');
  await b.run('configure', { set: { 'sync.folder': a.folder } });
  start(b, ['ingest', '--watch', '--no-embed']);
  await expect.poll(() => turnsOf(b), PATIENTLY).toHaveLength(2);
  await server.kill();
  expect(a.cli(['sync', '--off']).stdout).toContain('Sync is off');
  expect(a.cli(['sync'])).toMatchObject({ status: 2, stderr: expect.stringContaining('No sync folder is set') });
});
