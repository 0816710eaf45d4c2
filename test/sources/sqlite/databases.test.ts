// OpenCode's and Cursor's databases, while their programs have them open.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Snapshot } from '../../../extension/sources/sqlite/snapshot';
import { PATIENTLY, start, turnsOf } from '../../store/support';
import { createWorld, type World } from '../../support/world';
import { jsonl } from '../fixtures';
import { hasNativeSqlite, openAsOwner, WAL } from './owner';

const TOKEN = 'signinwalrus';
const read = (world: World) => world.run('ingest', { embed: false });
const storyOf = async (world: World) =>
  (await turnsOf(world)).map(({ kind, outcome, exitCode, text, output }) =>
    [kind, outcome, exitCode, text, output].filter(Boolean).join(' '),
  );

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** All that SQLite is given of foreign databases from now on. */
function watchBytes() {
  const spy = vi.spyOn(Snapshot.prototype, 'bytes');
  onTestFinished(() => spy.mockRestore());
  return () => Buffer.concat(spy.mock.results.map(({ value }) => value));
}

async function openCode(world: World, name = 'opencode') {
  const { run } = await openAsOwner(
    join(world.home, `.local/share/${name}/${name}.db`),
    ...WAL,
    'CREATE TABLE credential (value TEXT)',
    `INSERT INTO credential VALUES ('${TOKEN}')`,
    'CREATE TABLE session (id TEXT PRIMARY KEY, parent_id, directory, title, time_created, time_updated)',
    'CREATE TABLE message (id TEXT PRIMARY KEY, session_id, time_created, time_updated, data)',
    'CREATE TABLE part (id TEXT PRIMARY KEY, message_id, session_id, time_updated, data)',
  );
  let clock = Date.UTC(2026, 0, 1);
  return {
    run,
    session: (id: string, folder: string) =>
      run('INSERT INTO session VALUES (?, NULL, ?, ?, ?, 0)', id, folder, 'New session - 2026', clock),
    async say(session: string, role: string, parts: object[], created = (clock += 1000)) {
      const id = `${session}${created}`;
      await run('INSERT INTO message VALUES (?, ?, ?, 0, ?)', id, session, created, { role, time: { created } });
      for (const [at, part] of parts.entries())
        await run('INSERT INTO part VALUES (?, ?, ?, 0, ?)', `${id}.${at}`, id, session, part);
      return created;
    },
  };
}
const text = (words: string) => ({ type: 'text', text: words });
const bash = (state: object) => ({ type: 'tool', tool: 'bash', state: { input: { command: 'make' }, ...state } });

describe.skipIf(!hasNativeSqlite)('OpenCode', () => {
  test('each session goes to its own project, an excluded one stays out, and no token is read', async () => {
    const world = createWorld();
    write(join(world.store, 'config.json'), '{"projects.exclude": ["/clients"]}');
    const agent = await openCode(world);
    for (const [id, folder] of [
      ['a', '/projects/shop'],
      ['b', '/clients/acme'],
      ['c', '/projects/till'],
    ]) {
      await agent.session(id, folder);
      await agent.say(id, 'user', [text(`"Work in ${folder}"`), { ...text('From a plugin'), synthetic: true }]);
    }
    const bytesRead = watchBytes();
    expect(await read(world)).toMatchObject({ sessions: 2, problems: [] });
    expect((await world.run('sessions', { project: 'till' })).sessions).toMatchObject([
      { title: 'Work in /projects/till' },
    ]);
    expect(world.storeBytes()).not.toMatch(/acme|plugin/);
    expect(bytesRead().includes('Work in')).toBe(true);
    expect(bytesRead().includes(TOKEN)).toBe(false);
  });

  test('a running command is completed while Retrace watches', async () => {
    const world = createWorld();
    const agent = await openCode(world);
    await agent.session('a', '/projects/shop');
    await agent.say('a', 'user', [text('Build it')]);
    await agent.say('a', 'assistant', [bash({ status: 'running' })]);
    start(world, ['ingest', '--watch', '--no-embed']);
    await expect.poll(() => storyOf(world), PATIENTLY).toEqual(['prompt Build it', 'command make']);
    const done = bash({
      status: 'completed',
      output: 'No rule\nFrom a hook',
      metadata: { output: 'No rule\n', exit: 2 },
    });
    await agent.run("UPDATE part SET data = ?, time_updated = 1 WHERE data LIKE '%running%'", done);
    await expect.poll(() => storyOf(world), PATIENTLY).toEqual(['prompt Build it', 'command failed 2 make No rule']);
  });

  test("a fork's copies are stored once, also in Kilo Code's database", async () => {
    const world = createWorld();
    const agent = await openCode(world, 'kilo');
    await agent.session('a', '/projects/shop');
    const created = await agent.say('a', 'user', [text('First')]);
    await agent.session('b', '/projects/shop');
    await agent.say('b', 'user', [text('First')], created);
    await agent.say('b', 'user', [text('Another way')]);
    await read(world);
    expect(await storyOf(world)).toEqual(['prompt First', 'prompt Another way']);
    expect((await world.run('sessions', { project: 'shop', source: 'kilo-code' })).sessions).toHaveLength(2);
  });
});

async function cursor(world: World) {
  const user = join(world.home, '.config/Cursor/User');
  const columns = '(key TEXT UNIQUE ON CONFLICT REPLACE, value BLOB)';
  const { run } = await openAsOwner(
    join(user, 'globalStorage/state.vscdb'),
    ...WAL,
    `CREATE TABLE ItemTable ${columns}`,
    `CREATE TABLE cursorDiskKV ${columns}`,
    `INSERT INTO ItemTable VALUES ('cursorAuth/accessToken', '${TOKEN}')`,
  );
  const put = (key: string, value: unknown) => run('INSERT INTO cursorDiskKV VALUES (?, CAST(? AS BLOB))', key, value);
  const headers = new Map<string, object[]>();
  async function add(
    id: string,
    bubbles: object[],
    chat: object = { workspaceIdentifier: { uri: { scheme: 'file', path: '/projects/shop' } } },
  ) {
    const list = headers.get(id) ?? [];
    headers.set(id, list);
    for (const bubble of bubbles)
      await put(`bubbleId:${id}:${id}${list.push({ bubbleId: `${id}${list.length + 1}` })}`, bubble);
    await put(`composerData:${id}`, { createdAt: Date.UTC(2026, 0, 1), fullConversationHeadersOnly: list, ...chat });
  }
  return { user, columns, put, add };
}
const asks = (words: string) => ({ type: 1, text: words });
const calls = (name: string, params: object, result: object, more = {}) => ({
  type: 2,
  toolFormerData: {
    name,
    status: 'completed',
    params: JSON.stringify(params),
    result: JSON.stringify(result),
    ...more,
  },
});

describe.skipIf(!hasNativeSqlite)("Cursor's editor", () => {
  test('gives commands with their outcome, edits and subagents', async () => {
    const world = createWorld();
    const editor = await cursor(world);
    await editor.put('composer.content.1', 'rate = 0\n');
    await editor.put('composer.content.2', 'rate = 19\n');
    await editor.put('composerData:empty', { fullConversationHeadersOnly: [] });
    await editor.add('a', [
      asks('The tax is wrong'),
      { type: 2, text: '', thinking: { text: 'Hmm' } },
      calls('run_terminal_command_v2', { command: 'make' }, { output: 'TaxError: no rate', exitCode: 2 }),
      calls('run_terminal_cmd', { command: 'rm -r /' }, { rejected: true }),
      calls(
        'edit_file_v2',
        { relativeWorkspacePath: '/projects/shop/tax.py' },
        { beforeContentId: 'composer.content.1', afterContentId: 'composer.content.2' },
      ),
      calls('run_terminal_cmd', { command: 'make' }, { output: 'ok', exitCodeV2: 0 }),
      { type: 2, text: 'Fixed.', tokenCount: { inputTokens: 900, outputTokens: 5 } },
    ]);
    await editor.add('b', [asks('Look around')], {
      subagentInfo: { parentComposerId: 'a', subagentTypeName: 'explore' },
    });
    expect(await read(world)).toMatchObject({ sessions: 1, transcripts: 2, problems: [] });
    expect(await storyOf(world)).toEqual([
      'prompt The tax is wrong',
      'command failed 2 make TaxError: no rate',
      'command refused rm -r /',
      'edit ok Edit tax.py -rate = 0\n+rate = 19',
      'command ok make ok',
      'reply Fixed.',
      'task Look around',
    ]);
    expect((await world.run('stats')).subagents).toBe(1);
    expect((await world.run('errors', { project: 'shop' })).patterns).toMatchObject([
      { signature: 'TaxError: no rate' },
    ]);
    expect(world.storeBytes()).not.toContain(TOKEN);
  });

  test('finds the project of an old chat, which holds its messages itself, in the list of its workspace', async () => {
    const world = createWorld();
    const editor = await cursor(world);
    await editor.put('composerData:old', { name: 'Taxes', conversation: [{ bubbleId: 'x', ...asks('From 2024') }] });
    write(join(editor.user, 'workspaceStorage/w/workspace.json'), '{"folder": "file:///projects/till"}');
    const workspace = await openAsOwner(
      join(editor.user, 'workspaceStorage/w/state.vscdb'),
      `CREATE TABLE ItemTable ${editor.columns}`,
    );
    await workspace.run("INSERT INTO ItemTable VALUES ('composer.composerData', ?)", {
      allComposers: [{ composerId: 'old' }],
    });
    await read(world);
    expect((await world.run('sessions', { project: 'till' })).sessions).toMatchObject([{ id: 'old', title: 'Taxes' }]);
  });

  test('a new turn costs a small part of the file', async () => {
    const world = createWorld();
    const editor = await cursor(world);
    const long = (at: number) => [asks(`Step ${at}`), { type: 2, text: `Done ${at}`, unused: 'x'.repeat(30_000) }];
    for (const id of ['a', 'b']) await editor.add(id, Array.from({ length: 150 }, (_, at) => long(at)).flat());
    await read(world);
    await editor.add('a', [asks('One more thing')]);
    const bytesRead = watchBytes();
    expect(await read(world)).toMatchObject({ sessions: 1, chunks: 1 });
    expect(bytesRead().length).toBeLessThan(9_000_000 / 8);
  });

  test('a chat that also has an agent transcript is stored once, from the form that was read first', async () => {
    const world = createWorld();
    const editor = await cursor(world);
    const transcribe = (id: string) =>
      write(
        join(world.home, `.cursor/projects/shop/agent-transcripts/${id}/${id}.jsonl`),
        jsonl([{ role: 'user', message: { content: `${id} from the transcript` } }]),
      );
    transcribe('a');
    await read(world);
    transcribe('b');
    for (const id of ['a', 'b']) await editor.add(id, [asks(`${id} from the database`)]);
    await read(world);
    expect(await storyOf(world)).toEqual(['prompt a from the transcript', 'prompt b from the database']);
  });
});
