// In a process of its own, so that nothing else of the benchmark is in its memory.
import { setTimeout as sleep } from 'node:timers/promises';
import { Engine } from '../../../extension/engine/engine';
import { DIST } from './history';
import { printRow, run } from './measuring';
import { sampleQuestions } from './questions';

const IDLE_AFTER_MS = 2000;
const residentMb = () => process.memoryUsage.rss() / 1e6;

export async function measureIdle(storeDir: string) {
  const engine = new Engine({ storeDir, assetsDir: DIST, idleAfterMs: IDLE_AFTER_MS });
  for (const query of sampleQuestions()) await run(engine, 'search', { query, allProjects: true });
  const busy = residentMb();
  await sleep(3 * IDLE_AFTER_MS);
  printRow(
    'Memory that an idle engine gives back',
    `${Math.round(busy)} MB to ${Math.round(residentMb())} MB`,
    100 * (1 - residentMb() / busy),
    '%',
  );
}
