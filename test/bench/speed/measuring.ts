import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../../../extension/engine/engine';
import type { InputOf, OperationName } from '../../../extension/engine/operations';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { DIST } from './history';

/** On Linux, `maxRSS` starts from the size of the parent process. */
const PEAK_PROBE = `process.on('exit', () => {
  const status = process.platform === 'linux' ? require('fs').readFileSync('/proc/self/status', 'utf8') : '';
  console.error('peak', /VmHWM:\\s+(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
});`;

export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
export const median = (values: number[]) => percentile(values, 0.5);
export const ms = (value: number) =>
  value >= 1000 ? `${(value / 1000).toFixed(2)} s` : `${value.toPrecision(value < 100 ? 2 : 3)} ms`;

export async function timed(work: () => unknown) {
  const startedAtMs = performance.now();
  await work();
  return performance.now() - startedAtMs;
}

export async function timeEach<Item>(items: Item[], work: (item: Item) => unknown) {
  const times: number[] = [];
  for (const item of items) times.push(await timed(() => work(item)));
  return times;
}

export async function run<Name extends OperationName>(engine: Engine, name: Name, input: InputOf<Name>) {
  const reply = await runOperation(engine, name, input);
  if (!reply.ok) throw new Error(`${name}: ${reply.error.message}`);
  return reply.data;
}

/** The command line in a new process: its time from start to exit, its peak memory and its last answer. */
export function runCli(args: string[], input = '') {
  const probe = join(process.env.HOME!, 'peak.cjs');
  writeFileSync(probe, PEAK_PROBE);
  const startedAtMs = performance.now();
  const options = { input, encoding: 'utf8', maxBuffer: 2 ** 30 } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['-r', probe, join(DIST, 'cli.js'), ...args, '--json'],
    options,
  );
  if (status !== 0) throw new Error(`retrace ${args[0]} failed: ${stdout.slice(-500)}${stderr}`);
  const timeMs = performance.now() - startedAtMs;
  return {
    timeMs,
    peakMb: (Number(/peak (\d+)/.exec(stderr)![1]) * 1024) / 1e6,
    data: JSON.parse(stdout.trimEnd().split('\n').at(-1)!).data,
  };
}

export function printRow(work: string, measured: string, value: number, unit: string) {
  console.log(`| ${work} | ${measured} | ${value >= 100 ? Math.round(value) : Number(value.toPrecision(3))}${unit} |`);
}
