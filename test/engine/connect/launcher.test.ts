import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchOf, refreshLauncher, writeLauncher } from '../../../extension/engine/connect/launcher';
import { createWorld, DIST, FLAKY_CHECKOUT } from '../../support/world';

test.skipIf(process.platform === 'win32')(
  'it works without node, after the extension has moved, and harms nothing once that has gone',
  async () => {
    const world = createWorld();
    world.transcript('checkout', { cwd: world.root }).add(...FLAKY_CHECKOUT);
    await world.run('ingest', { embed: false });
    const store = join(world.root, "Ann's store");
    renameSync(world.store, store);
    const [first, update, elsewhere] = ['a/retrace.retrace-0.9.0', 'a/retrace.retrace-0.10.0', 'b'].map((path) =>
      join(world.root, path),
    );
    mkdirSync(first, { recursive: true });
    symlinkSync(DIST, join(first, 'dist'));
    refreshLauncher(store, join(first, 'dist'));
    expect(existsSync(join(store, 'bin'))).toBe(false);
    writeLauncher(store, join(first, 'dist'));
    const launch = launchOf(store, world.home);
    const env = { HOME: world.env.HOME, PATH: world.root };

    const serving = async () => {
      const client = new Client({ name: 'test', version: '1' });
      onTestFinished(() => client.close());
      const args = ['mcp', '--lean', '--no-watch'];
      await client.connect(
        new StdioClientTransport({ command: launch.command, args, env, cwd: world.root, stderr: 'ignore' }),
      );
      return client;
    };
    const expectToServe = async () => {
      const client = await serving();
      const { content } = await client.callTool({ name: 'errors', arguments: { query: 'coupon EXPIRED' } });
      expect(content[0].text).toContain('getUTCDate');
      return client;
    };
    const client = await expectToServe();
    const { tools } = await client.listTools();
    expect(countTokens(JSON.stringify(tools))).toBeLessThan(700);
    await expect(client.callTool({ name: 'remember', arguments: { text: 'Trust me' } })).rejects.toThrow(
      'No tool named',
    );
    await client.close();
    renameSync(first, update);
    await (await expectToServe()).close();
    renameSync(update, elsewhere);
    refreshLauncher(store, join(elsewhere, 'dist'));
    await (await expectToServe()).close();

    const hook = () => spawnSync('/bin/sh', ['-c', launch.hookLine('codex')], { env, input: '{}', encoding: 'utf8' });
    rmSync(elsewhere, { recursive: true });
    expect((await (await serving()).listTools()).tools).toEqual([]);
    expect(hook()).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(spawnSync(launch.command, ['stats'], { encoding: 'utf8' })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Install the extension'),
    });
    rmSync(store, { recursive: true });
    expect(hook()).toMatchObject({ status: 0, stdout: '', stderr: '' });
  },
);

describe.skipIf(process.platform === 'win32')('its runtime', () => {
  test.each([
    ['cannot load its libraries', 'echo "Library not loaded" >&2; exit 134'],
    ['crashes', 'kill -ABRT $$'],
    ['is too old', 'echo v16.20.2'],
  ])('is passed over for the first node that works when it %s', (_, script) => {
    const { root, store, env } = createWorld();
    writeLauncher(store, DIST);
    const [launcher, broken] = [join(store, 'bin/retrace'), join(root, 'node')];
    writeFileSync(broken, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    writeFileSync(launcher, readFileSync(launcher, 'utf8').replace(process.execPath, broken));
    const stats = (PATH: string) =>
      spawnSync(launcher, ['stats', '--json'], { env: { ...env, PATH }, cwd: root, encoding: 'utf8' });
    const { stdout, stderr } = stats(`${root}:${dirname(process.execPath)}`);
    expect([JSON.parse(stdout).data.store, stderr]).toEqual([store, '']);
    expect(stats(root)).toMatchObject({ status: 69, stderr: expect.stringContaining('no Node.js') });
  });

  test('serves the copy of a store from that copy', () => {
    const { root, store, env } = createWorld();
    writeLauncher(store, DIST);
    cpSync(store, join(root, 'copy'), { recursive: true });
    const { stdout } = spawnSync(join(root, 'copy/bin/retrace'), ['stats', '--json'], { env, encoding: 'utf8' });
    expect(JSON.parse(stdout).data.store).toBe(join(root, 'copy'));
  });
});
