import { findChains, type Chain } from '../chains/findChains';
import { ROLES } from '../chains/landmarks';
import type { Context, Fallback } from './context';
import type { Corpus } from '../indexing/corpus';
import { selectByMmr } from '../packing/mmr';
import { Packer } from '../packing/packer';
import { Selection } from '../packing/selection';
import { explain } from '../ranking/explain';
import { Ranking, type Question } from '../ranking/ranking';
import type { CountTokens } from '../text/tokens';
import { describeChain, describeDrop, describeItem, summariseChain, tooSmallWarning } from './describe';

export interface Request extends Question {
  mode: 'search' | 'recall' | 'predict';
  budget: number;
  countTokens: CountTokens;
  /** Chunks that must be in, and that must be out. */
  pinned: number[];
  excluded: number[];
  /** Which of the chains to tell; 0 is the best. */
  chainIndex: number;
}

const SHORTLIST = { least: 250, perToken: 1 / 12 };
const CONSIDERED = { least: 40, perToken: 1 / 30 };
/** A chunk some thousands of times less likely to hold the answer than the best one is noise. */
const NOISE_RANGE = 9;
/** As the chance of an answer falls below this, fewer passages are given: a few show that better than a page. */
const DOUBT = { fromChance: 0.22, leastItems: 3 };
const MAX_CHAINS = 5;
const MAX_OVER_BUDGET_LISTED = 12;

const FALLBACKS: Record<Fallback, string | undefined> = {
  'nothing-in-memory': undefined,
  'no-edges': 'No chain was found, because nothing leads to or from the best matches. These are search results.',
  'chains-too-short': 'No chain of two or more steps was found. These are search results.',
};

export function rankedAnswer(corpus: Corpus, request: Request): Context {
  const { mode, budget, config } = request;
  const ranking = new Ranking(corpus, request, Math.max(SHORTLIST.least, Math.ceil(budget * SHORTLIST.perToken)));
  const packer = new Packer(budget, request.countTokens, corpus.projectCount > 1);
  const selection = new Selection(corpus, packer, new Set(request.excluded), config['ranking.deduplicate']);
  const isNoise = config['ranking.stopEarly'] && ranking.quality.level === 'low';

  const found = mode === 'search' || isNoise ? { chains: [] } : findChains(ranking, selection, mode);
  const chains = distinctChains(found.chains);
  const chain = chains.at(request.chainIndex) ?? chains.at(0);
  const orderOf = (chunk: number): number | undefined =>
    chain?.steps.includes(chunk) ? chain.steps.indexOf(chunk) : undefined;
  for (const chunk of [...request.pinned, ...(chain ? byImportance(ranking, chain) : [])])
    selection.offer(chunk, orderOf(chunk));
  for (const { chunk, passed } of chain?.nodes ?? []) if (passed === 'oversized') selection.offer(chunk);
  fillWithEvidence(ranking, selection, request, isNoise);
  for (const chunk of request.excluded) selection.offer(chunk);

  const { text, tokens, entries } = packer.finish();
  const included = new Set(entries.map(({ passage }) => passage.chunk));
  for (const chunk of selection.chunks) if (!included.has(chunk)) selection.drops.set(chunk, { reason: 'over-budget' });
  const hasChain = entries.filter(({ step }) => step !== undefined).length > 1;
  const fallback =
    mode === 'search' || hasChain
      ? undefined
      : (found.fallback ?? (isNoise ? 'nothing-in-memory' : 'chains-too-short'));
  const roleOf = (chunk: number): string | undefined => {
    const landmark = chain?.landmarks.get(chunk);
    if (request.pinned.includes(chunk)) return 'You pinned it.';
    if (orderOf(chunk) === undefined) return undefined;
    return landmark ? ROLES[landmark] : chunk === chain?.seed ? 'The chain starts from it.' : 'It lies on the chain.';
  };
  let overBudget = 0;
  const drops = [...selection.drops].filter(
    ([, { reason }]) => reason !== 'over-budget' || ++overBudget <= MAX_OVER_BUDGET_LISTED,
  );
  return {
    text,
    tokens,
    budget,
    semantic: ranking.evidence.vectors !== undefined,
    quality: ranking.quality,
    items: entries.map((entry) => {
      const { passage } = entry;
      return describeItem(
        entry,
        packer,
        ranking.scoreOf(passage.chunk),
        explain(ranking, passage, roleOf(passage.chunk)),
      );
    }),
    dropped: drops.map(([chunk, drop]) =>
      describeDrop(corpus, packer, chunk, selection.reconsidered(chunk, drop), ranking.scoreOf(chunk)),
    ),
    warnings: warningsOf(ranking, selection, request, entries.length, fallback),
    chain: chain && hasChain ? describeChain(corpus, packer, chain, entries, selection.drops) : [],
    chains: chains.map((one) => summariseChain(corpus, packer, one, one === chain)),
    fallback,
  };
}

/** Walks from neighbouring seeds mostly tell the same story. */
function distinctChains(chains: Chain[]): Chain[] {
  const distinct: Chain[] = [];
  for (const chain of chains) {
    const isRetold = distinct.some(
      ({ steps }) => chain.steps.filter((step) => steps.includes(step)).length >= 0.8 * chain.steps.length,
    );
    if (!isRetold && distinct.length < MAX_CHAINS) distinct.push(chain);
  }
  return distinct;
}

/** If the budget cannot hold every step, the seed, the outcome and the problem are the last to go. */
function byImportance(ranking: Ranking, { steps, seed, landmarks }: Chain): number[] {
  const tierOf = (chunk: number): number =>
    chunk === seed ? 0 : landmarks.get(chunk) === 'outcome' ? 1 : landmarks.get(chunk) === 'problem' ? 2 : 3;
  return steps.toSorted((a, b) => tierOf(a) - tierOf(b) || ranking.relevanceOf(b) - ranking.relevanceOf(a));
}

function fillWithEvidence(ranking: Ranking, selection: Selection, { budget, config }: Request, isNoise: boolean): void {
  const { corpus, bestRelevance } = ranking;
  const range = config['ranking.stopEarly'] ? NOISE_RANGE : Infinity;
  const share = isNoise ? Math.min(1, ranking.quality.topScore / DOUBT.fromChance) ** 2 : 1;
  const candidates = ranking.candidates
    .slice(0, Math.max(DOUBT.leastItems, share * Math.max(CONSIDERED.least, budget * CONSIDERED.perToken)))
    .filter((chunk) => ranking.relevanceOf(chunk) >= bestRelevance - range && !selection.packer.has(chunk))
    .filter((chunk) => !selection.isOversized(chunk) || selection.offer(chunk))
    .map((chunk) => ({
      chunk,
      vector: corpus.vectorOf(chunk),
      relevance: Math.max(0, 1 - (bestRelevance - ranking.relevanceOf(chunk)) / NOISE_RANGE),
    }));
  const { masks } = ranking.evidence.keywords;
  selectByMmr(
    candidates,
    config['ranking.mmr'] ? config['ranking.mmrLambda'] : 1,
    selection.chunks.flatMap((chunk) => corpus.vectorOf(chunk) ?? []),
    ({ chunk }) => selection.offer(chunk, undefined, (twin) => (masks[chunk] & ~masks[twin]) !== 0),
  );
}

function warningsOf(
  ranking: Ranking,
  selection: Selection,
  { intent }: Request,
  itemCount: number,
  fallback?: Fallback,
): string[] {
  if (ranking.candidates.length === 0)
    return itemCount > 0 ? [] : ['Nothing in memory matches. Try other words, fewer filters, or all projects.'];
  const wanted = ranking.candidates.find((chunk) => !selection.isExcluded(chunk));
  if (itemCount === 0) return wanted === undefined ? [] : [tooSmallWarning(ranking.corpus, selection.packer, wanted)];
  const { time, phrases } = intent;
  const isOutsidePeriod = time && selection.chunks.every((chunk) => time.fitOf(ranking.corpus.timeMs[chunk]) === 0);
  return [
    ranking.quality.level === 'low' &&
      'Memory probably does not hold the answer. These are only the nearest passages; try other words or all projects.',
    phrases.length > 0 && ranking.phraseShares.size === 0 && 'No passage holds the quoted words exactly.',
    isOutsidePeriod && `Nothing that matches is from "${time.text}". These are from other times.`,
    fallback && FALLBACKS[fallback],
  ].filter((warning) => typeof warning === 'string');
}
