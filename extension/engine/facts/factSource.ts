import type { FactSource } from '../../core/facts/factItem';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { checkoutsOf } from '../origins/workingTree';
import { overruledIn } from './kept';
import { knowledgeOf } from './knowledgeOf';
import { checkFacts } from './treeCheck';

/** With the checkout around `folder` to hold the facts against. */
export function factSourceOf(
  inventory: Inventory,
  store: Store,
  folder: string | undefined,
  homeDir: string,
): FactSource | undefined {
  const knowledge = knowledgeOf(inventory, store);
  const overruled = new Map<string, Set<string>>();
  return (
    knowledge && {
      knowledge,
      check: (facts) => checkFacts(facts, checkoutsOf(inventory, folder, homeDir)),
      isOverruled({ id, verdict, project }): boolean {
        if (verdict !== 'kept') return false;
        if (!overruled.has(project)) overruled.set(project, overruledIn(inventory, store, project));
        return overruled.get(project)!.has(id);
      },
    }
  );
}
