import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { configurationsFor } from '../../../../extension/surfaces/vscode/connect/configurations';
import { refreshLauncher, writeLauncher } from '../../../../extension/surfaces/vscode/connect/launcher';
import { EngineClient } from '../../../../extension/surfaces/vscode/child/engineClient';
import { createWorld, DIST, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../../support/world';

async function twoProjects() {
  const world = createWorld();
  const project = join(world.root, "Ann's shop");
  mkdirSync(project);
  world.transcript('checkout', { cwd: project }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  return { world, project };
}

test('the editor gives a model the open project alone, until a setting widens that', async () => {
  const { world, project } = await twoProjects();
  const client = new EngineClient({ storeDir: world.env.RETRACE_HOME, assetsDir: DIST });
  onTestFinished(() => client.close());
  const seenFrom = async (folder?: string) => {
    const request = { tool: 'sessions', input: { allProjects: true }, origin: { folder, isSample: false } };
    const byTool = JSON.parse((await client.callTool(request)).text);
    const direct: any = await client.run('sessions', request.input, request);
    const [ids, directIds] = [byTool, direct].map(
      ({ data, error }) => error?.code ?? data.sessions.map(({ id }) => id).sort(),
    );
    expect(directIds).toEqual(ids);
    return ids;
  };
  expect(await seenFrom(project)).toEqual(['checkout']);
  expect(await seenFrom(undefined)).toEqual([]);
  await client.run('configure', { set: { 'tools.allProjects': true } });
  expect(await seenFrom(project)).toEqual(['checkout', 'queue']);
  await client.run('configure', { set: { incognito: true } });
  expect(await seenFrom(project)).toBe('incognito');
});

/** How each agent would read its configuration. */
const READERS = {
  'Claude Code': (text) => {
    const words = execFileSync('sh', ['-c', `claude() { printf '%s\\n' "$@"; }; ${text}`], { encoding: 'utf8' });
    const [command, ...args] = words.trim().split('\n--\n')[1].split('\n');
    return { command, args };
  },
  Codex: (text) =>
    Object.fromEntries([...text.matchAll(/^(\w+) = (.*)$/gm)].map(([, key, value]) => [key, JSON.parse(value)])),
  'Gemini CLI': (text) => JSON.parse(text).mcpServers.retrace,
  Cursor: (text, project) => JSON.parse(text.replace('${workspaceFolder}', project)).mcpServers.retrace,
};

test.skipIf(process.platform === 'win32')(
  'every configuration works without node, also after the extension has moved',
  async () => {
    const { world, project } = await twoProjects();
    const store = join(world.root, "Ann's store");
    renameSync(world.env.RETRACE_HOME, store);
    vi.stubEnv('RETRACE_HOME', store);
    onTestFinished(() => void vi.unstubAllEnvs());
    const [first, update, elsewhere] = ['a/retrace.retrace-0.9.0', 'a/retrace.retrace-0.10.0', 'b'].map((path) =>
      join(world.root, path),
    );
    mkdirSync(first, { recursive: true });
    symlinkSync(DIST, join(first, 'dist'));
    await refreshLauncher(first);
    expect(existsSync(join(store, 'bin'))).toBe(false);
    const launch = await writeLauncher(first);
    const [claude, codex, gemini, cursor] = configurationsFor(launch);

    const expectToServe = async ({ agent, text }, cwd = project) => {
      const client = new Client({ name: 'test', version: '1' });
      onTestFinished(() => client.close());
      const env = { HOME: world.env.HOME, PATH: project };
      await client.connect(new StdioClientTransport({ ...READERS[agent](text, project), env, cwd, stderr: 'ignore' }));
      const { content } = await client.callTool({ name: 'sessions', arguments: { allProjects: true } });
      await client.close();
      expect(JSON.parse(content[0].text).data.sessions.map(({ id }) => id)).toEqual(['checkout']);
    };
    await expectToServe(claude);
    await expectToServe(cursor, world.root);
    renameSync(first, update);
    await expectToServe(codex);
    renameSync(update, elsewhere);
    await refreshLauncher(elsewhere);
    await expectToServe(gemini);

    rmSync(elsewhere, { recursive: true });
    const { status, stderr } = spawnSync(launch.command, ['mcp'], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([1, expect.stringContaining('Install the extension')]);
  },
);
