import type { FactItem } from '../facts/factItem';
import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { byWorth, worthOf } from '../ranking/worth';
import type { Chosen } from './choosePassages';

export const AFTER_FACTS = {
  considered: 20,
  leastChance: 0.02,
  /** A passage that a given fact quotes has mostly been said. */
  quotedDiscount: 0.3,
  /** Tool output holds what facts leave out. */
  outputBonus: 2,
  mostTokens: 1100,
  sureDiscount: 0.5,
};

/** After facts, a sized answer takes only the passages, of the chain or not, that are likely to add to them. */
export function addToFacts(
  ranking: Ranking,
  selection: Selection,
  facts: FactItem[],
  factChance: number,
  orderOf: (chunk: number) => number | undefined,
): Chosen {
  const { corpus } = ranking;
  const quoted = facts.flatMap(({ sources }) => sources);
  const chanceOf = (chunk: number): number => {
    const { turn, session } = corpus.passageOf(chunk);
    const isQuoted = quoted.some(({ sessionId, turnKey }) => sessionId === session.id && turnKey === turn.key);
    const novelty =
      (isQuoted ? AFTER_FACTS.quotedDiscount : 1) * (corpus.hasFlag(chunk, 'output') ? AFTER_FACTS.outputBonus : 1);
    return Math.exp(worthOf(ranking, chunk)) * novelty * (1 - AFTER_FACTS.sureDiscount * factChance);
  };
  const candidates = byWorth(ranking)
    .slice(0, AFTER_FACTS.considered)
    .map((chunk) => ({ chunk, chance: chanceOf(chunk) }))
    .sort((a, b) => b.chance - a.chance);
  const wanted = candidates.filter(({ chance }) => chance >= AFTER_FACTS.leastChance).map(({ chunk }) => chunk);
  const isChain = wanted.filter((chunk) => orderOf(chunk) !== undefined).length > 1;
  for (const chunk of wanted) {
    if (selection.packer.spent >= AFTER_FACTS.mostTokens) break;
    selection.offer(chunk, isChain ? orderOf(chunk) : undefined);
  }
  return { laterByChunk: new Map(), hasMore: candidates.some(({ chunk }) => !selection.packer.has(chunk)) };
}
