import type { Context } from '../../core/answers/context';
import { passesChunk } from '../../core/ranking/allowed';
import { readIntent } from '../../core/ranking/intent';
import { answerQuestion } from '../../core/answers/answerQuestion';
import type { Request } from '../../core/answers/rankedAnswer';
import type { Engine } from '../engine';
import { topicMapOf } from '../topics';
import type { Asked } from './askInScope';

type Wanted = Pick<Request, 'mode' | 'budget'> & { pin?: string[]; exclude?: string[]; chain?: number };

/** Does the part of a question that has to wait, so that the rest can run on one state of the store. */
export async function prepareQuestion(
  engine: Engine,
  text: string,
): Promise<(asked: Omit<Asked, 'inventory'>, wanted: Wanted) => Context> {
  const config = engine.config();
  const intent = await readIntent(text, Date.now());
  const usesVectors = config['ranking.retrievers'] !== 'keywords';
  const [embedder, countTokens] = await Promise.all([
    usesVectors ? engine.embedder() : undefined,
    engine.tokenCounter(),
  ]);
  const embedded = !embedder || embedder instanceof Error ? undefined : await embedder.embed(intent.subject);
  return ({ store, corpus, projects, filter }, { mode, budget, pin, exclude, chain = 0 }) => {
    const vector = corpus.vectorCount > 0 ? embedded : undefined;
    const chunksOf = (ids: string[] = []): number[] =>
      ids.flatMap((id) => corpus.findChunk(id) ?? []).filter((chunk) => passesChunk(corpus, chunk, filter));
    const context = answerQuestion(corpus, {
      ...{ mode, intent, vector, filter, config, budget, countTokens },
      topics: config['ranking.topics'] ? topicMapOf(store, corpus, projects) : undefined,
      pinned: chunksOf(pin),
      excluded: chunksOf(exclude),
      chainIndex: chain,
    });
    if (embedder instanceof Error) {
      context.warnings.push(`Ranked by keywords alone: the embedding model did not load (${embedder.message}).`);
    } else if (embedder && !vector) {
      context.warnings.push('Ranked by keywords alone until indexing has made the vectors.');
    }
    return context;
  };
}
