// The store in test/fixtures/store-v1 is never made again: every later release has to open these very bytes.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { INDEX_VERSION } from '../../extension/core/indexing/buildIndex';
import { countPending } from '../../extension/engine/background/embedPending';
import { writeDatabase } from '../../extension/store/sqlite';
import { createWorld } from '../support/world';
import { contentOf, expectClean, shardsOf } from './support';

const parsed = (lines: string[]) => lines.map((line) => JSON.parse(line)).filter(({ version }) => !version);
const EXPECTED = parsed(readFileSync('test/fixtures/store-v1.jsonl', 'utf8').trimEnd().split('\n'));

test.each(['as it is', 'with an older index'])('a store of format 1 opens whole, %s', async (state) => {
  const world = createWorld();
  cpSync('test/fixtures/store-v1', world.store, { recursive: true });
  const store = await world.engine.store();
  for (const path of state === 'as it is' ? [] : shardsOf(world)) {
    const age = "UPDATE derived SET version = 0, value = x'00' WHERE component = 'index'";
    writeFileSync(
      path,
      writeDatabase(await store.sqlite(), (database) => database.run(age), readFileSync(path)),
    );
  }
  const expectWhole = async () => {
    expect(parsed(await contentOf(world))).toMatchObject(EXPECTED);
    expect(await world.run('search', { query: 'Postgres queue', project: 'shop' })).toMatchObject({
      semantic: true,
      text: expect.stringContaining('SKIP LOCKED'),
    });
    expect((await world.run('show', { id: 'checkout' })).text).toMatch(/\[forgotten\][^]*three callers/);
    await expectClean(world);
  };
  await expectWhole();
  expect(world.cli(['ingest', '--json']).replies).toMatchObject([{ data: { problems: [] } }]);
  await expectWhole();
  expect(store.catalog().shards.map(({ indexVersion }) => indexVersion)).toEqual([INDEX_VERSION, INDEX_VERSION]);
  expect(store.catalog().positions.size).toBe(3);
  expect(countPending(store)).toBe(0);
});
