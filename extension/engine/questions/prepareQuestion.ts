import type { Context } from '../../core/answers/context';
import { passesChunk } from '../../core/ranking/allowed';
import { readIntent } from '../../core/ranking/intent';
import type { Wording } from '../../core/ranking/ranking';
import { answerQuestion } from '../../core/answers/answerQuestion';
import type { Request } from '../../core/answers/rankedAnswer';
import type { Engine } from '../engine';
import { topicMapOf } from '../topics';
import type { Asked } from './askInScope';

type Wanted = Pick<Request, 'mode' | 'budget' | 'isSized'> & {
  pin?: string[];
  exclude?: string[];
  chain?: number;
  related?: boolean;
};

/** Does the part of a question that has to wait, so that the rest can run on one state of the store. */
export async function prepareQuestion(
  engine: Engine,
  text: string,
  otherWordings: string[] = [],
): Promise<(asked: Omit<Asked, 'inventory'>, wanted: Wanted) => Context> {
  const config = engine.config();
  const intent = await readIntent(text, Date.now());
  const usesVectors = config['ranking.retrievers'] !== 'keywords';
  const [embedder, countTokens] = await Promise.all([
    usesVectors ? engine.embedder() : undefined,
    engine.tokenCounter(),
  ]);
  const embedded: Wording[] = [];
  for (const wording of new Set([intent.subject, ...otherWordings.map((one) => one.trim()).filter(Boolean)])) {
    const vector = !embedder || embedder instanceof Error ? undefined : await embedder.embed(wording);
    embedded.push({ text: wording, vector });
  }
  return (
    { store, corpus, projects, filter, stalenessOf, facts },
    { mode, budget, isSized, pin, exclude, chain = 0, related },
  ) => {
    const wordings = corpus.vectorCount > 0 ? embedded : embedded.map((wording) => ({ text: wording.text }));
    const chunksOf = (ids: string[] = []): number[] =>
      ids.flatMap((id) => corpus.findChunk(id) ?? []).filter((chunk) => passesChunk(corpus, chunk, filter));
    const context = answerQuestion(corpus, {
      ...{ mode, intent, wordings, filter, config, budget, isSized, countTokens, stalenessOf },
      facts: facts && { ...facts, excludedIds: exclude },
      topics: config['ranking.topics'] ? topicMapOf(store, corpus, projects) : undefined,
      pinned: chunksOf(pin),
      excluded: chunksOf(exclude),
      chainIndex: chain,
      wantsRelatedTerms: related,
    });
    if (embedder instanceof Error) {
      context.warnings.push(`Ranked by keywords alone: the embedding model did not load (${embedder.message}).`);
    } else if (embedder && corpus.vectorCount === 0) {
      context.warnings.push('Ranked by keywords alone until indexing has made the vectors.');
    }
    return context;
  };
}
