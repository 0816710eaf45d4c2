// How good the answers on the long project are while its first vectors are still being made.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../../extension/engine/engine';
import { isAnswerable, judge, mean } from '../recall/scoring';
import { questionsOf, SHARED } from '../recall/sets';
import { DIST } from './history';
import { ms, printRow, run } from './measuring';

const SHARE_OF_WORK = 0.2;

async function recallOf(storeDir: string) {
  const engine = new Engine({ storeDir, assetsDir: DIST });
  const recalls = [];
  for (const question of questionsOf('long').filter(isAnswerable))
    recalls.push((await judge(engine, question, { mode: 'search', budget: 2000 })).recall);
  await engine.close();
  return mean(recalls);
}

export async function measureEarlyAnswers() {
  const storeDir = join(process.env.HOME!, 'early-store');
  const engine = new Engine({ storeDir, assetsDir: DIST });
  const paths = [join(SHARED, 'data/long/home')];
  await run(engine, 'ingest', { paths, embed: false });

  const saves: { copy: string; workMs: number }[] = [];
  let [workMs, resumedAtMs] = [0, performance.now()];
  const keepCopy = () => {
    workMs += performance.now() - resumedAtMs;
    saves.push({ copy: `${storeDir}-${saves.length}`, workMs });
    cpSync(storeDir, saves.at(-1)!.copy, { recursive: true, filter: (path) => !path.endsWith('locks') });
    resumedAtMs = performance.now();
  };
  keepCopy();
  engine.subscribe(({ type }) => type === 'changed' && keepCopy());
  await run(engine, 'ingest', { paths });
  await engine.close();

  const early = saves.findLast((save) => save.workMs <= SHARE_OF_WORK * workMs)!;
  printRow('Recall at 2,000 tokens before any vector', '', await recallOf(saves[0].copy), '');
  printRow('The same with a fifth of the embedding done', ms(early.workMs), await recallOf(early.copy), '');
  printRow('The same with all of it', ms(workMs), await recallOf(storeDir), '');
}
