import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { serveHttp } from '../../../extension/surfaces/http/server';
import { CLI, createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

const PATIENTLY = { timeout: 30_000 };

async function ingested() {
  const world = createWorld();
  const shop = world.transcript('checkout').add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  return { world, shop };
}

function clientOf({ url, token }: { url: string; token: string }) {
  const open = async (method: string, path: string, body?: string, headers = {}) => {
    const sent = request(`${url}/api/v1/${path}`, {
      method,
      agent: false,
      headers: { authorization: `Bearer ${token}`, ...headers },
    });
    sent.on('error', () => undefined).end(body);
    return (await once(sent, 'response'))[0] as IncomingMessage;
  };
  const send = async (...args: Parameters<typeof open>) => {
    const response = await open(...args);
    const body = await text(response);
    return { status: response.statusCode, etag: response.headers.etag, ...(body && JSON.parse(body)) };
  };
  return { open, send };
}

async function served() {
  const { world, shop } = await ingested();
  const server = await serveHttp(world.engine, { confinement: { project: 'shop' } }, 0, 100);
  onTestFinished(() => server.close());
  return { world, shop, server, ...clientOf(server) };
}

test('retrace serve prints its address, keeps to its scope, logs no text and stops when told', async () => {
  const { world } = await ingested();
  const child = spawn(process.execPath, [CLI, 'serve', '--project', 'shop', '--json'], { env: world.env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const log = text(child.stderr);
  const { data } = JSON.parse(String((await once(child.stdout, 'data'))[0]));
  expect(data.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const { send } = clientOf(data);
  const found = await send('POST', 'recall', JSON.stringify({ query: 'coupon queue postgres', allProjects: true }));
  expect(found.data.text).toMatch(/^(?![^]*Postgres)[^]*coupon/);
  expect(await send('POST', 'show', '{"id":"queue"}')).toMatchObject({ status: 404, error: { code: 'not-found' } });
  child.kill('SIGTERM');
  expect((await once(child, 'exit'))[0]).toBe(0);
  expect(await log).toMatch(/^(?![^]*coupon)[^]*recall: ok in \d+ ms/);
});

test('each refusal has its status and its code', async () => {
  const { send, server } = await served();
  const cases: [number, string, Parameters<typeof send>][] = [
    [401, 'unauthorized', ['POST', 'stats', '', { authorization: '' }]],
    [401, 'unauthorized', ['GET', 'events', undefined, { authorization: `Bearer ${server.token}x` }]],
    [401, 'unauthorized', ['GET', 'nowhere', undefined, { authorization: server.token }]],
    [403, 'forbidden', ['POST', 'stats', '', { host: 'retrace.example' }]],
    [403, 'forbidden', ['POST', 'stats', '', { origin: 'https://retrace.example' }]],
    [403, 'forbidden', ['POST', 'stats', '', { origin: 'null' }]],
    [400, 'invalid-input', ['POST', 'search', '{"query":']],
    [400, 'invalid-input', ['POST', 'search', '[]']],
    [400, 'invalid-input', ['GET', 'search?query=a&budget=lots']],
    [404, 'unknown-operation', ['POST', 'forget', '{"session":"checkout","yes":true}']],
    [404, 'unknown-operation', ['POST', 'constructor', '']],
    [404, 'unknown-project', ['POST', 'search', '{"query":"a","project":"mailer"}']],
    [405, 'wrong-method', ['GET', 'addNote?text=a']],
    [413, 'too-large', ['POST', 'search', JSON.stringify({ query: 'x'.repeat(1_100_000) })]],
  ];
  for (const [status, code, args] of cases)
    expect(await send(...args), args[1]).toMatchObject({ status, ok: false, error: { code } });
});

test('a poll gets 304 until the answer changes', async () => {
  const { send } = await served();
  const { etag } = await send('GET', 'notes');
  const poll = () => send('GET', 'notes', undefined, { 'if-none-match': etag });
  expect(await poll()).toEqual({ status: 304, etag });
  expect((await send('POST', 'addNote', '{"text":"Ship on Monday"}')).etag).toBeUndefined();
  expect(await poll()).toMatchObject({ status: 200, data: { notes: [{ text: 'Ship on Monday' }] } });
  expect((await send('GET', 'search?query=coupon&budget=60&allProjects=true')).data.budget).toBe(60);
});

test('events: a snapshot, updates, heartbeats and errors, and nothing left after a disconnect', async () => {
  const { world, shop, open } = await served();
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  const listeners = () => (world.engine as any).listeners.size;
  const stream = await open('GET', 'events');
  let received = '';
  stream.on('data', (piece) => (received += piece)).on('error', () => undefined);
  await expect.poll(() => received, PATIENTLY).toMatch(/^event: snapshot\ndata: .*"chunks":6[^]*event: heartbeat/);
  shop.add({ user: 'One more thing' });
  world.cli(['ingest', '--no-embed']);
  await expect.poll(() => received, PATIENTLY).toMatch(/event: update\ndata: .*"chunks":7/);
  writeFileSync(join(world.store, 'format-version'), '99');
  await expect.poll(() => received, PATIENTLY).toMatch(/event: error\ndata: .*newer-format/);
  rmSync(join(world.store, 'format-version'));
  expect(received).not.toContain('mailer');

  const whileOpen = timers();
  expect(listeners()).toBe(1);
  stream.destroy();
  await expect.poll(listeners, PATIENTLY).toBe(0);
  expect(timers()).toBeLessThanOrEqual(whileOpen - 2);
});
