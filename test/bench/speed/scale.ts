import { Engine } from '../../../extension/engine/engine';
import { DIST, historyOf, type History } from './history';
import { timeFirstIngest } from './indexing';
import { median, ms, printRow, runCli } from './measuring';
import { sampleQuestions, timeWarm } from './questions';

/** By keywords alone at both sizes, since embedding the larger history takes over an hour. */
async function measureSize(history: History, runs: number) {
  const ingest = timeFirstIngest(history, runs);
  const projects = runCli(['projects', '--store', ingest.store]).data.projects.sort((a, b) => a.chunks - b.chunks);
  const scopes = [];
  for (const project of [undefined, projects[projects.length >> 1]]) {
    const engine = new Engine({ storeDir: ingest.store, assetsDir: DIST });
    const timeMs = median(
      await timeWarm(engine, 'search', project ? { project: project.path } : { allProjects: true }),
    );
    await engine.close();
    const flags = project ? ['--project', project.path] : ['--all-projects'];
    const { peakMb } = runCli(
      ['search', '-', ...flags, '--budget', '2000', '--store', ingest.store],
      sampleQuestions().slice(0, 30).join('\n'),
    );
    scopes.push({ timeMs, peakMb });
  }
  return { ingest, scopes };
}

export async function measureScale(base: History, megabytes: number) {
  const small = await measureSize(base, 3);
  const large = await measureSize(historyOf(megabytes), 1);
  const at = `At ${megabytes / 1000} GB:`;
  printRow(`${at} first ingest`, ms(large.ingest.timeMs), large.ingest.timeMs / small.ingest.timeMs, ' × 300 MB');
  printRow(`${at} peak memory, ingest`, '', large.ingest.peakMb, ' MB');
  ['all projects', 'one project'].forEach((name, scope) => {
    const [from, to] = [small.scopes[scope], large.scopes[scope]];
    printRow(`${at} warm keyword \`search\`, ${name}`, ms(to.timeMs), to.timeMs / from.timeMs, ' × 300 MB');
    printRow(`${at} its peak memory`, `${Math.round(to.peakMb)} MB`, to.peakMb / from.peakMb, ' × 300 MB');
  });
}
