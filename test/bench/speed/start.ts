// Whole commands on the long project with its vectors, each timed in turn with `node -e 0`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isAnswerable, squeeze } from '../recall/scoring';
import { openSet } from '../recall/sets';
import { DIST } from './history';
import { median, ms, printRow, timed } from './measuring';

const RUNS = 15;
const SERVERS = 5;
/** A variable such as NODE_EXTRA_CA_CERTS slows Node's own start, which would flatter every ratio. */
const env = { HOME: process.env.HOME, TZ: 'UTC' };
const CLI = join(DIST, 'cli.js');

async function longProject() {
  const { engine, questions } = await openSet('long');
  await engine.close();
  return {
    scope: ['--store', engine.storeDir, '--project', questions[0].project!],
    everything: ['--store', engine.storeDir, '--all-projects'],
    queries: questions.filter(isAnswerable).map(({ question }) => squeeze(question)),
  };
}

function timeNode(...args: string[]) {
  return timed(() => {
    const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
  });
}

/** The first run is left out: it writes the code cache. */
async function printAgainstNode(work: string, timeRun: (run: number) => Promise<number>) {
  await timeRun(RUNS);
  const [bare, own]: number[][] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    bare.push(await timeNode('-e', '0'));
    own.push(await timeRun(run));
  }
  printRow(work, `${ms(median(own))}; Node ${ms(median(bare))}`, median(own) / median(bare), ' × Node');
}

function startServer(flags: string[]) {
  const child = spawn(process.execPath, [CLI, 'mcp', ...flags], { env, stdio: ['pipe', 'pipe', 'ignore'] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const request = async (method: string, params: object = {}) => {
    child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })}\n`);
    const { result, error } = JSON.parse((await lines.next()).value);
    if (error || result.isError) throw new Error(JSON.stringify(error ?? result));
  };
  return {
    async open() {
      await request('initialize', { protocolVersion: '2025-06-18', clientInfo: { name: 'bench' } });
      await request('tools/list');
    },
    ask: (query: string) => request('tools/call', { name: 'recall', arguments: { query } }),
    memoryMb(field: 'Rss' | 'Pss') {
      const rollup = readFileSync(`/proc/${child.pid}/smaps_rollup`, 'utf8');
      return (Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(rollup)![1]) * 1024) / 1e6;
    },
    stop: () => (child.stdin.end(), once(child, 'exit')),
  };
}

export async function measureStart() {
  const { scope, everything, queries } = await longProject();
  await printAgainstNode('`--version`', () => timeNode(CLI, '--version'));
  await printAgainstNode('`mcp`, until it has answered `initialize` and listed its tools', async () => {
    const startedAtMs = performance.now();
    const server = startServer(everything);
    await server.open();
    const timeMs = performance.now() - startedAtMs;
    await server.stop();
    return timeMs;
  });
  const timeRecall = (run: number) => timeNode(CLI, 'recall', queries[run], ...scope);
  await printAgainstNode('`recall`, with nothing running', timeRecall);
  await printAgainstNode('`brief --handoff`, with nothing running', () =>
    timeNode(CLI, 'brief', '--handoff', ...scope),
  );

  const server = startServer(everything);
  await server.open();
  await server.ask(queries.at(-1)!);
  await printAgainstNode('`recall`, while `mcp` runs on the store', timeRecall);
  await server.stop();
}

/** Resident memory counts Node's own code once for each process, and proportional memory once for all. */
export async function measureServers() {
  if (process.platform !== 'linux') return;
  const { everything, queries } = await longProject();
  const memoryOf = async (count: number) => {
    const servers = Array.from({ length: count }, () => startServer(everything));
    await Promise.all(servers.map((server) => server.open()));
    for (const [at, query] of queries.slice(0, SERVERS).entries()) await servers[at % count].ask(query);
    const sum = (field: 'Rss' | 'Pss') => servers.reduce((total, server) => total + server.memoryMb(field), 0);
    const memory = { resident: sum('Rss'), proportional: sum('Pss') };
    await Promise.all(servers.map((server) => server.stop()));
    return memory;
  };
  const [one, five] = [await memoryOf(1), await memoryOf(SERVERS)];
  for (const kind of ['resident', 'proportional'] as const)
    printRow(
      `Five \`mcp\` servers on one store, ${kind} memory`,
      `${Math.round(five[kind])} MB; one ${Math.round(one[kind])} MB`,
      five[kind] / one[kind],
      ' × one',
    );
}
