import { RetraceError } from '../../core/envelope';
import { keyOfRecord, rowOf, type Decision, type DecisionKind } from '../../core/records/kinds';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { Gate } from '../gate/gate';
import type { Inventory } from '../inventory/inventory';
import { isAgent, type Caller } from '../scope/caller';

/** What a command or a tool may do to the records. */
export interface Records {
  put<Kind extends DecisionKind>(kind: Kind, id: string, value: Decision<Kind>): void;
  /** As `put`, but it returns false where that throws: when the gate refuses it. */
  offer<Kind extends DecisionKind>(kind: Kind, id: string, value: Decision<Kind>): boolean;
  remove(kind: DecisionKind, id: string): void;
  /** Keeps out a record that was never stored. */
  refuse(tombstone: string): void;
}

/** Saves a caller's change to the records, through the gate. */
export async function decide<Result>(
  engine: Engine,
  caller: Caller,
  change: (records: Records, inventory: Inventory, store: Store) => Result,
): Promise<Result> {
  if (caller.isReadOnly) throw new RetraceError('forbidden', 'This tool only reads, so nothing was saved.');
  const store = await engine.store();
  const result = await store.write((transaction) => {
    const gate = new Gate(engine, store, isAgent(caller) ? 'tool' : 'command');
    return transaction.changeDecisions((decisions) => {
      const records: Records = {
        put: (kind, id, value) => gate.putOrExplain(decisions, { kind, id, value }),
        offer: (kind, id, value) => typeof gate.put(decisions, { kind, id, value }) !== 'string',
        remove(kind, id) {
          const value = decisions.of(kind).get(id);
          if (value && !rowOf(kind).isUndoable) decisions.addTombstones([keyOfRecord({ kind, id, value })]);
          decisions.remove(kind, id);
        },
        refuse: (tombstone) => decisions.addTombstones([tombstone]),
      };
      return change(records, engine.inventoryOf(store), store);
    });
  }, caller.signal);
  engine.emit({ type: 'changed' });
  return result;
}
