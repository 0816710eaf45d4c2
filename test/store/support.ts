import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { CLI, type Step, type World } from '../support/world';

export const PATIENTLY = { timeout: 60_000, interval: 50 };

/** Starts the CLI without waiting for it. With `dieAt`, it is killed at that change to the store; 0 only counts. */
export function start(world: World, args: string[], dieAt?: number) {
  const preload = dieAt === undefined ? [] : ['--require', resolve('test/store/dieAt.cjs')];
  const env = { ...world.env, DIE_AT: String(dieAt) };
  const child = spawn(process.execPath, [...preload, CLI, ...args], { env, cwd: world.root });
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (data) => (printed.stdout += data));
  child.stderr.on('data', (data) => (printed.stderr += data));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...printed }));
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(async () => void (await kill()));
  return { child, printed, ended, kill };
}

/** An export's lines, in an order that does not depend on which shard holds a session. Turns keep theirs. */
export async function contentOf(world: World) {
  const file = join(world.root, 'content.jsonl');
  await world.run('export', { file });
  const groupOf = (line: string) => /"(?:sessionId|id)":"([^"]*)"/.exec(line.slice(0, 500))?.[1] ?? '';
  return readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .sort((a, b) => groupOf(a).localeCompare(groupOf(b)));
}

export async function turnsOf(world: World) {
  const records = (await contentOf(world)).map((line) => JSON.parse(line));
  return records.filter(({ type }) => type === 'turn').map(({ sessionId, turn }) => ({ sessionId, ...turn }));
}

export async function expectClean(world: World) {
  expect((await world.run('check')).problems).toEqual([]);
}

export const shardsOf = (world: World) => world.storeFiles().filter((path) => /shards.*\.sqlite$/.test(path));

export const digestsOf = (paths: string[]) =>
  Object.fromEntries(paths.map((path) => [path, createHash('sha1').update(readFileSync(path)).digest('hex')]));

/** Questions and answers that differ from each other, and end in `needle<name>x`. */
export function chatter(name: string, exchanges: number, sentences = 3): Step[] {
  const answer = (at: number) =>
    Array.from({ length: sentences }, (_, line) => `Part ${line} of ${name} step ${at} went through.`).join(' ');
  const steps = Array.from({ length: exchanges }, (_, at) => [
    { user: `Do ${name} step ${at}.` },
    { agent: answer(at) },
  ]);
  return [...steps.flat(), { user: `File this under needle${name}x.` }];
}
