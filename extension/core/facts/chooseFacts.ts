import type { Quality } from '../answers/context';
import { qualityOf } from '../ranking/quality';
import type { Ranking } from '../ranking/ranking';
import { weighed } from '../ranking/weights';
import { describeFacts, mayBeGivenUnasked, type FactItem, type FactSource } from './factItem';
import { rankFacts, type RankedFact } from './factRanking';
import type { Knowledge } from './knowledge';

/** Logistic models of whether memory holds an answer, in a project that has been learnt. `npm run bench:facts` prints them. */
export const FACT_QUALITY = {
  semantic: { bias: -2.08, passages: 0.83, cosine: 2.74, coverage: 1.36 },
  keywords: { bias: -0.66, passages: 0.96, cosine: 0, coverage: 1.68 },
};

const FACT_SIZING = {
  most: 7,
  /** Under the caveat that memory probably does not hold the answer. */
  mostDoubted: 2,
  leastChance: 0.008,
  /** A replaced fact follows the present one if it matches this many times better: the question is then about how it was. */
  historyOdds: 4,
  /** The best fact fits the question if its cosine and its share of the question's words reach this together. */
  leastFit: 0.6,
  /** Below this chance that memory has an answer, the nearest fact is a coincidence. */
  hopeless: 0.05,
};

const JUDGED_FACTS = 3;

interface ChosenFacts {
  /** The best first. Empty when none fits. */
  facts: FactItem[];
  quality: Quality;
  /** By id: that it is the one that answers, given that a fact does. */
  chances: Map<string, number>;
}

export interface FactRequest extends FactSource {
  /** It is for a hook, which speaks without being asked. */
  isUnasked?: boolean;
  excludedIds?: string[];
}

/** The facts that answer, and what they and the passages together say of whether memory has the answer. */
export function chooseFacts(ranking: Ranking, byPassages: Quality, source: FactRequest): ChosenFacts {
  const { knowledge } = source;
  const ranked = ranking.question.intent.namesNothing ? [] : rankFacts(ranking, knowledge);
  if (ranked.length === 0) return { facts: [], quality: byPassages, chances: new Map() };
  const signals = qualitySignalsOf(ranked, byPassages);
  const isSemantic = signals.cosine !== 0;
  const shift = weighed(signals, FACT_QUALITY[isSemantic ? 'semantic' : 'keywords']) - signals.passages;
  // That no fact matches says something only as far as the sessions have been learnt.
  const odds = signals.passages + (shift > 0 ? shift : shift * learntShareOf(ranking, knowledge));
  const quality = ranking.phraseShares.size > 0 ? byPassages : qualityOf(1 / (1 + Math.exp(-odds)));
  const fit = isSemantic ? signals.cosine + signals.coverage : 2 * signals.coverage;
  if (fit < FACT_SIZING.leastFit || quality.topScore < FACT_SIZING.hopeless)
    return { facts: [], quality, chances: new Map() };

  const chances = presentChances(ranked, knowledge)
    .filter(([, chance]) => chance >= FACT_SIZING.leastChance)
    .slice(0, quality.level === 'low' ? FACT_SIZING.mostDoubted : FACT_SIZING.most);
  const described = describeFacts(
    source,
    chances.map(([head]) => head),
  );
  const isFit = (fact: FactItem): boolean => !source.isUnasked || mayBeGivenUnasked(fact);
  // Without the best fact, the others are beside the point, and its passages would say what it may not.
  if (described.length > 0 && !isFit(described[0])) return { facts: [], quality: qualityOf(0), chances: new Map() };
  return {
    facts: described.filter(
      (fact) => isFit(fact) && !source.isOverruled(fact) && !source.excludedIds?.includes(fact.id),
    ),
    quality,
    chances: new Map(described.map(({ id }, at) => [id, chances[at][1]])),
  };
}

export function qualitySignalsOf(ranked: RankedFact[], { topScore }: Quality): (typeof FACT_QUALITY)['semantic'] {
  const judged = ranked.slice(0, JUDGED_FACTS).map(({ signals }) => signals);
  const bounded = Math.min(0.999, Math.max(0.001, topScore));
  return {
    bias: 1,
    passages: Math.log(bounded / (1 - bounded)),
    cosine: Math.max(...judged.map(({ statement, question }) => Math.max(statement, question))),
    coverage: Math.max(...judged.map(({ coverage }) => coverage)),
  };
}

/** A fact that has been replaced answers through the one that holds now. The best first. */
function presentChances(ranked: RankedFact[], knowledge: Knowledge): [head: number, chance: number][] {
  const chances = new Map<number, number>();
  for (const { head, chance } of ranked) {
    const present = knowledge.presentOf(head);
    chances.set(present, (chances.get(present) ?? 0) + chance);
  }
  const ownChanceOf = (head: number): number => ranked.find((fact) => fact.head === head)?.chance ?? 0;
  const history = ranked
    .filter(({ head, chance }) => chance > FACT_SIZING.historyOdds * ownChanceOf(knowledge.presentOf(head)))
    .map(({ head, chance }): [number, number] => [head, chance]);
  return [...chances, ...history].sort(([, a], [, b]) => b - a);
}

function learntShareOf({ corpus }: Ranking, knowledge: Knowledge): number {
  const learnt = new Set(knowledge.facts.index.sessionIds);
  const main = corpus.sessions.filter(({ info }) => !info.parentId);
  return main.filter(({ info }) => learnt.has(info.id)).length / (main.length || 1);
}
