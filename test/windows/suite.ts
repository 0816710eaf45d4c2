// What only Windows shows. run.mjs bundles it, and runs it beside the unpacked package.
import assert from 'node:assert/strict';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, createMachine, speakTo, until } from './machine';

const QUESTION = 'Why did the due date test fail in CI?';
const READ = ['ingest', '--no-embed'];
const HELLO = { protocolVersion: '2025-06-18', clientInfo: { name: 'test' } };

for (const [choice, runtime] of [
  ['automatic', /runs on WebAssembly.*telemetry/],
  ['native', /runs on native onnxruntime/],
] as const) {
  test(`the package reads, embeds and answers, with the ${choice} runtime`, async (context) => {
    const machine = createMachine(context);
    machine.addSample();
    mkdirSync(machine.store);
    writeFileSync(join(machine.store, 'config.json'), JSON.stringify({ 'embedding.runtime': choice }));
    assert.equal((await machine.run('ingest')).sessions, 4);
    assert.equal((await machine.run('stats')).pendingEmbeddings, 0);
    const server = machine.start(['mcp', '--all-projects', '--no-watch']);
    const ask = speakTo(server);
    await ask('initialize', HELLO);
    assert.match(
      (await ask('tools/call', { name: 'recall', arguments: { query: QUESTION } })).content[0].text,
      /daylight saving/,
    );
    assert.match(server.printed.stderr, runtime);
    assert.ok(!server.printed.stderr.includes('\x1b'), 'piped remarks have no colours');
  });
}

test('racing for the lock never fails, and never has two winners', async (context) => {
  const machine = createMachine(context);
  const counter = join(machine.home, 'counter');
  writeFileSync(counter, '0');
  const args = [join(__dirname, 'racer.cjs'), join(machine.store, 'locks/write'), counter, '150'];
  for (const { stderr, status } of await Promise.all(
    [0, 1, 2].map(() => machine.startProgram(process.execPath, args).ended),
  ))
    assert.deepEqual({ stderr, status }, { stderr: '', status: 0 });
  assert.equal(readFileSync(counter, 'utf8'), '450');
  assert.deepEqual(readdirSync(join(machine.store, 'locks')), []);
});

test('processes that write at once lose and repeat nothing', async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  const notes = ['a', 'b', 'c', 'd'].map((text) => machine.run('note', 'add', text, '--all-projects'));
  const [first, second] = await Promise.all([machine.run(...READ), machine.run(...READ), ...notes]);
  const { chunks, sessions } = await machine.run('stats');
  assert.deepEqual([chunks, sessions], [first.chunks + second.chunks, 4]);
  assert.equal((await machine.run('note', 'list', '--all-projects')).notes.length, 4);
  assert.deepEqual((await machine.run('check')).problems, []);
});

test("a dead process's lock is taken over, though its id is in use again", async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  await machine.killedAt(8, READ);
  const locks = join(machine.store, 'locks');
  const [owner] = readdirSync(join(locks, 'write'));
  const reused = owner.replace(/^\d+/, String(process.pid));
  for (const folder of [locks, join(locks, 'write')]) renameSync(join(folder, owner), join(folder, reused));
  const { status, stderr } = await machine.start(READ).ended;
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  assert.deepEqual(readdirSync(locks), []);
});

test('kills during ingest and forget lose nothing, and leave nothing forgotten', async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  const { chunks } = await machine.run(...READ);
  for (const change of [3, 6, 9, 12]) {
    rmSync(machine.store, { recursive: true });
    assert.notEqual((await machine.killedAt(change, READ)).status, 0);
    await machine.run(...READ);
    assert.equal((await machine.run('stats')).chunks, chunks);
  }
  const forget = ['forget', '--query', 'daylight', '--yes'];
  for (const change of [4, 9, 14]) assert.notEqual((await machine.killedAt(change, forget)).status, 0);
  await machine.run(...forget);
  assert.doesNotMatch(machine.storeBytes(), /daylight/);
  assert.deepEqual((await machine.run('check')).problems, []);
});

test('a shard that another program holds open is waited for, and then named', async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  await machine.run(...READ);
  const shards = join(machine.store, 'shards');
  const hold = () =>
    openSync(
      join(
        shards,
        readdirSync(shards).find((name) => name.endsWith('.sqlite'))!,
      ),
      'r',
    );
  const held = hold();
  const { error } = JSON.parse(
    (await machine.start(['forget', '--query', 'daylight', '--yes', '--json']).ended).stdout,
  );
  assert.equal(error.code, 'store-busy');
  assert.match(error.message, /has it open/);
  const reading = machine.run(...READ);
  await sleep(5000);
  closeSync(held);
  await reading;
  assert.doesNotMatch(machine.storeBytes(), /daylight/);
});

test('watchers that spell a folder in different cases share one job', async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  const watch = (USERPROFILE: string) => machine.start([...READ, '--watch'], { env: { USERPROFILE } });
  const first = watch(machine.home);
  await until('the first to take the job', () => first.printed.stderr.includes('keeps the store current'));
  const second = watch(machine.home.replace(/^./, (drive) => drive.toLowerCase()));
  await until('the second to start', () => second.printed.stderr.includes('Watching'));
  await sleep(2500);
  assert.doesNotMatch(second.printed.stderr, /keeps the store current/);
  await first.kill();
  await until('the second to take over', () => second.printed.stderr.includes('keeps the store current'));
});

test("a connected agent's server and hook start through the launcher, and the hook asks that server over its pipe", async (context) => {
  // Wine has no PowerShell, which a hook needs for a path with spaces.
  const machine = createMachine(context, 'plain');
  machine.addSample();
  await machine.run('ingest');
  await machine.run('connect', 'gemini', '--yes');
  const { mcpServers, hooks } = JSON.parse(readFileSync(join(machine.home, '.gemini/settings.json'), 'utf8'));
  const { command, args, env } = mcpServers.retrace;
  const server = machine.startProgram(command, [...args, '--all-projects'], { env });
  const ask = speakTo(server);
  await ask('initialize', HELLO);
  await ask('tools/call', { name: 'recall', arguments: { query: QUESTION } });
  const locks = join(machine.store, 'locks');
  const address = await until('the pipe', () => readdirSync(locks).find((name) => /^engine-.*\.json$/.test(name)));
  assert.match(JSON.parse(readFileSync(join(locks, address), 'utf8')).socket, /^\\\\\.\\pipe\\/);

  await until('the hook to answer', async () => {
    const hook = machine.startProgram(hooks.BeforeAgent[0].hooks[0].command, [], { shell: true });
    hook.child.stdin!.end(
      JSON.stringify({
        cwd: '/sample/tally',
        hook_event_name: 'BeforeAgent',
        session_id: String(Date.now()),
        prompt: QUESTION,
      }),
    );
    const { status, stdout } = await hook.ended;
    assert.equal(status, 0);
    return stdout.includes('daylight saving');
  });
  assert.match(server.printed.stderr, /hook: ok/);
  await server.kill();
  await machine.run('disconnect', 'gemini', '--yes');
  assert.equal(existsSync(join(machine.home, '.gemini')), false);
});

test("the retrace command works in a home with spaces, and agents do not run on the editor's program if there is a Node", async (context) => {
  const machine = createMachine(context);
  const [editor, node] = [join(machine.home, 'Code.exe'), join(machine.home, 'node.exe')];
  for (const copy of [editor, node]) copyFileSync(process.execPath, copy);
  writeFileSync(join(machine.home, 'electron.cjs'), "process.versions.electron = '39.0.0';");
  const connect = async (PATH: string) => {
    const { stdout } = await machine.startProgram(
      editor,
      ['--require', './electron.cjs', CLI, 'connect', 'gemini', '--yes'],
      { env: { PATH } },
    ).ended;
    return [
      JSON.parse(readFileSync(join(machine.home, '.gemini/settings.json'), 'utf8')).mcpServers.retrace.command,
      /install Node/.test(stdout),
    ];
  };
  assert.deepEqual(await connect(''), [editor, true]);
  assert.deepEqual(await connect(machine.home), [node, false]);
  const { stdout } = await machine.startProgram(`"${join(machine.store, 'bin/retrace.cmd')}" stats --json`, [], {
    shell: true,
  }).ended;
  assert.equal(JSON.parse(stdout).data.store, machine.store);
});

test("learn takes a command's reply, and ends one that hangs", async (context) => {
  const machine = createMachine(context);
  machine.addSample();
  await machine.run(...READ);
  writeFileSync(
    join(machine.home, 'hang.cjs'),
    "require('fs').writeFileSync(__dirname + '/pid', String(process.pid)); setInterval(() => {}, 1000);",
  );
  writeFileSync(
    join(machine.home, 'model.cjs'),
    `const [, quote] = /USER: (.{20,80})/.exec(require('fs').readFileSync(0, 'utf8'));
    console.log(JSON.stringify({ facts: [{ kind: 'fact', text: 'Zoë’s invoices were worked on.', quotes: [quote] }] }));`,
  );
  const learn = (script: string, timeout: string) =>
    machine.run(
      'learn',
      '--model',
      `"${process.execPath}" ${script}`,
      '--timeout',
      timeout,
      '--limit',
      '1',
      '--all-projects',
      '--yes',
    );

  assert.match((await learn('.\\hang.cjs', '10')).problems[0].message, /no reply in 10 seconds/);
  const pid = Number(readFileSync(join(machine.home, 'pid'), 'utf8'));
  const isRunning = () => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  // Wine's taskkill cannot end a tree, so there this shows only that the command returns.
  const help = await machine.startProgram('taskkill', ['/?']).ended;
  if (!/\/t\b/i.test(help.stdout)) process.kill(pid);
  await until('the model to end', () => !isRunning());

  const { learnt, problems } = await learn('model.cjs', '120');
  assert.deepEqual({ learnt, problems }, { learnt: 1, problems: [] });
  assert.equal((await machine.run('facts', '--all-projects')).facts[0].text, 'Zoë’s invoices were worked on.');
});

test('sync carries memory and forgetting between two stores, encrypted', async (context) => {
  const [first, second] = [createMachine(context), createMachine(context)];
  const folder = join(first.home, 'Dropbox');
  first.addSample();
  await first.run(...READ);
  for (const machine of [first, second]) {
    const { child, ended } = machine.start(['sync', folder, '--passphrase', '--no-embed']);
    child.stdin!.end('correct horse\r\n');
    assert.equal((await ended).stderr, '');
  }
  assert.equal((await second.run('stats')).sessions, 4);
  await second.run('forget', '--query', 'daylight', '--yes');
  for (const machine of [second, first]) assert.deepEqual((await machine.run('sync', '--no-embed')).problems, []);
  assert.doesNotMatch(first.storeBytes(), /daylight/);
});
