import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectClean, turnsOf } from '../../store/support';
import { FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';
import { createMachines, memoryOf, syncAll, textIn, type Machine } from './support';

const paragraph = (word: string) =>
  `The ${word} plan has several parts that we went through one by one. `.repeat(5).trim();
const THREE_PLANS = ['walrus', 'heron', 'marmot'].map(paragraph).join('\n\n');

async function synced(count: number) {
  const machines = createMachines(count);
  machines[0].transcript('plans').add({ user: 'List the plans.' }, { agent: THREE_PLANS }, { user: 'Thanks a lot.' });
  machines[0].transcript('queue').add(...QUEUE_CHOICE);
  await machines[0].read();
  await syncAll(...machines);
  return machines;
}

async function expectNowhere(word: string, machines: Machine[]) {
  expect(textIn(machines[0].folder)).not.toContain(word);
  for (const machine of machines) {
    expect(machine.storeBytes()).not.toContain(word);
    expect(await memoryOf(machine)).toEqual(await memoryOf(machines[0]));
    await expectClean(machine);
  }
}

test('a forgotten session goes from the others and the folder, and neither a transcript nor an old file brings it back', async () => {
  const [a, b, c] = await synced(3);
  const backup = join(a.root, 'backup');
  cpSync(a.folder, backup, { recursive: true });
  expect((await b.run('forget', { session: 'queue', yes: true })).warnings.join()).toContain('sync folder');
  await syncAll(b, a, c);
  await expectNowhere('SKIP LOCKED', [a, b, c]);

  cpSync(backup, a.folder, { recursive: true });
  a.transcript('queue').add(...QUEUE_CHOICE);
  await a.read();
  await syncAll(c, a, b);
  await expectNowhere('SKIP LOCKED', [a, b, c]);
  expect(await turnsOf(c)).toHaveLength(3);
});

test('it goes from the files of a machine that never syncs again, whose other sessions stay there', async () => {
  const [, b, c] = await synced(2).then(async (machines) => [...machines, ...createMachines(1)]);
  await b.run('forget', { query: 'heron', yes: true });
  await b.sync();
  expect(textIn(b.folder)).not.toContain('heron');
  expect(await c.sync({ folder: b.folder })).toMatchObject({ problems: [] });
  expect(await memoryOf(c)).toEqual(await memoryOf(b));
  expect((await turnsOf(c)).map(({ text }) => text).join()).toMatch(
    /List the plans[^]*walrus[^]*\[forgotten\][^]*marmot[^]*Thanks[^]*SKIP LOCKED/,
  );
});

test('two machines that cut different passages from one turn end with both cuts', async () => {
  const [a, b] = await synced(2);
  await a.run('forget', { query: 'walrus', yes: true });
  await b.run('forget', { query: 'marmot', yes: true });
  await syncAll(a, b);
  for (const word of ['walrus', 'marmot']) await expectNowhere(word, [a, b]);
  expect((await turnsOf(a))[1].text).toContain(paragraph('heron'));
});

test("one machine's cut does not bring back a turn that another forgot whole", async () => {
  const [a, b] = await synced(2);
  await a.run('forget', { query: 'walrus', yes: true });
  await b.run('forget', { query: '"several parts"', yes: true });
  await syncAll(a, b);
  await expectNowhere('heron', [a, b]);
});

test('a removed note goes with its earlier wordings, and a pin with a passage that another machine forgot', async () => {
  const [a, b] = await synced(2);
  const { id } = await a.run('addNote', { text: 'The code word is ocelot.', allProjects: true });
  await syncAll(a, b);
  await b.run('editNote', { id, text: 'The code word is lynx.' });
  const [{ id: chunk }] = (await b.run('search', { query: 'SKIP LOCKED', allProjects: true })).items.filter(
    ({ text }) => text.includes('SKIP'),
  );
  await b.run('addNote', { chunk });
  await b.sync();
  await a.run('removeNote', { id });
  await a.run('forget', { query: '"SKIP LOCKED"', yes: true });
  await syncAll(a, b);
  for (const word of ['ocelot', 'lynx', 'SKIP LOCKED']) await expectNowhere(word, [a, b]);
});

test('a title that gives the text away goes too', async () => {
  const [a, b] = createMachines(2);
  a.transcript('one').add(...FLAKY_CHECKOUT, { record: { type: 'custom-title', customTitle: 'Narwhal merger' } });
  await a.read();
  await syncAll(a, b);
  expect(b.storeBytes()).toContain('Narwhal');
  await b.run('forget', { query: 'narwhal', yes: true });
  await syncAll(b, a);
  await expectNowhere('Narwhal', [a, b]);
});

test('what was forgotten stays so when the folder is emptied and a machine that never heard of it fills it again', async () => {
  const [a, b] = await synced(2);
  await a.run('forget', { session: 'queue', yes: true });
  await a.sync();
  rmSync(a.folder, { recursive: true });
  await syncAll(b, a);
  await expectNowhere('SKIP LOCKED', [a, b]);
});

test('a machine that excludes an agent takes none of its pins, and removes none', async () => {
  const [a, b] = createMachines(2);
  a.transcript('plans').add({ user: 'List the plans.' }, { agent: THREE_PLANS });
  await a.read();
  const { items } = await a.run('search', { query: 'walrus', allProjects: true });
  await a.run('addNote', { chunk: items.find(({ text }) => text.includes('walrus'))!.id });
  await a.run('forget', { query: 'marmot', yes: true });
  await b.run('configure', { set: { 'sources.exclude': ['claude-code'] } });
  await syncAll(a, b);
  expect(await a.notes()).toEqual([expect.stringContaining('walrus')]);
  expect(b.storeBytes()).not.toContain('walrus');
});

test('a session that is emptied by its dates leaves nothing of itself in the folder', async () => {
  const [a, b] = createMachines(2);
  const transcript = a.transcript('one', { branch: 'layoffs', cwd: '/projects/layoffs' }).add(...QUEUE_CHOICE);
  for (const customTitle of ['The layoffs', 'More layoffs']) {
    transcript.add({ record: { type: 'custom-title', customTitle } });
    await a.read();
    await syncAll(a, b);
  }
  await b.run('forget', { since: '2026-03-01', yes: true });
  await syncAll(b, a);
  await expectNowhere('layoffs', [a, b]);
});

test("a note's earlier wording leaves the folder by its machine's next sync, or else by the next forget", async () => {
  const [a, b] = createMachines(2);
  const own = await a.run('addNote', { text: 'The code is platypus.', allProjects: true });
  const other = await b.run('addNote', { text: 'The code is echidna.', allProjects: true });
  await syncAll(b, a);
  for (const { id } of [own, other]) await a.run('editNote', { id, text: 'Ask for the code.' });
  await a.sync();
  expect(textIn(a.folder).match(/platypus|echidna/g)).toEqual(['echidna']);
  await a.run('forget', { query: 'echidna', yes: true });
  await a.sync();
  expect(textIn(a.folder)).not.toContain('echidna');
});
