import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { ToolListChangedNotificationSchema } from '@modelcontextprotocol/sdk/types.js';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

const PATIENTLY = { timeout: 60_000 };

async function connected(...flags: string[]) {
  const world = createWorld();
  const transcript = world.transcript('checkout', { cwd: world.root }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  const client = new Client({ name: 'test', version: '1' });
  const args = [CLI, 'mcp', ...flags];
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args,
      env: world.env as any,
      cwd: world.root,
      stderr: 'ignore',
    }),
  );
  onTestFinished(() => client.close());
  const call = async (name: string, input: object) => {
    const { content, isError } = await client.callTool({ name, arguments: { ...input } });
    const reply = JSON.parse(content[0].text);
    expect(isError).toBe(!reply.ok);
    return reply;
  };
  return { world, transcript, client, call };
}

test("the SDK's client lists and calls every tool", async () => {
  const { world, client, call } = await connected();
  writeFileSync(join(world.root, 'coupon.ts'), 'export const isValid = true;');
  const query = 'coupon expiry at midnight';
  const fact = { kind: 'fix', text: 'Coupons are compared in UTC.', quotes: ['compares both dates in UTC'] };
  const cases = {
    remember: [{ text: 'A coupon expires in UTC' }, /"id"/],
    search: [{ query }, /local date with a UTC date/],
    recall: [{ query }, /\[1\/\d\] User: The checkout test/],
    predict: [{ query }, /isCouponValid/],
    brief: [{}, /\[MEDIUM\] A coupon expires in UTC/],
    reconstruct: [{ session: 'checkout' }, /12 passed/],
    show: [{ id: 'checkout' }, /getUTCDate/],
    nextToLearn: [{}, /USER: The checkout test fails.*"request":"checkout@[0-9a-f]+"/],
    saveFacts: [{ request: 'checkout@0', reply: JSON.stringify({ facts: [fact] }) }, /"learnt":1/],
    why: [{ file: 'coupon.ts:1' }, /is not known/],
    sessions: [{}, /"total":1/],
    errors: [{ query: 'AssertionError: expected coupon to be valid, got EXPIRED' }, /"solution":"[^"]*coupon\.ts/],
    searchAll: [
      { query, kinds: ['history', 'notes'], limit: 1 },
      /"history":\[{[^[]*}\],"notes":\[{[^[]*expires in UTC"}\]}/,
    ],
  } as const;
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name).sort()).toEqual(Object.keys(cases).sort());
  expect(tools.filter(({ annotations }) => !annotations?.readOnlyHint).map(({ name }) => name)).toEqual([
    'remember',
    'saveFacts',
  ]);
  for (const [name, [input, expected]] of Object.entries(cases))
    expect(JSON.stringify((await call(name, input)).data), name).toMatch(expected);
});

test('failures have the same shape, and suggest the next move', async () => {
  const { call } = await connected();
  const errorOf = async (name: string, input: object) => Object.values((await call(name, input)).error).join(' ');
  expect(await errorOf('search', { query: 'x', project: 'mailer' })).toMatch(
    /^unknown-project No project named mailer. Known: retrace-test-\w+\.$/,
  );
  expect(await errorOf('search', { query: 'x', budget: 20_001 })).toMatch(/^invalid-input budget: .*at most 20000/);
  expect(await errorOf('show', { id: 'queue' })).toMatch(/^not-found/);
  await expect(call('forget', { session: 'checkout' })).rejects.toThrow(/-32602.*Known: search/);
});

test('--all-projects widens it', async () => {
  const { call } = await connected('--all-projects');
  expect((await call('search', { query: 'queue', project: 'mailer' })).data.text).toContain('SKIP LOCKED');
});

test('it keeps memory current, and incognito withdraws the tools', async () => {
  const { world, transcript, client } = await connected();
  transcript.add({ user: 'Now add the zeppelin discount' });
  await expect.poll(async () => (await world.run('show', { id: 'checkout' })).text, PATIENTLY).toContain('zeppelin');
  let changes = 0;
  client.setNotificationHandler(ToolListChangedNotificationSchema, () => void changes++);
  await world.run('configure', { set: { incognito: true } });
  await expect.poll(() => changes, PATIENTLY).toBe(1);
  expect((await client.listTools()).tools).toEqual([]);

  transcript.add({ user: 'And the airship one' });
  await world.run('configure', { unset: ['incognito'] });
  await expect.poll(async () => (await world.run('show', { id: 'checkout' })).text, PATIENTLY).toContain('airship');
});

test('it answers what it was sent, and exits when its input closes', () => {
  const request = {
    jsonrpc: '2.0',
    id: 1,
    method: 'tools/call',
    params: { name: 'search', arguments: { query: 'anything' } },
  };
  const { status, stdout } = createWorld().cli(['mcp'], `${JSON.stringify(request)}\n`);
  expect([status, JSON.parse(stdout).result.content[0].text]).toEqual([
    0,
    expect.stringContaining('Nothing is in memory'),
  ]);
});

test('it exits on a message that is too large', () => {
  expect(createWorld().cli(['mcp'], `${'x'.repeat(11e6)}\n`).status).toBe(0);
});

test('it serves a client that states its revision in each request, and names what it cannot understand', () => {
  const at = (revision: string) => ({ _meta: { 'io.modelcontextprotocol/protocolVersion': revision } });
  const requests = [
    { method: 'server/discover', params: at('2026-07-28') },
    { method: 'tools/call', params: { name: 'sessions', ...at('2026-07-28') } },
    { method: 'tools/list', params: at('2099-01-01') },
    { method: 'resources/list' },
  ];
  const lines = [...requests.map((request, id) => JSON.stringify({ jsonrpc: '2.0', id, ...request })), '{"torn'];
  const { stdout } = createWorld().cli(['mcp'], lines.join('\n'));
  const replies = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(Object.fromEntries(replies.map(({ id, result, error }) => [id, result ?? error.code]))).toMatchObject({
    0: { resultType: 'complete', supportedVersions: expect.arrayContaining(['2026-07-28', '2025-06-18']) },
    1: { resultType: 'complete', isError: false },
    2: -32022,
    3: -32601,
    null: -32700,
  });
});
