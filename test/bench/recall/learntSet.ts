// The long set in a store of its own, after `learn` with the facts that a model once wrote from it.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import type { Question } from './scoring';
import { SHARED, type QuestionSet } from './sets';

const LONG = join(SHARED, 'data/long');

const linesOf = (name: string) =>
  readFileSync(join(LONG, name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A fact's text counts as the quote whose content it gives. */
export async function openLearntSet(long: QuestionSet): Promise<QuestionSet> {
  const storeDir = `${long.engine.storeDir}-learnt`;
  if (!existsSync(storeDir)) cpSync(long.engine.storeDir, storeDir, { recursive: true });
  const engine = new Engine({ storeDir, assetsDir: resolve('dist') });
  const model = [process.execPath, join(SHARED, 'bench/replay-model.mjs'), LONG].map((word) => `"${word}"`).join(' ');
  const learnt = await runOperation(engine, 'learn', { model, yes: true, allProjects: true });
  if (!learnt.ok) throw new Error(learnt.error.message);
  const texts = new Map(linesOf('facts.jsonl').map(({ id, text }) => [id, text]));
  const labels = new Map(linesOf('fact-labels.jsonl').map((label) => [label.id, label]));
  const questions = long.questions.map((question: Question & { id?: string }) => {
    const { answeredBy = [], outdatedBy = [] } = labels.get(question.id) ?? {};
    const textsOf = (ids: string[] = []) => ids.map((id) => texts.get(id));
    return {
      ...question,
      quotes: question.quotes.map((some, at) => [...some, ...textsOf(answeredBy[at])]),
      outdatedFacts: textsOf(outdatedBy),
    };
  });
  return { name: 'long, with facts', engine, questions };
}
