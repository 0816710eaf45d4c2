import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, DIST } from '../../support/world';

test('compiled code is kept, and a cache that has gone bad is made again', () => {
  const { root, env } = createWorld();
  mkdirSync(join(root, 'dist'));
  for (const name of ['cli.js', 'ownEngine.js', 'interface.json', 'build-id'])
    cpSync(join(DIST, name), join(root, 'dist', name));
  const run = () => spawnSync(process.execPath, [join(root, 'dist/cli.js'), 'projects', '--json'], { env }).status;
  expect(run()).toBe(0);
  const [file] = readdirSync(join(root, 'dist/cache')).map((name) => join(root, 'dist/cache', name));
  const kept = readFileSync(file);
  expect([run(), readFileSync(file).equals(kept)]).toEqual([0, true]);
  const damaged = Buffer.from(kept).fill(0x55, 1000);
  writeFileSync(file, damaged);
  expect([run(), readFileSync(file).equals(damaged)]).toEqual([0, false]);
});
