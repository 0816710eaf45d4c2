import type { Decisions } from '../../store/decisions';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import type { Inventory } from '../inventory/inventory';
import type { Caller } from '../scope/caller';

/** Saves a change to the user's decisions. `change` gives the id of what it changed. */
export async function decide(
  engine: Engine,
  caller: Caller,
  change: (decisions: Decisions, inventory: Inventory, store: Store) => string,
): Promise<{ id: string }> {
  const store = await engine.store();
  const id = await store.write(
    (transaction) => transaction.changeDecisions((decisions) => change(decisions, engine.inventoryOf(store), store)),
    caller.signal,
  );
  engine.emit({ type: 'changed' });
  return { id };
}
