import { mkdtempSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EngineClient } from '../../../../extension/surfaces/vscode/child/engineClient';
import { WatchKeeper } from '../../../../extension/surfaces/vscode/indexing/watchKeeper';
import { rowsFor } from '../../../../extension/surfaces/vscode/palette/rows';
import { SettingsMirror } from '../../../../extension/surfaces/vscode/settings/settingsMirror';
import { createProfile } from '../settings/editorSettings';

/** The built engine in a real child process, on the sample history. */
function setUp(assetsDir = resolve('dist')) {
  const root = mkdtempSync(join(homedir(), 'client-'));
  const storeDir = join(root, 'store');
  const client = new EngineClient({ storeDir, assetsDir, onlyPaths: [resolve('media/sample')] });
  const pids = [];
  client.subscribe((event) => {
    const pid = event.type === 'log' && /as process (\d+)/.exec(event.message)?.[1];
    if (pid) pids.push(Number(pid));
  });
  onTestFinished(() => client.close());
  const settings = {};
  const mirror = new SettingsMirror(client, createProfile(settings));
  return { client, pids, settings, watchKeeper: new WatchKeeper(client, mirror) };
}

test('the child starts with the first call, and is gone after close', async () => {
  const { client, pids } = setUp();
  expect(pids).toEqual([]);
  expect(await client.run('stats', {})).toMatchObject({ ok: true, data: { sessions: 0 } });
  await client.close();
  expect(() => process.kill(pids[0], 0)).toThrow('ESRCH');
  expect(await client.run('stats', {})).toMatchObject({ error: { code: 'engine-stopped' } });
  expect(pids).toHaveLength(1);
});

test('a crash fails the pending call, and the next call gets a new child', async () => {
  const { client, pids } = setUp();
  const pending = client.run('ingest', {});
  process.kill(pids[0], 'SIGKILL');
  expect(await pending).toMatchObject({ error: { code: 'engine-stopped' } });
  expect(await client.run('stats', {})).toMatchObject({ ok: true });
  expect(pids).toHaveLength(2);
});

test('a signal cancels the work in the child', async () => {
  const { client } = setUp();
  const controller = new AbortController();
  const pending = client.run('ingest', {}, { signal: controller.signal });
  controller.abort();
  expect(await pending).toMatchObject({ error: { code: 'cancelled' } });
});

test('indexing carries on after a crash', async () => {
  const { client, pids, watchKeeper } = setUp();
  client.subscribe(({ type }) => type === 'progress' && pids.length === 1 && process.kill(pids[0], 'SIGKILL'));
  expect(await watchKeeper.ingest()).toMatchObject({ ok: true, data: { problems: [] } });
  expect(pids).toHaveLength(2);
  expect(await client.run('stats', {})).toMatchObject({ data: { sessions: 4 } });
});

test('indexing gives up on an engine that cannot start', async () => {
  const { pids, watchKeeper } = setUp(homedir());
  expect(await watchKeeper.watch()).toMatchObject({ code: 'engine-stopped' });
  expect(pids).toHaveLength(3);
});

test('after a cancel, indexing waits until the user asks', async () => {
  const { client, watchKeeper } = setUp();
  const run = watchKeeper.watch();
  watchKeeper.pause();
  expect(await run).toMatchObject({ code: 'cancelled' });
  expect(watchKeeper.watch()).toBeUndefined();
  const indexed = new Promise((resolve) => client.subscribe((event) => event.type === 'indexed' && resolve(event)));
  watchKeeper.resume();
  void watchKeeper.watch();
  expect(await indexed).toMatchObject({ result: { sessions: 4 } });
  watchKeeper.pause();
});

test('nothing is indexed while a setting cannot be applied', async () => {
  const { client, settings, watchKeeper } = setUp();
  settings['redaction.mode'] = 'misspelt';
  expect(await watchKeeper.watch()).toMatchObject({ message: expect.stringContaining('redaction.mode') });
  expect(await client.run('stats', {})).toMatchObject({ data: { sessions: 0 } });
});

test('with too small a budget, the picker says to raise it', async () => {
  const { client } = setUp();
  await client.run('ingest', { embed: false });
  const question = { query: 'integer cents', folder: '/sample/tally' };
  const reply = await client.run('recall', { query: question.query, project: question.folder, budget: 5 });
  const [first] = rowsFor(question, { reply, store: 'filled' });
  expect(`${first.label} ${first.detail}`).toMatch(/budget/);
  expect(first.action).toBeUndefined();
});
