import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reasonToShunNative } from '../../extension/embedding/nativeSafety';
import { createWorld, DIST, QUEUE_CHOICE } from '../support/world';

test('a native library that crashes ends no command, and WebAssembly makes the vectors', async () => {
  const world = createWorld();
  const dist = join(world.root, 'dist');
  cpSync(DIST, dist, {
    recursive: true,
    filter: (path) => !/dist.(?:model|cache|webview)$|onnxruntime-node.bin$/.test(path),
  });
  symlinkSync(join(DIST, 'model'), join(dist, 'model'), 'junction');
  writeFileSync(join(dist, 'node_modules/onnxruntime-node/dist/index.js'), 'process.abort();');
  world.transcript('one').add(...QUEUE_CHOICE);
  expect(
    spawnSync(process.execPath, [join(dist, 'cli.js'), 'ingest'], { env: world.env, cwd: world.root }).status,
  ).toBe(0);
  expect(await world.run('stats')).toMatchObject({ chunks: 2, pendingEmbeddings: 0 });
  expect(await reasonToShunNative('native', dist, [world.root])).toMatch(/crashes here/);
});

test('one that works is tried once, and Windows takes it only when the user asks', async () => {
  const { home } = createWorld();
  expect(await reasonToShunNative('automatic', DIST, [join(home, 'no/such'), home])).toBeUndefined();
  expect(readdirSync(home)).toEqual([expect.stringMatching(/^native-runs-/)]);
  expect(await reasonToShunNative('webassembly', DIST, [home])).toContain('setting');
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => void vi.restoreAllMocks());
  expect(await reasonToShunNative('automatic', DIST, [home])).toContain('telemetry');
  expect(await reasonToShunNative('native', DIST, [home])).toBeUndefined();
});
