// One project of ten times the long one's size: its sessions again with new ids, six weeks earlier each time.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Engine } from '../../../extension/engine/engine';
import { isAnswerable, squeeze } from '../recall/scoring';
import { openSet, SHARED } from '../recall/sets';
import { DIST } from './history';
import { timeFirstIngest } from './indexing';
import { median, ms, printRow, run, runCli, timeEach } from './measuring';

const COPIES = 10;
const SIX_WEEKS_MS = 42 * 864e5;
const LONG_HOME = join(SHARED, 'data/long/home');

function renamed(text: string, copy: number) {
  const scramble = (id: string) => createHash('md5').update(`${copy}${id}`).digest('hex');
  const newUuid = (id: string) => scramble(id).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return text
    .replace(/\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/g, newUuid)
    .replace(/(?<="(?:toolu|msg|req)_)\w+/g, scramble)
    .replace(/(?<="timestamp": ?")[^"]+/g, (time) => new Date(Date.parse(time) - copy * SIX_WEEKS_MS).toISOString());
}

function tenfold() {
  const folder = join(process.env.RETRACE_BENCH_DIR!, 'long-tenfold');
  const [home, store] = [join(folder, 'home'), join(folder, 'store')];
  if (!existsSync(join(folder, 'complete'))) {
    const names = readdirSync(LONG_HOME, { recursive: true, encoding: 'utf8' });
    for (const name of names.filter((name) => statSync(join(LONG_HOME, name)).isFile()))
      for (let copy = 0; copy < COPIES; copy++) {
        const path = join(home, renamed(name, copy));
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, renamed(readFileSync(join(LONG_HOME, name), 'utf8'), copy));
      }
    writeFileSync(join(folder, 'complete'), '');
  }
  runCli(['ingest', home, '--store', store]);
  return { home, store };
}

async function measureProject({ home, store }: { home: string; store: string }, queries: string[]) {
  const ingest = timeFirstIngest({ home }, 1);
  const coldly = (...args: string[]) => runCli([...args, '--all-projects', '--store', store]);
  const recalls = queries.slice(0, 7).map((query) => coldly('recall', query));
  const engine = new Engine({ storeDir: store, assetsDir: DIST });
  const warm = await timeEach(queries, (query) => run(engine, 'recall', { query, allProjects: true }));
  const { chunks } = (await run(engine, 'projects', {})).projects[0];
  await engine.close();
  return {
    chunks,
    times: {
      'first ingest': ingest.timeMs,
      '`recall`, with nothing running': median(recalls.map(({ timeMs }) => timeMs)),
      '`brief --handoff`, with nothing running': median([0, 1, 2].map(() => coldly('brief', '--handoff').timeMs)),
      'warm `recall`': median(warm.slice(warm.length >> 1)),
    },
    peaks: { ingest: ingest.peakMb, '`recall`': median(recalls.map(({ peakMb }) => peakMb)) },
  };
}

export async function measureGrowth() {
  const { engine, questions } = await openSet('long');
  await engine.close();
  const queries = questions.filter(isAnswerable).map(({ question }) => squeeze(question));
  const larger = tenfold();
  const from = await measureProject({ home: LONG_HOME, store: engine.storeDir }, queries);
  const to = await measureProject(larger, queries);
  printRow('Tenfold: passages', String(to.chunks), to.chunks / from.chunks, ' × long');
  for (const [work, timeMs] of Object.entries(to.times))
    printRow(`Tenfold: ${work}`, ms(timeMs), timeMs / from.times[work], ' × long');
  for (const [work, peakMb] of Object.entries(to.peaks))
    printRow(`Tenfold: peak memory, ${work}`, `${Math.round(peakMb)} MB`, peakMb / from.peaks[work], ' × long');
}
