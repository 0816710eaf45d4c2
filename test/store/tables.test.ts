import fc from 'fast-check';
import initSqlJs from 'sql.js';
import { expect, test } from 'vitest';
import { Tables } from '../../extension/store/tables';

const long = fc.nat(40_000).map((length) => Uint8Array.from({ length }, (_, at) => (at * 31 + length) % 251));
const value = fc.oneof(
  fc.constant(null),
  fc.maxSafeInteger(),
  fc.integer({ min: -300, max: 300 }),
  fc.double({ noNaN: true, min: 0.1 }),
  fc.string({ unit: 'grapheme' }),
  fc.nat(3000).map((count) => 'é𝄞'.repeat(count)),
  long,
);
const plain = (values: unknown[]) =>
  values.map((one) => (one instanceof Uint8Array ? Buffer.from(one).toString('hex') : one));

test('every row reads as sql.js reads it, in order and by id, also where its pages are scattered', async () => {
  const sqlite = await initSqlJs();
  const rows = fc.array(fc.tuple(value, value, value), { minLength: 1, maxLength: 80, size: 'max' });
  const property = fc.property(rows, fc.constantFrom(512, 4096, 32_768), (written, pageSize) => {
    const database = new sqlite.Database();
    database.run(`PRAGMA page_size = ${pageSize}; CREATE TABLE things (a, b, c)`);
    const insert = () => written.forEach((row) => database.run('INSERT INTO things VALUES (?, ?, ?)', row));
    insert();
    database.run('DELETE FROM things WHERE rowid % 3 = 0');
    insert();
    const [{ values }] = database.exec('SELECT rowid, * FROM things');
    const tables = Tables.of(Buffer.from(database.export()));
    database.close();
    expect(Array.from(tables.rows('things'), (row) => plain([row.id, ...row.values()]))).toEqual(values.map(plain));
    for (const [id, ...columns] of values)
      expect(plain([0, 1, 2].map((at) => tables.row('things', id as number).column(at)))).toEqual(plain(columns));
    expect(() => tables.row('things', 1000)).toThrow('things has no row 1000');
  });
  fc.assert(property, { seed: 7, numRuns: 25 });
});
