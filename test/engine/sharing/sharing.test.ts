import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { meetingPlaceOf } from '../../../extension/engine/sharing/meetingPlace';
import { shareEngine } from '../../../extension/engine/sharing/shareEngine';
import { PATIENTLY, start } from '../../store/support';
import { createWorld, DIST, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

const QUESTION = ['recall', 'coupon expiry', '--json'];
const ANSWER = 'local date with a UTC date';
const isWindows = process.platform === 'win32';

/** The test's own engine can be the one that is shared, since the commands get this process's home and time zone. */
async function prepared(assetsDir = DIST) {
  const world = createWorld({ assetsDir });
  Object.assign(world.env, { HOME: homedir(), TZ: process.env.TZ });
  world.transcript('checkout', { cwd: world.root }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer', at: '2026-05-01' }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  const { addressFile } = meetingPlaceOf(world.store, assetsDir);
  const served: string[] = [];
  world.engine.subscribe((event) => event.type === 'log' && event.level === 'debug' && served.push(event.message));
  const address = async () => {
    await expect.poll(() => existsSync(addressFile), PATIENTLY).toBe(true);
    return JSON.parse(readFileSync(addressFile, 'utf8'));
  };
  const ask = async (...args: string[]) => {
    const { status, stdout } = await start(world, args).ended;
    return { status, stdout: stdout.replace(/"(\w+Ms)":[\d.]+/g, '') };
  };
  const share = () => (void shareEngine(world.engine), address());
  return { world, addressFile, served, address, ask, share };
}

function serverIn(world: Awaited<ReturnType<typeof prepared>>['world'], ...flags: string[]) {
  const server = start(world, ['mcp', '--no-watch', ...flags]);
  let id = 0;
  const call = async (name: string, input: object) => {
    const request = { jsonrpc: '2.0', id: ++id, method: 'tools/call', params: { name, arguments: input } };
    server.child.stdin.write(`${JSON.stringify(request)}\n`);
    await expect.poll(() => server.printed.stdout.split('\n').length, PATIENTLY).toBeGreaterThan(id);
    return JSON.parse(server.printed.stdout.split('\n')[id - 1]).result.content[0].text;
  };
  return { ...server, call };
}

test('a running engine gives the answers that a command gives alone, in every scope', async () => {
  const { served, ask, share } = await prepared();
  const commands = [
    QUESTION,
    ['search', 'Postgres queue'],
    ['search', 'Postgres queue', '--project', 'mailer'],
    ['sessions', '--all-projects', '--since', '2026-04-01'],
    ['show', 'queue', '--project', '.'],
    ['recall', 'x', '--project', 'nowhere', '--json'],
  ];
  const alone = await Promise.all(commands.map((command) => ask(...command)));
  expect(alone.map(({ stdout }) => stdout.includes('SKIP LOCKED'))).toEqual([false, false, true, false, false, false]);
  await share();
  expect(await Promise.all(commands.map((command) => ask(...command)))).toEqual(alone);
  expect(served).toHaveLength(commands.length);
});

test("a server's scope, exclusions and incognito hold in the engine that it asks", async () => {
  const { world, served, share } = await prepared();
  await share();
  const [confined, wide] = [serverIn(world), serverIn(world, '--all-projects')];
  expect(await confined.call('search', { query: 'queue', project: 'mailer' })).toContain('unknown-project');
  expect(await confined.call('show', { id: 'queue' })).toContain('not-found');
  expect(await wide.call('search', { query: 'queue' })).toContain('SKIP LOCKED');
  expect(served).toContainEqual(expect.stringMatching(/^search: ok/));

  await world.run('configure', { set: { 'projects.exclude': ['/projects/mailer'] } });
  world.transcript('later', { cwd: '/projects/mailer' }).add({ user: 'Add the zeppelin queue' });
  await world.run('ingest', { embed: false });
  expect(await wide.call('search', { query: 'zeppelin' })).not.toContain('zeppelin queue');
  expect(await confined.call('search', { query: 'coupon expiry' })).toContain(ANSWER);
  await world.run('configure', { set: { incognito: true } });
  expect(await confined.call('search', { query: 'coupon expiry' })).toContain('"code":"incognito"');
});

test('only the user can reach it, and it leaves nothing behind', async () => {
  const { world, addressFile, served, share } = await prepared();
  const { socket } = await share();
  if (!isWindows) expect([addressFile, dirname(socket)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
  const stranger = connect(socket).on('error', () => undefined);
  let heard = '';
  stranger.on('data', (data) => (heard += data)).write('guess\n{"t":"q","i":"1","m":"run","a":[{"name":"stats"}]}\n');
  await once(stranger, 'close');
  expect([heard, served]).toEqual(['', []]);
  await world.engine.close();
  await expect.poll(() => existsSync(addressFile) || existsSync(dirname(socket)), PATIENTLY).toBe(false);
});

test('the engine of another version is not asked', async () => {
  const other = join(createWorld().root, 'dist');
  cpSync(join(DIST, 'sql-wasm.wasm'), join(other, 'sql-wasm.wasm'));
  writeFileSync(join(other, 'build-id'), 'another');
  const { served, ask, share } = await prepared(other);
  await share();
  expect((await ask(...QUESTION)).stdout).toContain(ANSWER);
  expect(served).toEqual([]);
});

test.skipIf(isWindows)('a caller answers by itself when the engine is stopped, and when it is dead', async () => {
  const { world, address, ask } = await prepared();
  const server = serverIn(world);
  await address();
  server.child.kill('SIGSTOP');
  expect((await ask(...QUESTION)).stdout).toContain(ANSWER);
  await server.kill();
  expect((await ask(...QUESTION)).stdout).toContain(ANSWER);
});

test.skipIf(isWindows).each([
  ['falls silent after its greeting', 'genuine', true],
  ['does not know the word', 'impostor', false],
])('a caller answers by itself when the other end %s', async (_, word, isAsked) => {
  const { world, addressFile, ask } = await prepared();
  let heard = '';
  const listen = (socket: Socket) =>
    socket
      .on('data', (data) => (heard += data))
      .on('error', () => undefined)
      .write(`${word}\n`);
  const socket = join(world.root, 'socket');
  const server = createServer(listen).listen(socket);
  onTestFinished(() => void server.close());
  writeFileSync(
    addressFile,
    JSON.stringify({ socket, storeDir: world.store, callerWord: 'caller', engineWord: 'genuine' }),
  );
  expect((await ask(...QUESTION)).stdout).toContain(ANSWER);
  expect(heard.includes('coupon')).toBe(isAsked);
});

test('when the server with the engine is killed, the next takes over', async () => {
  const { world, address } = await prepared();
  const first = serverIn(world);
  const before = await address();
  const second = serverIn(world);
  expect(await second.call('search', { query: 'coupon expiry' })).toContain(ANSWER);
  expect(await address()).toEqual(before);
  await first.kill();
  expect(await second.call('search', { query: 'coupon expiry' })).toContain(ANSWER);
  await expect.poll(async () => (await address()).socket, PATIENTLY).not.toBe(before.socket);
  if (!isWindows) expect(existsSync(dirname(before.socket))).toBe(false);
  second.child.stdin.end();
  expect((await second.ended).status).toBe(0);
});

test.skipIf(isWindows).each([
  ['copied', (from: string, to: string) => cpSync(from, to, { recursive: true, preserveTimestamps: true })],
  ['moved', renameSync],
])('a store that was %s is not answered by the engine of its former place', async (_, carry) => {
  const { world, served, ask, share } = await prepared();
  const { socket } = await share();
  const other = join(world.root, 'other');
  carry(world.store, other);
  await world.run('addNote', { text: 'Only in the original', allProjects: true });
  served.length = 0;
  const server = serverIn(world, '--store', other);
  await server.call('remember', { text: 'Only in the other' });
  const listed = (await ask('note', 'list', '--store', other)).stdout;
  expect([listed.match(/Only in the \w+/g), served]).toEqual([['Only in the other'], []]);
  expect((await world.run('notes')).notes.map(({ text }) => text)).toEqual(['Only in the original']);
  const { addressFile } = meetingPlaceOf(other, DIST);
  await expect.poll(() => JSON.parse(readFileSync(addressFile, 'utf8')).storeDir, PATIENTLY).toBe(other);
  expect(existsSync(socket)).toBe(true);
  server.child.stdin.end();
  await server.ended;
});

test.skipIf(isWindows)('a link shares the engine of its store, for as long as it leads there', async () => {
  const { world, served, share } = await prepared();
  await share();
  const link = join(world.root, 'link');
  symlinkSync(world.store, link);
  const server = serverIn(world, '--store', link);
  expect(await server.call('search', { query: 'coupon expiry' })).toContain(ANSWER);
  expect(served).toContainEqual(expect.stringMatching(/^search: ok/));
  rmSync(link);
  symlinkSync(world.home, link);
  expect(await server.call('search', { query: 'coupon expiry' })).not.toContain(ANSWER);
});

test.skipIf(isWindows)('a copy that is put back is answered from what it holds', async () => {
  const { world, ask, share } = await prepared();
  await share();
  const backup = join(world.root, 'backup');
  cpSync(world.store, backup, { recursive: true, preserveTimestamps: true });
  await world.run('forget', { session: 'checkout', yes: true });
  expect((await ask(...QUESTION)).stdout).not.toContain(ANSWER);
  rmSync(world.store, { recursive: true });
  renameSync(backup, world.store);
  expect((await ask(...QUESTION)).stdout).toContain(ANSWER);
});
