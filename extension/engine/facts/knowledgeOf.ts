import { failureOf } from '../../core/envelope';
import { Knowledge } from '../../core/facts/knowledge';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';

const byInventory = new WeakMap<Inventory, Knowledge>();

/** Undefined while nothing has been learnt. A fact is seen only by one who can see all of its session. */
export function knowledgeOf(inventory: Inventory, store: Store): Knowledge | undefined {
  const facts = readableFactsOf(store);
  if (!facts?.index.ids.length) return undefined;
  let knowledge = byInventory.get(inventory);
  if (knowledge?.facts !== facts) {
    knowledge = new Knowledge(facts, (id) => {
      const session = inventory.sessions.get(id);
      return session && inventory.seesAllOf(session) ? session : undefined;
    });
    byInventory.set(inventory, knowledge);
  }
  return knowledge;
}

/** Passages still answer when both copies of the facts are damaged. `check` and the next ingest tell of that. */
export function readableFactsOf(store: Store): ReturnType<Store['factIndex']['current']> {
  try {
    return store.factIndex.current();
  } catch (error) {
    if (failureOf(error).code === 'store-damaged') return undefined;
    throw error;
  }
}
