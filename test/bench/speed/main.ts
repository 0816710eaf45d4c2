// Prints the table of docs/benchmarks.md. Usage: npm run bench [-- PART…] [--megabytes 3000]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { SHARED } from '../recall/sets';
import { measureEarlyAnswers } from './earlyAnswers';
import { measureFacts } from './facts';
import { measureGrowth } from './growth';
import { historyOf } from './history';
import { measureIdle } from './idle';
import { measureAppend, measureEmbedding, measureIngest } from './indexing';
import { runCli } from './measuring';
import {
  measureBriefing,
  measureColdStart,
  measureQuestions,
  measureWhileIndexing,
  sampleQuestions,
} from './questions';
import { measureScale } from './scale';
import { measureServers, measureStart } from './start';
import { measureSync } from './sync';
import { measureWhy } from './why';

const BASE_MEGABYTES = 300;
const ON_THE_LONG_SET = ['start', 'servers', 'sooner', 'growth', 'why', 'facts'];
const AS_IN_THE_EDITOR = { ...process.env, MALLOC_MMAP_THRESHOLD_: '131072' };

async function main() {
  const options = { megabytes: { type: 'string' }, 'idle-in': { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (values['idle-in']) return measureIdle(values['idle-in']);
  sampleQuestions();
  const history = historyOf(BASE_MEGABYTES);
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}.\n`);
  console.log('| Work | Measured | Result |\n| --- | --- | --- |');
  if (values.megabytes) return measureScale(history, Number(values.megabytes));

  let compareWithPeers = async () => {};
  const parts = {
    start: measureStart,
    servers: measureServers,
    sooner: measureEarlyAnswers,
    growth: measureGrowth,
    why: measureWhy,
    facts: measureFacts,
    ingest: () => measureIngest(history),
    cold: () => measureColdStart(history),
    idle: () =>
      execFileSync(process.execPath, [process.argv[1], '--idle-in', history.store], {
        stdio: 'inherit',
        env: AS_IN_THE_EDITOR,
      }),
    embedding: () => measureEmbedding(history),
    append: () => measureAppend(history),
    busy: () => measureWhileIndexing(history, join(SHARED, 'data/coding/home')),
    sync: () => measureSync(history),
    brief: measureBriefing,
    questions: async () => (compareWithPeers = await measureQuestions(history)),
    // Last, since Orama's index fills the heap and would slow whatever came after it.
    peers: () => compareWithPeers(),
  };
  const asked = Object.entries(parts).filter(([name]) => positionals.length === 0 || positionals.includes(name));
  if (asked.some(([name]) => !ON_THE_LONG_SET.includes(name))) {
    console.error('Bringing the embedded store up to date. The first time, this takes some minutes.');
    runCli(['ingest', history.home, '--store', history.store]);
  }
  for (const [, measure] of asked) await measure();
}

void main();
