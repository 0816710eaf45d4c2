// The two question sets of ../shared/data, each ingested into a store that is kept between runs.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';

export const SHARED = resolve('../shared');
export const SET_NAMES = ['coding', 'locomo'] as const;

export interface Question {
  id: string;
  project: string | null;
  file?: string;
  kind: string;
  question: string;
  evidence: string[];
}

export const squeeze = (text: string) => text.replace(/\s+/g, ' ').trim();
export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function questionsOf(name: string): Question[] {
  if (!existsSync(join(SHARED, 'data'))) {
    console.log('Skipped: ../shared/data is not there.');
    process.exit(0);
  }
  const lines = readFileSync(join(SHARED, 'data', name, 'questions.jsonl'), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line));
}

export async function openSet(name: (typeof SET_NAMES)[number]) {
  const questions = questionsOf(name);
  const engine = new Engine({ storeDir: join(process.env.RETRACE_BENCH_DIR!, name), assetsDir: resolve('dist') });
  const ingested = await runOperation(engine, 'ingest', { paths: [join(SHARED, 'data', name, 'home')] });
  if (!ingested.ok) throw new Error(ingested.error.message);
  return { name, engine, questions };
}

export type QuestionSet = Awaited<ReturnType<typeof openSet>>;
