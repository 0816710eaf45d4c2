// A question's ranking, without an answer made of it.
import type { Corpus } from '../../../extension/core/indexing/corpus';
import { readIntent } from '../../../extension/core/ranking/intent';
import { Ranking } from '../../../extension/core/ranking/ranking';
import type { Embedder } from '../../../extension/embedding/embedder';
import type { Question } from './scoring';
import type { QuestionSet } from './sets';

export async function rank(
  { engine }: QuestionSet,
  { question }: Question,
  corpus: Corpus,
  { pool = 250, usesVectors = true } = {},
) {
  const intent = await readIntent(question, Date.now());
  const vector = usesVectors ? await ((await engine.embedder()) as Embedder).embed(intent.subject) : undefined;
  const wordings = [{ text: intent.subject, vector }];
  return new Ranking(corpus, { intent, wordings, filter: {}, config: engine.config() }, pool);
}

export function corpusOf({ engine }: QuestionSet, includes: (path: string) => boolean) {
  return engine.read((inventory, store) =>
    engine.corpusOf(
      store,
      inventory.projects.filter(({ path }) => includes(path)),
    ),
  );
}

export const ownCorpusOf = (set: QuestionSet, { project }: Question) =>
  corpusOf(set, (path) => !project || path === project);
