import { projectNameOf } from '../projects';
import { betweenMarkers } from '../text/ownOutput';
import { shorten } from '../text/shorten';
import type { CountTokens } from '../text/tokens';
import { factLineOf, FACTS_HEADING, type FactItem } from './factItem';

interface FactBlock {
  facts: FactItem[];
  /** Undefined when there are none. */
  text?: string;
}

/** As many of the facts as fit in a context of this budget, each whole. `before` is a line that will stand above them. */
export function factBlockOf(
  all: FactItem[],
  {
    budget,
    countTokens,
    namesProject,
    before,
  }: { budget: number; countTokens: CountTokens; namesProject?: boolean; before?: string },
): FactBlock {
  const textOf = (facts: FactItem[]): string =>
    [
      FACTS_HEADING,
      ...facts.map((fact) => factLineOf(fact, namesProject ? shorten(projectNameOf(fact.project), 40) : undefined)),
    ].join('\n');
  const fits = (facts: FactItem[]): boolean =>
    countTokens(betweenMarkers([before, textOf(facts)].filter(Boolean).join('\n'))) <= budget;
  let facts = all;
  while (facts.length > 0 && !fits(facts)) facts = facts.slice(0, -1);
  return { facts, text: facts.length > 0 ? textOf(facts) : undefined };
}
