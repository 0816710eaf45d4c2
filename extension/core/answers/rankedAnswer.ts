import { findChains, type Chain } from '../chains/findChains';
import type { Corpus } from '../indexing/corpus';
import { Packer } from '../packing/packer';
import type { Frame } from '../packing/render';
import { Selection } from '../packing/selection';
import { explain } from '../ranking/explain';
import { judgeQuality } from '../ranking/quality';
import { Ranking, type Question } from '../ranking/ranking';
import type { CountTokens } from '../text/tokens';
import { choosePassages } from './choosePassages';
import type { Context, ContextItem, Quality, StepRole } from './context';
import { describeChain, describeDrop, describeItem, summariseChain } from './describe';
import { leadsOf } from './leads';
import { relatedTermsOf } from './relatedTerms';
import { caveatOf, warningsOf } from './warnings';
import { chooseFacts, type FactRequest } from '../facts/chooseFacts';
import { factBlockOf } from '../facts/factBlock';
import { addToFacts } from './addToFacts';

export interface Request extends Question {
  mode: 'search' | 'recall' | 'predict';
  budget: number;
  /** Stop when the rest is unlikely to add anything, however much of the budget is left. */
  isSized: boolean;
  countTokens: CountTokens;
  /** Chunks that must be in, and that must be out. */
  pinned: number[];
  excluded: number[];
  /** Which of the chains to tell; 0 is the best. */
  chainIndex: number;
  wantsRelatedTerms?: boolean;
  stalenessOf?: Frame['stalenessOf'];
  /** Absent while nothing has been learnt. */
  facts?: FactRequest;
}

const SHORTLIST = { least: 250, perToken: 1 / 12 };
const BUDGET_STEP = 1000;
const MAX_OVER_BUDGET_LISTED = 12;
/** A smaller budget is left to the passages, and the warnings alone carry the caveat. */
const CAVEAT_FROM_BUDGET = 250;
/** A score halves for every five and a half units of relevance below the best. */
const SCORE_SCALE = 8;

const ROLES: Record<StepRole, string> = {
  problem: 'It states the problem.',
  failure: 'It shows the failure.',
  cause: 'It names the cause.',
  remedy: 'It is the change that followed.',
  proof: 'It shows that the change worked.',
  outcome: 'It tells how that ended.',
  next: 'It came next.',
  detail: 'It lies on the chain.',
};

/** Ranks the corpus, leads with the facts that answer, tells a chain around the best match, and adds the best other passages. */
export function rankedAnswer(corpus: Corpus, request: Request): Context {
  const { mode, budget, config, isSized } = request;
  const size = isSized ? SHORTLIST.least : Math.max(SHORTLIST.least, Math.ceil(budget * SHORTLIST.perToken));
  const ranking = new Ranking(corpus, request, size);
  const byPassages = judgeQuality(ranking);
  const chosen = request.facts && mode !== 'predict' ? chooseFacts(ranking, byPassages, request.facts) : undefined;
  const quality = chosen?.quality ?? byPassages;
  const caveat = caveatOf(ranking, quality, !!chosen?.facts.length);
  const frame = { namesProject: corpus.projectCount > 1, caveat: budget >= CAVEAT_FROM_BUDGET ? caveat : undefined };
  const { facts, text: factText } = factBlockOf(chosen?.facts ?? [], { ...request, ...frame, before: frame.caveat });
  const packer = new Packer(budget, request.countTokens, {
    ...frame,
    facts: factText,
    stalenessOf: request.stalenessOf,
  });
  const followsFacts = facts.length > 0 && isSized && config['ranking.stopEarly'];
  const selection = new Selection(corpus, packer, new Set(request.excluded), config['ranking.deduplicate']);
  const isNoise = config['ranking.stopEarly'] && quality.level === 'low';

  const found = mode === 'search' || isNoise ? { chains: [] } : findChains(ranking, selection, mode);
  const chain = found.chains.at(request.chainIndex) ?? found.chains.at(0);
  const orderOf = (chunk: number): number | undefined =>
    chain?.steps.includes(chunk) ? chain.steps.indexOf(chunk) : undefined;
  for (const chunk of request.pinned) selection.offer(chunk, orderOf(chunk));
  if (!followsFacts) tell(ranking, selection, chain, orderOf);
  const { laterByChunk, hasMore } = followsFacts
    ? addToFacts(ranking, selection, facts, chosen?.chances, chain)
    : choosePassages(ranking, selection, quality, isSized);
  for (const chunk of request.excluded) selection.offer(chunk);

  const leads = isNoise ? [] : leadsOf(ranking, selection);
  const { text, tokens, entries } = packer.finish({
    leads: isSized && !followsFacts ? leads : [],
    laterByChunk,
  });
  const included = new Set(entries.map(({ passage }) => passage.chunk));
  for (const chunk of selection.chunks) if (!included.has(chunk)) selection.drops.set(chunk, { reason: 'over-budget' });
  const hasChain = entries.filter(({ step }) => step !== undefined).length > 1;
  const fallback =
    mode === 'search' || hasChain || facts.length > 0
      ? undefined
      : (found.fallback ?? (isNoise ? 'nothing-in-memory' : 'chains-too-short'));
  const items = entries.map((entry): ContextItem => {
    const { chunk } = entry.passage;
    const role = entry.step === undefined ? undefined : chain?.roles.get(chunk);
    const reason = request.pinned.includes(chunk) ? 'You pinned it.' : role && ROLES[role];
    return describeItem(entry, packer, scoreOf(ranking, quality, chunk), explain(ranking, entry.passage, reason), role);
  });
  let overBudget = 0;
  const dropped = [...selection.drops]
    .filter(([, { reason }]) => reason !== 'over-budget' || ++overBudget <= MAX_OVER_BUDGET_LISTED)
    .map(([chunk, drop]) =>
      describeDrop(corpus, packer, chunk, selection.reconsidered(chunk, drop), scoreOf(ranking, quality, chunk)),
    );
  return {
    text,
    tokens,
    budget,
    semantic: ranking.evidence.vectors !== undefined,
    quality,
    facts,
    items,
    dropped,
    moreBudget: hasMore ? moreBudgetAfter(isSized ? tokens : budget) : undefined,
    leads,
    relatedTerms: request.wantsRelatedTerms ? relatedTermsOf(ranking) : undefined,
    warnings: warningsOf(ranking, selection, { caveat, itemCount: entries.length + facts.length, fallback }),
    chain: chain && hasChain ? describeChain(corpus, packer, chain, entries, selection.drops) : [],
    chains: found.chains.map((one) => summariseChain(corpus, packer, one, one === chain)),
    fallback,
  };
}

function tell(
  ranking: Ranking,
  selection: Selection,
  chain: Chain | undefined,
  orderOf: (chunk: number) => number | undefined,
): void {
  for (const chunk of chain ? byImportance(ranking, chain) : []) selection.offer(chunk, orderOf(chunk));
  for (const { chunk, passed } of chain?.nodes ?? []) if (passed === 'oversized') selection.offer(chunk);
}

function moreBudgetAfter(tokens: number): number {
  return Math.ceil(Math.max(1, 2 * tokens) / BUDGET_STEP) * BUDGET_STEP;
}

/** From 0 to 1, and comparable between questions: the best chunk scores what the whole answer does. */
function scoreOf(ranking: Ranking, { topScore }: Quality, chunk: number): number {
  const share = Math.min(1, Math.exp((ranking.relevanceOf(chunk) - ranking.bestRelevance) / SCORE_SCALE));
  return Math.round(topScore * share * 1000) / 1000;
}

/** If the budget cannot hold every step, the seed, the outcome and the problem are the last to go. */
function byImportance(ranking: Ranking, { steps, seed, roles }: Chain): number[] {
  const tierOf = (chunk: number): number =>
    chunk === seed ? 0 : roles.get(chunk) === 'outcome' ? 1 : roles.get(chunk) === 'problem' ? 2 : 3;
  return steps.toSorted((a, b) => tierOf(a) - tierOf(b) || ranking.relevanceOf(b) - ranking.relevanceOf(a));
}
