import { appendFileSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readDatabase } from '../../../extension/sources/sqlite/foreignDatabase';
import { Snapshot } from '../../../extension/sources/sqlite/snapshot';
import { folderWith } from '../fixtures';
import { hasNativeSqlite, openAsOwner, WAL } from './owner';

const TABLE = 'CREATE TABLE rows (id INTEGER PRIMARY KEY, amount INTEGER, filler TEXT)';
const fill = (count: number) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
   INSERT INTO rows (amount, filler) SELECT 0, printf('%.900c', 'x') FROM n`;
const totalsOf = (path: string) =>
  readDatabase(
    path,
    (tables) => [...tables.rows('SELECT count(*) AS count, min(amount) AS least, max(amount) AS most FROM rows')][0],
  );

async function database(...setUp: string[]) {
  const at = folderWith();
  return { at, path: at('a.db'), owner: await openAsOwner(at('a.db'), ...setUp, TABLE, fill(300)) };
}

describe.skipIf(!hasNativeSqlite)("another program's database", () => {
  test.each([512, 4096, 65_536])('is read with what only its log holds, in pages of %i bytes', async (pageSize) => {
    const { at, path } = await database(`PRAGMA page_size = ${pageSize}`, ...WAL);
    const files = () =>
      readdirSync(at()).map((name) => [name, statSync(at(name)).mtimeMs, readFileSync(at(name), 'hex')]);
    const before = files();
    expect(statSync(path).size).toBe(pageSize);
    expect(await totalsOf(path)).toMatchObject({ count: 300 });
    expect(files()).toEqual(before);
  });

  test('is read without a transaction that is under way, rolled back or killed', async () => {
    const { path, owner } = await database(...WAL, 'PRAGMA cache_size = 2');
    const logBytes = statSync(`${path}-wal`).size;
    for (const sql of ['BEGIN', 'UPDATE rows SET amount = 1', fill(300)]) await owner.run(sql);
    expect(statSync(`${path}-wal`).size).toBeGreaterThan(logBytes);
    expect(await totalsOf(path)).toEqual({ count: 300, least: 0, most: 0 });
    for (const sql of ['ROLLBACK', 'UPDATE rows SET amount = 2', 'BEGIN', fill(300)]) await owner.run(sql);
    await owner.kill();
    expect(await totalsOf(path)).toEqual({ count: 300, least: 2, most: 2 });
  });

  test('is read up to a commit that is torn', async () => {
    const { path, owner } = await database(...WAL);
    await owner.run('UPDATE rows SET amount = 1');
    await owner.kill();
    truncateSync(`${path}-wal`, statSync(`${path}-wal`).size - 100);
    appendFileSync(`${path}-wal`, Buffer.alloc(100, 7));
    expect(await totalsOf(path)).toMatchObject({ most: 0 });
  });

  test.each(['PASSIVE', 'RESTART', 'TRUNCATE'])(
    'a reading that a %s checkpoint overtakes does not count',
    async (mode) => {
      const { path, owner } = await database(...WAL);
      await owner.run('PRAGMA wal_checkpoint(TRUNCATE)');
      await owner.run('UPDATE rows SET amount = 1 WHERE id = 1');
      const snapshot = new Snapshot(path);
      snapshot.bytes(40 * 4096, 41 * 4096);
      expect(snapshot.hasHeld()).toBe(true);
      await owner.run('UPDATE rows SET amount = 2');
      // A checkpoint that had to wait for a reader would say 1 here.
      expect((await owner.run(`PRAGMA wal_checkpoint(${mode})`))[0][0]).toBe(0);
      expect(snapshot.hasHeld()).toBe(false);
      snapshot.close();
      expect(await totalsOf(path)).toMatchObject({ least: 2 });
    },
  );

  test.each([
    ['with a log', [...WAL, 'PRAGMA wal_autocheckpoint = 100']],
    ['with a journal', []],
  ])('%s gives only whole commits while its owner writes', async (_name, setUp) => {
    const { path, owner } = await database(...setUp);
    const seen = new Set();
    for (let amount = 1; amount <= 60; amount++) {
      const writing = owner.run('UPDATE rows SET amount = ?', amount);
      const { least, most } = await totalsOf(path);
      expect(least).toBe(most);
      seen.add(most);
      await writing;
    }
    expect(seen.size).toBeGreaterThan(20);
  });

  test('that is half changed in place is left for later', async () => {
    const { path, owner } = await database('PRAGMA cache_size = 2');
    for (const sql of ['BEGIN', 'UPDATE rows SET amount = 1']) await owner.run(sql);
    await expect(totalsOf(path)).rejects.toThrow('in the middle of writing');
    await owner.run('COMMIT');
    expect(await totalsOf(path)).toMatchObject({ least: 1 });
  });

  test('in UTF-16 reads the same, and one that is cut short is named as damaged', async () => {
    const { path, owner } = await database("PRAGMA encoding = 'UTF-16be'");
    await owner.close();
    expect(await totalsOf(path)).toMatchObject({ count: 300 });
    truncateSync(path, 20_000);
    await expect(totalsOf(path)).rejects.toThrow('damaged');
  });
});

test('a file that is no database is refused', async () => {
  await expect(totalsOf(folderWith({ 'a.db': 'Some text' })('a.db'))).rejects.toThrow('not a SQLite database');
});
