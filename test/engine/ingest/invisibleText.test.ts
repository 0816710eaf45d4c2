import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tombstoneOf } from '../../../extension/core/forgetting/tombstones';
import type { Turn } from '../../../extension/core/sessions/session';
import { expectClean, turnsOf } from '../../store/support';
import { createWorld, type World } from '../../support/world';

const HIDDEN = '\u202e\u{e0041}';
const LINE = `export const couponRate = rateFor(order, "${HIDDEN}admin", "\x1b[1m", currencyOf(order));`;

async function shop() {
  const world = createWorld();
  const cwd = join(world.root, 'shop');
  const file = join(cwd, 'rate.ts');
  mkdirSync(cwd);
  writeFileSync(file, LINE);
  world
    .transcript('one', { cwd })
    .add({ user: `Work out the coupon ${HIDDEN}rate` }, { edit: file, from: '', to: LINE });
  await world.run('ingest', { embed: false });
  await world.run('addNote', { text: `Finance owns the ${HIDDEN}rate`, project: cwd });
  return { world, cwd, file };
}

/** Puts the characters back, as an earlier release would have stored them. */
async function asReleased(world: World) {
  const store = await world.engine.store();
  const restore = (text: string) => text.replace(/(?<=coupon |the |")(?=rate|admin)/g, HIDDEN);
  await store.write((transaction) => {
    for (const summary of store.catalog().shards) {
      const content = store.withShard(summary, (shard) => shard.content());
      for (const turn of content.parts.flatMap(({ turns }) => turns))
        Object.assign(turn, { text: restore(turn.text), output: turn.output && restore(turn.output) });
      content.parts[0].title = `Coupon ${HIDDEN}rates`;
      transaction.writeShard(summary.name, { ...content, redactedBy: ['patterns 2'] }, new Map());
    }
    transaction.changeDecisions((all) => all.of('note').forEach((note) => (note.text = restore(note.text))));
  });
}

test.each(['this', 'an earlier'])('what %s release stored comes out with nothing hidden', async (release) => {
  const { world, cwd, file } = await shop();
  if (release !== 'this') await asReleased(world);
  expect((await turnsOf(world))[0].text.includes(HIDDEN)).toBe(release !== 'this');
  const why = await world.run('why', { file });
  expect(why.origins).toMatchObject([{ sessionId: 'one', confidence: 'high', request: 'Work out the coupon rate' }]);
  const hook = await world.run('hook', { source: 'claude-code', sessionId: 'two', cwd, moment: 'start' });
  expect(hook.text).toContain('Finance owns the rate');
  const texts = [JSON.stringify([why, hook]), world.cli(['show', 'one']).stdout];
  for (const name of ['out.md', 'out.jsonl']) {
    await world.run('export', { file: join(world.root, name), session: 'one' });
    texts.push(readFileSync(join(world.root, name), 'utf8'));
  }
  for (const text of texts) expect(text).not.toMatch(/\u202e|\u{e0041}/u);

  await world.run('ingest', { embed: false });
  expect((await turnsOf(world))[0].text).toBe('Work out the coupon rate');
  await expectClean(world);
});

test('a turn that an earlier release forgot stays out when another session repeats it', async () => {
  const { world, cwd } = await shop();
  await asReleased(world);
  await world.run('forget', { session: 'one', yes: true });
  const content = `Work out the coupon ${HIDDEN}rate`;
  world
    .transcript('fork', { cwd })
    .add({ record: { type: 'user', uuid: 'one-0', message: { role: 'user', content } } }, { user: 'Now the tax' });
  await world.run('ingest', { embed: false });
  expect((await turnsOf(world)).map(({ text }) => text)).toEqual(['Now the tax']);
});

test('a wording that an earlier release forgot is not imported', async () => {
  const [world, file] = [createWorld(), join(createWorld().root, 'old.jsonl')];
  const turnOf = (key: string): Turn => ({
    key,
    kind: 'prompt',
    timeMs: 1,
    text: key + HIDDEN,
    isPartlyForgotten: true,
  });
  const records = [
    { type: 'retrace-export', version: 1 },
    { type: 'session', project: { path: '/shop', isRoot: true }, session: { id: 'one', source: 'codex' } },
    ...['gone', 'kept'].map((key) => ({ type: 'turn', sessionId: 'one', turn: turnOf(key) })),
    { type: 'end' },
  ];
  writeFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
  const tombstone = tombstoneOf.wording('one', turnOf('gone'));
  await (await world.engine.store()).write((write) => write.changeDecisions((all) => all.addTombstones([tombstone])));
  await world.run('import', { file, embed: false });
  expect((await turnsOf(world)).map(({ text }) => text)).toEqual(['kept']);
});

test('words to forget are found with or without what is hidden in them, and that alone finds nothing', async () => {
  const { world } = await shop();
  const forget = (query: string) => world.run('forget', { query, yes: true });
  await forget('\u202e\u202c');
  expect(await turnsOf(world)).toHaveLength(2);
  await forget(`"coupon ${HIDDEN}rate"`);
  expect((await turnsOf(world)).map(({ kind }) => kind)).toEqual(['edit']);
});
