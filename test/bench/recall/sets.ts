// The question sets on ../shared/data. Each history is ingested into a store that is kept between runs.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { moreQuestionsOn } from './moreQuestions';
import type { Question } from './scoring';

export const SHARED = resolve('../shared');

export interface QuestionSet {
  name: string;
  engine: Engine;
  questions: Question[];
}

export function questionsOf(name: string): Question[] {
  if (!existsSync(join(SHARED, 'data'))) {
    console.log('Skipped: ../shared/data is not there.');
    process.exit(0);
  }
  return ['questions.jsonl', 'unanswerable.jsonl']
    .map((file) => join(SHARED, 'data', name, file))
    .filter(existsSync)
    .flatMap((path) => readFileSync(path, 'utf8').trim().split('\n'))
    .map((line) => {
      const { evidence = [], also = [], file, project, ...rest } = JSON.parse(line);
      const quotes = evidence.map((quote: string, at: number) => [quote, ...(also[at] ?? [])]);
      return { ...rest, quotes, project: project ?? undefined, session: file && basename(file).slice(0, 8) };
    });
}

export async function openSets() {
  const long = await openSet('long');
  const more = { name: 'long, more', engine: long.engine, questions: await moreQuestionsOn(long.engine) };
  return { long, more, coding: await openSet('coding'), locomo: await openSet('locomo') };
}

export type Sets = Awaited<ReturnType<typeof openSets>>;

export async function openSet(name: string): Promise<QuestionSet> {
  const questions = questionsOf(name);
  const engine = new Engine({ storeDir: join(process.env.RETRACE_BENCH_DIR!, name), assetsDir: resolve('dist') });
  const ingested = await runOperation(engine, 'ingest', { paths: [join(SHARED, 'data', name, 'home')] });
  if (!ingested.ok) throw new Error(ingested.error.message);
  return { name, engine, questions };
}
