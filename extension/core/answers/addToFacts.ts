import type { Chain } from '../chains/findChains';
import type { FactItem } from '../facts/factItem';
import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { byWorth, worthOf } from '../ranking/worth';
import type { Chosen } from './choosePassages';
import { LEAST_BACKING, nearnessOf } from '../facts/factRanking';

const AFTER_FACTS = {
  considered: 60,
  leastChance: 0.02,
  /** A passage that a given fact quotes has mostly been said. */
  quotedDiscount: 0.45,
  /** Tool output holds what facts leave out. */
  outputBonus: 4,
  mostTokens: 1100,
  /** The passages around a fact that matches hold its details. */
  nearness: 0.4,
};

/** After facts, a sized answer takes only the passages, of the chain or not, that are likely to add to them. */
export function addToFacts(
  ranking: Ranking,
  selection: Selection,
  facts: FactItem[],
  chances: ReadonlyMap<string, number> | undefined,
  chain: Chain | undefined,
): Chosen {
  const { corpus } = ranking;
  const chanceOf = (chunk: number): number => {
    const { id, parentId = id } = corpus.sessionOf(chunk).info;
    const timeMs = corpus.timeMs[chunk];
    let [backing, isQuoted] = [LEAST_BACKING, false];
    for (const fact of facts) {
      const times = fact.sources.flatMap(({ sessionId, time }) => (sessionId === parentId ? Date.parse(time) : []));
      backing += (chances?.get(fact.id) ?? 0) * nearnessOf(timeMs, times);
      isQuoted ||= times.includes(timeMs);
    }
    const novelty =
      (isQuoted ? AFTER_FACTS.quotedDiscount : 1) * (corpus.hasFlag(chunk, 'output') ? AFTER_FACTS.outputBonus : 1);
    return Math.exp(worthOf(ranking, chunk)) * novelty * backing ** AFTER_FACTS.nearness;
  };
  const candidates = byWorth(ranking)
    .slice(0, AFTER_FACTS.considered)
    .map((chunk) => ({ chunk, chance: chanceOf(chunk) }))
    .sort((a, b) => b.chance - a.chance);
  const wanted = candidates.filter(({ chance }) => chance >= AFTER_FACTS.leastChance).map(({ chunk }) => chunk);
  const told = wanted.filter((chunk) => chain?.steps.includes(chunk));
  const isChain = chain && told.length > 1;
  // A chain that shows the failure must not stop short of the change that cured it.
  const showsFailure = isChain && told.some((chunk) => chain.roles.get(chunk) === 'failure');
  const remedy = showsFailure ? chain.steps.filter((chunk) => chain.roles.get(chunk) === 'remedy').slice(0, 1) : [];
  for (const chunk of new Set([...wanted, ...remedy])) {
    if (selection.packer.spent >= AFTER_FACTS.mostTokens) break;
    selection.offer(chunk, isChain && chain.steps.includes(chunk) ? chain.steps.indexOf(chunk) : undefined);
  }
  return { laterByChunk: new Map(), hasMore: candidates.some(({ chunk }) => !selection.packer.has(chunk)) };
}
