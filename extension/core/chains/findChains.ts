import type { Fallback, StepRole } from '../answers/context';
import type { Corpus } from '../indexing/corpus';
import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { byWorth, estimatedTokensOf } from '../ranking/worth';
import { speakerOf } from '../sessions/session';
import { SessionGraph, type Graph } from './graph';
import { landmarksAfter, landmarksAround, rolesOf, type Landmarks } from './landmarks';
import { oldestFirst, walkFrom, type Role, type Walk } from './walk';

const SEEDS = 5;
const MAX_CHAINS = 5;
/** Each way from the seed. A longer story would bury its answer. */
const WALK_TOKENS = { recall: 700, predict: 1200 };
/** Landmarks aside, a step is one of the passages that a search would give in this many tokens. */
const LEADING_TOKENS = 450;
/** And it is at least about a twentieth as likely to matter as the best chunk. */
const STEP_RANGE = 3;

export interface Chain {
  seed: number;
  /** Oldest first. */
  nodes: Walk;
  steps: number[];
  roles: Map<number, StepRole>;
  /** The chance that a step holds the answer, given that memory does. */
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
  const isTellable = (chunk: number): boolean => !selection.isExcluded(chunk) && !isAside(corpus, chunk);
  const seeds = byWorth(ranking)
    .filter((chunk) => isTellable(chunk) && ranking.matchesItself(chunk))
    .slice(0, SEEDS);
  if (seeds.length === 0) return { chains: [], fallback: 'nothing-in-memory' };

  const walkTokens = Math.min(selection.packer.budget, WALK_TOKENS[mode]);
  const leading = leadingChunksOf(ranking);
  const bySteps = new Map<string, Chain>();
  for (const seed of seeds) {
    const landmarks = mode === 'recall' ? landmarksAround(ranking, seed) : landmarksAfter(ranking, seed);
    const roleOf = (chunk: number): Role => {
      if (ranking.evidence.allowed?.[chunk] === 0) return { passed: 'other-agent' };
      if (selection.isOversized(chunk)) return { passed: 'oversized' };
      if (chunk !== seed && !landmarks.has(chunk) && !leading.has(chunk)) return { passed: 'filler' };
      return selection.isExcluded(chunk) ? { passed: 'excluded' } : { tokens: estimatedTokensOf(ranking, chunk) };
    };
    const onward = walkFrom(graph, seed, 'forward', roleOf, walkTokens);
    const walks =
      mode === 'predict'
        ? onward
        : walkFrom(graph, seed, 'back', roleOf, walkTokens).map((back) =>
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
        roles: rolesOf(corpus, steps, landmarks),
        score: Math.min(
          1,
          steps.reduce((sum, chunk) => sum + ranking.chanceOf(chunk), 0),
        ),
      });
    }
  }
  if (bySteps.size > 0) return { chains: distinctChains([...bySteps.values()].sort((a, b) => b.score - a.score)) };
  const directions = mode === 'recall' ? (['back', 'forward'] as const) : (['forward'] as const);
  const hasEdges = seeds.some((seed) => directions.some((direction) => graph.edgesFrom(seed, direction).length > 0));
  return { chains: [], fallback: hasEdges ? 'chains-too-short' : 'no-edges' };
}

/** Narration, and the instructions that a subagent was given, say what was about to be done and not what was found. */
function isAside(corpus: Corpus, chunk: number): boolean {
  return corpus.hasFlag(chunk, 'narration') || corpus.kindOf(chunk) === 'task';
}

/** An aside is passed through however well it matches, and so is a tool call that ranks only for what is around it. */
function leadingChunksOf(ranking: Ranking): Set<number> {
  const { corpus, bestRelevance } = ranking;
  let tokens = 0;
  return new Set(
    byWorth(ranking)
      .filter((chunk) => (tokens += estimatedTokensOf(ranking, chunk)) <= LEADING_TOKENS)
      .filter((chunk) => ranking.relevanceOf(chunk) >= bestRelevance - STEP_RANGE && !isAside(corpus, chunk))
      .filter((chunk) => speakerOf(corpus.kindOf(chunk)) !== 'tool' || ranking.matchesItself(chunk)),
  );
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
