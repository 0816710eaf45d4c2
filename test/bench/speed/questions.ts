import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { VectorScores } from '../../../extension/core/ranking/nearest';
import { scratchOf } from '../../../extension/core/ranking/scratch';
import type { Embedder } from '../../../extension/embedding/embedder';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { mean, squeeze } from '../recall/scoring';
import { openSet, questionsOf } from '../recall/sets';
import { DIST, timeFloor, type History } from './history';
import { median, ms, percentile, printRow, run, runCli, timed, timeEach } from './measuring';
import { timeFts5, timeOrama } from './peers';

const BUDGET = 2000;
const WARM_UP_QUESTIONS = 300;
const BETWEEN_QUESTIONS_MS = 60;
const NEAREST = 20;

export const sampleQuestions = () => questionsOf('coding').map(({ question }) => squeeze(question));

/** Warmed on other questions, so that the timed ones find compiled code but none of their passages in a cache. */
export async function timeWarm(engine: Engine, mode: 'search' | 'recall', scope: object = { allProjects: true }) {
  const ask = (query: string) => run(engine, mode, { query, budget: BUDGET, ...scope });
  const titles = (await run(engine, 'sessions', { allProjects: true })).sessions.map(({ title }) => title);
  const warmers = Array.from({ length: WARM_UP_QUESTIONS }, (_, at) => titles[at % titles.length]);
  await timeEach(warmers, ask);
  engine.releaseText();
  await ask(warmers[0]);
  return timeEach(sampleQuestions(), ask);
}

export async function measureQuestions(history: History) {
  const engine = new Engine({ storeDir: history.store, assetsDir: DIST });
  const search = await timeWarm(engine, 'search');
  const floorMs = timeFloor(history);
  const recall = await timeWarm(engine, 'recall');
  const own = median(search);
  printRow('Warm `search`, median', `${ms(own)}; floor ${ms(floorMs)}`, floorMs / own, ' in one floor');
  printRow('Its p95', ms(percentile(search, 0.95)), percentile(search, 0.95) / own, ' × the median');
  printRow('Warm `recall`, median', ms(median(recall)), median(recall) / own, ' × `search`');

  const corpus = await engine.read((inventory, store) => engine.corpusOf(store, inventory.projects));
  const embedder = (await engine.embedder()) as Embedder;
  const kept = [];
  for (const question of sampleQuestions()) {
    const query = await embedder.embed(question);
    const exact = Float32Array.from({ length: corpus.size }, (_, chunk) =>
      corpus.vectorOf(chunk) ? corpus.cosineTo(chunk, query) : -1,
    );
    const least = exact.toSorted().at(-NEAREST)!;
    kept.push(
      Math.min(
        NEAREST,
        new VectorScores(corpus, query, scratchOf(corpus, 0)).nearest.filter((chunk) => exact[chunk] >= least).length,
      ) / NEAREST,
    );
  }
  printRow(
    'The exact top 20 by cosine that the sign bits keep',
    `of ${corpus.vectorCount} vectors`,
    100 * mean(kept),
    '%',
  );

  return async function compareWithPeers() {
    const fts5 = median(await timeFts5(corpus, sampleQuestions()));
    printRow('Warm `search` against FTS5, keywords only', `FTS5 ${ms(fts5)}`, own / fts5, ' ×');
    const orama = median(
      await timeOrama(
        corpus,
        sampleQuestions().filter((_, at) => at % 3 === 0),
        embedder,
      ),
    );
    printRow("Warm `search` against Orama's hybrid search", `Orama ${ms(orama)}`, own / orama, ' ×');
  };
}

export function measureColdStart(history: History) {
  const { store } = history;
  const floorMs = timeFloor(history);
  const projects = runCli(['projects', '--store', store]).data.projects.sort((a, b) => a.chunks - b.chunks);
  for (const [name, { path }] of [
    ['the median', projects[projects.length >> 1]],
    ['the largest', projects.at(-1)],
  ]) {
    const timeMs = median(
      sampleQuestions()
        .slice(0, 7)
        .map((query) => runCli(['recall', query, '--project', path, '--store', store]).timeMs),
    );
    printRow(
      `Cold CLI \`recall\` in ${name} project`,
      `${ms(timeMs)}; floor ${ms(floorMs)}`,
      timeMs / floorMs,
      ' × the floor',
    );
  }
  const { peakMb } = runCli(
    ['search', '-', '--all-projects', '--budget', String(BUDGET), '--store', store],
    sampleQuestions().join('\n'),
  );
  printRow('Peak memory, all projects with the model', '', peakMb, ' MB');
}

/** Questions come at a typist's pace while the public samples are read and embedded into the same store. */
export async function measureWhileIndexing(history: History, samplesHome: string) {
  const storeDir = join(process.env.HOME!, 'busy-store');
  cpSync(history.store, storeDir, { recursive: true });
  const engine = new Engine({ storeDir, assetsDir: DIST, indexesInBackground: true });
  await run(engine, 'ingest', { paths: [history.home], embed: false });
  await timeWarm(engine, 'search');
  const askSlowly = async () => {
    engine.releaseText();
    await run(engine, 'warmUp', { allProjects: true });
    const times = [];
    for (const query of sampleQuestions()) {
      await sleep(BETWEEN_QUESTIONS_MS);
      times.push(await timed(() => run(engine, 'search', { query, budget: BUDGET, allProjects: true })));
    }
    return percentile(times, 0.95);
  };
  const idle = await askSlowly();
  const stop = new AbortController();
  const indexing = runOperation(engine, 'ingest', { paths: [samplesHome] }, { signal: stop.signal });
  const busy = await askSlowly();
  stop.abort();
  if ((await indexing).ok) throw new Error('Indexing ended before the questions did.');
  await engine.close();
  printRow('A question during indexing, p95', `${ms(busy)}; idle ${ms(idle)}`, busy / idle, ' × idle');
}

export async function measureBriefing() {
  const { engine } = await openSet('coding');
  const ask = (query: string) => run(engine, 'brief', { query, used: 0, role: 'tech_lead', allProjects: true });
  await timeEach(sampleQuestions().slice(0, 30), ask);
  printRow(
    'Warm `brief` on the public samples, median',
    '',
    median(await timeEach(sampleQuestions().slice(30), ask)),
    ' ms',
  );
  await engine.close();
}
