// A scratch Windows user, with the packaged command to run.
import assert from 'node:assert/strict';
import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

const DIST = join(__dirname, 'extension/dist');
export const CLI = join(DIST, 'cli.js');

export async function until<Value>(what: string, check: () => Value | Promise<Value>) {
  for (const endMs = Date.now() + 90_000; Date.now() < endMs; await sleep(200)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`Timed out waiting for ${what}.`);
}

export function createMachine(context: TestContext, name = 'Zoë de Vries ') {
  const home = mkdtempSync(join(tmpdir(), name));
  const store = join(home, '.retrace');
  const { SystemRoot, ComSpec, PATH, TEMP } = process.env;
  const env = {
    SystemRoot,
    ComSpec,
    PATH,
    TEMP,
    USERPROFILE: home,
    APPDATA: join(home, 'AppData'),
    RETRACE_HOME: store,
  };
  const running: (() => Promise<unknown>)[] = [];
  context.after(async () => {
    await Promise.all(running.map((kill) => kill()));
    rmSync(home, { recursive: true, force: true, maxRetries: 20, retryDelay: 300 });
  });

  function startProgram(program: string, args: string[], options: SpawnOptions = {}) {
    const child = spawn(program, args, { cwd: home, ...options, env: { ...env, ...options.env } });
    const printed = { stdout: '', stderr: '' };
    child.stdout!.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
    child.stderr!.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
    // Under Wine, `close` never comes for a process that has loaded onnxruntime.
    const closed = once(child, 'close');
    const ended = once(child, 'exit').then(
      async ([status]) => (await Promise.race([closed, sleep(500)]), { status, ...printed }),
    );
    const kill = () => (child.kill(), ended);
    running.push(kill);
    return { child, printed, ended, kill };
  }

  const start = (args: string[], options?: SpawnOptions) => startProgram(process.execPath, [CLI, ...args], options);
  return {
    home,
    store,
    start,
    startProgram,
    // Node's cpSync mistakes a Windows path with letters beyond ASCII.
    addSample() {
      const sample = join(DIST, '../media/sample');
      for (const name of readdirSync(sample, { recursive: true, encoding: 'utf8' }).filter((one) =>
        /\.jsonl?$/.test(one),
      )) {
        const copy = join(home, '.claude/projects', name);
        mkdirSync(dirname(copy), { recursive: true });
        copyFileSync(join(sample, name), copy);
      }
    },
    killedAt: (change: number, args: string[]) =>
      startProgram(process.execPath, ['--require', join(__dirname, 'dieAt.cjs'), CLI, ...args], {
        env: { DIE_AT: String(change) },
      }).ended,
    async run(...args: string[]) {
      const { stdout, stderr } = await start([...args, '--json']).ended;
      const reply = JSON.parse(stdout || '{}');
      assert.ok(reply.ok, `${args.join(' ')}: ${stdout}${stderr}`);
      return reply.data;
    },
    storeBytes: () =>
      readdirSync(store, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
        .join(),
  };
}

/** Holds a dialogue with an MCP server. */
export function speakTo({ child, printed }: ReturnType<ReturnType<typeof createMachine>['start']>) {
  let lastId = 0;
  return async (method: string, params = {}) => {
    const id = ++lastId;
    child.stdin!.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
    const replies = () =>
      printed.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line));
    return (await until(`the reply to ${method}`, () => replies().find((reply) => reply.id === id))).result;
  };
}
