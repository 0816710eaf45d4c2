import type { Purge } from '../../core/forgetting/purge';
import { keyOfRecord, type StoredRecord } from '../../core/records/kinds';
import type { Transaction } from '../../store/transaction';
import { finishForgetting } from './purgeShards';
import { setAsideFilesOf } from './setAside';

/** What to take out of the store for good. */
export interface Erasure {
  tombstones: string[];
  purges: Purge[];
  records: StoredRecord[];
  /** The files in `damaged/` that go too. The default is those that may hold any of it. */
  setAside?: string[];
}

/** The decision is saved in one write before any shard is touched, so after a kill the next ingest ends the work. */
export function erase(transaction: Transaction, erasure: Erasure): void {
  const { tombstones, purges, records } = erasure;
  const sessionIds = purges.map(({ sessionId }) => sessionId);
  const { setAside = setAsideFilesOf(transaction.store, sessionIds, records.length > 0) } = erasure;
  // A note that another machine removed is no reason to clear what the user is typing.
  if (purges.length > 0 || erasure.setAside) transaction.markForgetting();
  for (const path of setAside) transaction.remove(path);
  transaction.changeDecisions((decisions) => {
    decisions.addTombstones([...tombstones, ...records.map(keyOfRecord)]);
    for (const { kind, id } of records) decisions.remove(kind, id);
    decisions.purges.push(...purges);
  });
  finishForgetting(transaction);
}
