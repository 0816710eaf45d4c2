// What an export says was forgotten. Only this machine's own backup may remove anything.
import type { Purge } from '../../core/forgetting/purge';
import { count, type Counts } from '../../core/records/counts';
import { keyOfRecord, type StoredRecord } from '../../core/records/kinds';
import type { Store } from '../../store/store';
import type { Transaction } from '../../store/transaction';
import { erase } from '../forget/erase';
import { lostRecordsIn } from '../forget/lostRecords';
import { purgesFor, unmetTombstones } from '../forget/sweep';
import { erasureOf } from '../incognito/hiddenTurns';
import type { Period } from '../incognito/periods';
import { storedInPeriods } from '../incognito/storedInPeriods';
import type { StoreReader } from '../../store/storeReader';

/** The transcripts may have been read again, by a store that knew of neither. */
export function forgetAsBackupDid(
  transaction: Transaction,
  hashes: string[],
  periods: Period[],
  removed: Counts,
): void {
  const { store } = transaction;
  const hidden = storedInPeriods(store, periods).flatMap(
    ({ sessionId, turns }) => erasureOf(sessionId, turns, turns).tombstones,
  );
  const tombstones = new Set([...hashes, ...hidden]);
  const purges = purgesFor(store, tombstones);
  const records = store
    .decisions()
    .records()
    .filter((record) => tombstones.has(keyOfRecord(record)));
  if (purges.length + records.length === 0)
    return transaction.changeDecisions((decisions) => decisions.addTombstones([...tombstones]));
  const before = store.decisions().records();
  countLosses(store, purges, [], removed);
  erase(transaction, { tombstones: [...tombstones], purges, records });
  for (const { kind } of before.filter((record) => !store.decisions().of(record.kind).has(record.id)))
    count(removed, kind);
}

/** They keep out what is not stored yet, such as a copied transcript's forgotten turns. Those of what is stored are dropped. */
export async function adoptTombstones(
  store: Store,
  hashes: string[],
  kept: Counts,
  signal: AbortSignal,
): Promise<void> {
  const known = store.decisions().keptOut;
  const fresh = hashes.filter((hash) => !known.has(hash));
  if (fresh.length === 0) return;
  await store.write((transaction) => {
    const unmet = unmetTombstones(store, fresh);
    const all = new Set(fresh);
    if (unmet.length < all.size) countLosses(store, purgesFor(store, all), lostRecordsIn(store, all), kept);
    transaction.changeDecisions((decisions) => decisions.addTombstones(unmet, 'adopted'));
  }, signal);
}

function countLosses(store: StoreReader, purges: Purge[], records: StoredRecord[], counts: Counts): void {
  const whole = new Set(purges.flatMap(({ sessionId, isWhole }) => (isWhole ? sessionId : [])));
  count(counts, 'session', whole.size);
  for (const id of whole)
    for (const { summary } of store.catalog().sessions.get(id) ?? []) count(counts, 'turn', summary.turnCount);
  for (const { turns } of purges.filter(({ isWhole }) => !isWhole)) count(counts, 'turn', turns.length);
  for (const { kind } of records) count(counts, kind);
}
