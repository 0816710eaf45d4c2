import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { expect, onTestFinished, test } from 'vitest';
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
    const launch = launchOf(store);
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
