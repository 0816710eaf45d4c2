import * as z from 'zod';
import type { Context } from '../../core/answers/context';
import type { Corpus } from '../../core/indexing/corpus';
import { passesChunk } from '../../core/ranking/allowed';
import { readIntent } from '../../core/ranking/intent';
import { answerQuestion } from '../../core/answers/answerQuestion';
import type { Request } from '../../core/answers/rankedAnswer';
import type { SessionFilter } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory, Project } from '../inventory/inventory';
import type { Engine } from '../engine';
import { findSession, notFound } from '../inventory/lookup';
import type { Caller } from '../operations/operation';
import { DAMAGE_WARNING } from '../ingest/repair';
import { resolveFilter, resolveScope, type FilterInput, type ScopeInput } from '../scope/scope';
import { topicMapOf } from '../topics';

const MAX_QUERY_CHARS = 20_000;

export const QUERY = z
  .string()
  .max(MAX_QUERY_CHARS, `A question may have up to ${MAX_QUERY_CHARS} characters; keep the part that matters`);

export const BUDGET = {
  budget: z
    .int()
    .min(0)
    .optional()
    .describe('The most tokens that the text may take. The default is 4,000, or the setting.'),
};

export const SESSION_SCOPE = {
  session: z.string().min(1).optional().describe('Only this session and its subagents.'),
};

interface Asked {
  store: Store;
  inventory: Inventory;
  projects: Project[];
  corpus: Corpus;
  filter: SessionFilter;
}

/** Opens the scope that the input names, and adds to the answer what the user should know of that scope. */
export async function askInScope<Answer extends { warnings: string[] }>(
  engine: Engine,
  input: ScopeInput & FilterInput & { session?: string },
  caller: Caller,
  ask: (asked: Asked) => Answer,
): Promise<Answer> {
  const filter = await resolveFilter(input, Date.now());
  caller.signal?.throwIfAborted();
  return engine.read((inventory, store) => {
    const session = input.session === undefined ? undefined : findSession(inventory, input.session);
    if (input.session !== undefined && !session) throw notFound('session', input.session);
    const named = session ? { project: session.project, allProjects: false } : input;
    const { projects, whyEmpty } = resolveScope(inventory, named, caller, engine.environment.homeDir);
    const sessionIds = session && new Set(inventory.familyOf(session).map(({ id }) => id));
    const corpus = engine.corpusOf(store, projects);
    const answer = ask({ store, inventory, projects, corpus, filter: inventory.narrowed({ ...filter, sessionIds }) });
    const damage = inventory.catalog.damaged.length > 0 ? [DAMAGE_WARNING] : [];
    return { ...answer, warnings: [...(whyEmpty ? [whyEmpty] : answer.warnings), ...damage] };
  });
}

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
