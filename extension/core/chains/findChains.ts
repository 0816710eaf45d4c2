import type { Fallback } from '../answers/context';
import type { Corpus } from '../indexing/corpus';
import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { speakerOf } from '../sessions/session';
import { SessionGraph, type Graph } from './graph';
import { landmarksAfter, landmarksAround, type Landmarks } from './landmarks';
import { oldestFirst, walkFrom, type Role, type Walk } from './walk';

const SEEDS = 5;
/** The rest of the budget is for the best evidence outside the chain. */
const CHAIN_SHARE = 0.6;
/** A small budget holds one story or none. */
const MIN_CHAIN_TOKENS = 600;
/** A step must be at least about a fiftieth as likely to matter as the best chunk. */
const STEP_RANGE = 4;
/** The next prompt is usually about something else, so a step from another exchange must match nearly as well as the best. */
const OTHER_EXCHANGE_RANGE = 1.5;
const MIN_OWN_SIMILARITY = 0.55;
const CHARS_PER_TOKEN = 3.5;

export interface Chain {
  seed: number;
  /** Oldest first. */
  nodes: Walk;
  steps: number[];
  landmarks: Landmarks;
  /** The median of the steps' scores. */
  score: number;
}

interface Chains {
  /** Best first. */
  chains: Chain[];
  fallback?: Fallback;
}

const graphs = new WeakMap<Corpus, Graph>();

export function findChains(ranking: Ranking, selection: Selection, mode: 'recall' | 'predict'): Chains {
  const { corpus } = ranking;
  const graph = graphs.get(corpus) ?? new SessionGraph(corpus);
  graphs.set(corpus, graph);
  const seeds = ranking.candidates
    .filter((chunk) => !selection.isExcluded(chunk) && matchesItself(ranking, chunk))
    .slice(0, SEEDS);
  if (seeds.length === 0) return { chains: [], fallback: 'nothing-in-memory' };

  const { budget } = selection.packer;
  const chainBudget = Math.min(budget, Math.max(MIN_CHAIN_TOKENS, budget * CHAIN_SHARE));
  const floor = stepFloorOf(ranking, chainBudget);
  const bySteps = new Map<string, Chain>();
  for (const seed of seeds) {
    const landmarks = mode === 'recall' ? landmarksAround(ranking, seed, seeds) : landmarksAfter(ranking, seed);
    const roleOf = (chunk: number): Role => {
      if (ranking.evidence.allowed?.[chunk] === 0) return { passed: 'other-agent' };
      if (selection.isOversized(chunk)) return { passed: 'oversized' };
      const isOtherExchange = corpus.byExchange.groupOf[chunk] !== corpus.byExchange.groupOf[seed];
      const needed = isOtherExchange ? Math.max(floor, ranking.bestRelevance - OTHER_EXCHANGE_RANGE) : floor;
      const isTold = speakerOf(corpus.kindOf(chunk)) !== 'tool' || matchesItself(ranking, chunk);
      if (chunk !== seed && !landmarks.has(chunk) && (!isTold || ranking.relevanceOf(chunk) < needed))
        return { passed: 'filler' };
      return selection.isExcluded(chunk) ? { passed: 'excluded' } : { tokens: corpus.charsOf(chunk) / CHARS_PER_TOKEN };
    };
    const onward = walkFrom(graph, seed, 'forward', roleOf, mode === 'recall' ? chainBudget / 2 : chainBudget);
    const walks =
      mode === 'predict'
        ? onward
        : walkFrom(graph, seed, 'back', roleOf, chainBudget / 2).map((back) =>
            joined(oldestFirst(back), sequelAmong(onward, landmarks)),
          );
    for (const walk of walks) {
      const nodes = withLandmarks(corpus, walk, landmarks, roleOf);
      const steps = nodes.filter(({ passed }) => !passed).map(({ chunk }) => chunk);
      if (steps.length < 2 || bySteps.has(steps.join())) continue;
      bySteps.set(steps.join(), {
        seed,
        nodes,
        steps,
        landmarks,
        score: medianOf(steps.map((chunk) => ranking.scoreOf(chunk))),
      });
    }
  }
  if (bySteps.size > 0) return { chains: [...bySteps.values()].sort((a, b) => b.score - a.score) };
  const directions = mode === 'recall' ? (['back', 'forward'] as const) : (['forward'] as const);
  const hasEdges = seeds.some((seed) => directions.some((direction) => graph.edgesFrom(seed, direction).length > 0));
  return { chains: [], fallback: hasEdges ? 'chains-too-short' : 'no-edges' };
}

/** A chunk can rank well for what is around it alone. That makes neither a seed nor a tool call worth telling. */
function matchesItself({ evidence }: Ranking, chunk: number): boolean {
  return evidence.keywords.masks[chunk] !== 0 || evidence.similarityOf(chunk) >= MIN_OWN_SIMILARITY;
}

/** A chunk is filler unless a search with the chain's budget would have taken it. */
function stepFloorOf(ranking: Ranking, chainBudget: number): number {
  let tokens = 0;
  const last = ranking.candidates.find(
    (chunk) => (tokens += ranking.corpus.charsOf(chunk) / CHARS_PER_TOKEN) > chainBudget,
  );
  return Math.max(ranking.bestRelevance - STEP_RANGE, last === undefined ? -Infinity : ranking.relevanceOf(last));
}

/** Of the ways forward, the one that passes the most landmarks, and then the most steps. */
function sequelAmong(walks: Walk[], landmarks: Landmarks): Walk {
  const worthOf = (walk: Walk): number =>
    walk.reduce((sum, { chunk, passed }) => sum + (passed ? 0 : landmarks.has(chunk) ? 10 : 1), 0);
  return walks.reduce((best, walk) => (worthOf(walk) > worthOf(best) ? walk : best), walks.at(0) ?? []);
}

function joined(upToSeed: Walk, fromSeed: Walk): Walk {
  const seen = new Set(upToSeed.map(({ chunk }) => chunk));
  return [...upToSeed, ...fromSeed.filter(({ chunk }) => !seen.has(chunk))];
}

/** In a long run of tool calls, the prompt and the conclusion can lie beyond the walk's depth. */
function withLandmarks(corpus: Corpus, walk: Walk, landmarks: Landmarks, roleOf: (chunk: number) => Role): Walk {
  const nodes = [...walk];
  for (const chunk of [...landmarks.keys()].sort((a, b) => a - b)) {
    if (nodes.some((node) => node.chunk === chunk) || roleOf(chunk).passed) continue;
    const isInSession = (other: number): boolean => corpus.sessionOf(other) === corpus.sessionOf(chunk);
    const later = nodes.findIndex((node) => isInSession(node.chunk) && node.chunk > chunk);
    nodes.splice(later < 0 ? nodes.findLastIndex((node) => isInSession(node.chunk)) + 1 : later, 0, {
      chunk,
      type: 'next',
    });
  }
  return nodes;
}

function medianOf(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
