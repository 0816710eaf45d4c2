// Carries out in this store what other machines have forgotten.
import { erase, type Erasure } from '../forget/erase';
import { lostRecordsIn } from '../forget/lostRecords';
import { purgesFor } from '../forget/sweep';
import type { Run } from './run';

/** Returns the number of turns and sessions that it changed. */
export async function sweepSessions(run: Run, arrived: string[]): Promise<number> {
  const { store, ledger, signal } = run;
  await store.addTombstones(arrived, signal);
  const { tombstones } = store.decisions();
  if (ledger.sweptAt === tombstones.size && arrived.length === 0) return 0;
  const purges = store.retryOnChange(() => purgesFor(store, tombstones));
  await carryOut(run, { purges, records: [] });
  ledger.sweptAt = tombstones.size;
  return purges.reduce((sum, { turns }) => sum + Math.max(1, turns.length), 0);
}

/** Returns the number removed. */
export async function sweepRecords(run: Run): Promise<number> {
  const { store } = run;
  const records = store.retryOnChange(() => lostRecordsIn(store, store.decisions().tombstones));
  await carryOut(run, { purges: [], records });
  return records.length;
}

async function carryOut({ engine, store, signal }: Run, erasure: Omit<Erasure, 'tombstones'>): Promise<void> {
  if (erasure.purges.length + erasure.records.length === 0) return;
  await store.write((transaction) => erase(transaction, { ...erasure, tombstones: [] }), signal);
  engine.releaseText();
  engine.emit({ type: 'changed' });
}
