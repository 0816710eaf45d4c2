import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, createWorld, DIST, QUEUE_CHOICE, type World } from '../support/world';
import { chatter, digestsOf, expectClean, shardsOf, turnsOf } from './support';

const NOBODY = 65_534;

async function expectRefusedWrites(restrict: (world: World) => (args: string[]) => string, cause: RegExp) {
  const world = createWorld();
  const transcript = world.transcript('one').add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  transcript.add(...chatter('later', 3));
  const before = digestsOf(shardsOf(world));
  const run = restrict(world);
  for (const args of [
    ['ingest', '--no-embed'],
    ['forget', '--session', 'one', '--yes'],
  ]) {
    const error = { code: 'store-unwritable', message: expect.stringMatching(cause) };
    expect(JSON.parse(run([...args, '--json']))).toEqual({ ok: false, error });
  }
  expect(run(['search', 'Postgres', '--all-projects'])).toContain('SKIP LOCKED');
  expect(digestsOf(shardsOf(world))).toEqual(before);
  expect(world.storeFiles().filter((path) => path.endsWith('.tmp'))).toEqual([]);
  await expectClean(world);

  execFileSync('chmod', ['-R', 'u+w', world.store]);
  await world.run('ingest', { embed: false });
  expect(await turnsOf(world)).toHaveLength(9);
}

test.skipIf(process.platform === 'win32')('a full disk is named, and the old data answers', () =>
  expectRefusedWrites(({ env }) => {
    const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, CLI];
    return (args) => spawnSync('sh', [...limited, ...args], { env, encoding: 'utf8' }).stdout;
  }, /disk is full.*intact/),
);

test.skipIf(process.platform === 'win32')('a read-only folder is named, and the old data answers', () =>
  expectRefusedWrites(({ env, root, store }) => {
    // Root may write anywhere, and another user may not be able to reach the checkout.
    for (const name of ['cli.js', 'ownEngine.js', 'interface.json', 'build-id', 'sql-wasm.wasm', 'o200k_base.bin'])
      cpSync(join(DIST, name), join(root, name));
    const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    execFileSync('chmod', ['-R', 'a+rX', root]);
    execFileSync('chmod', ['-R', 'a-w', store]);
    onTestFinished(() => void execFileSync('chmod', ['-R', 'u+w', store]));
    const options = { env, cwd: root, encoding: 'utf8', ...user } as const;
    return (args) => spawnSync(process.execPath, ['cli.js', ...args], options).stdout;
  }, /read-only.*intact/),
);
