import { tombstoneOf } from '../../core/forgetting/tombstones';
import { keyOfRecord, rowOf, type StoredRecord } from '../../core/records/kinds';
import type { Quote } from '../../core/records/recordKind';
import { bodyOf } from '../../core/sessions/session';
import { storedTurn } from '../../store/knownTurns';
import type { StoreReader } from '../../store/storeReader';

/** Whether the record was forgotten, or words that it rests on were. */
export function isLost(store: StoreReader, record: StoredRecord, tombstones: ReadonlySet<string>): boolean {
  if (tombstones.size === 0) return false;
  const quotes = rowOf(record.kind).quotesOf(record.value);
  return tombstones.has(keyOfRecord(record)) || quotes.some((quote) => isQuoteLost(store, quote, tombstones));
}

/** The machine that forgot a passage may not have known of a record that rests on it. */
export function lostRecordsIn(store: StoreReader, tombstones: ReadonlySet<string>): StoredRecord[] {
  return store
    .decisions()
    .records()
    .filter((record) => isLost(store, record, tombstones));
}

function isQuoteLost(store: StoreReader, quote: Quote, tombstones: ReadonlySet<string>): boolean {
  const { sessionId, turnKey: key, text = '' } = quote;
  if (tombstones.has(tombstoneOf.session(sessionId))) return true;
  if (!tombstones.has(tombstoneOf.turn(sessionId, { key }))) return false;
  const turn = storedTurn(store, sessionId, key);
  // What is left of the turn may be on its way, or excluded here.
  return turn ? !bodyOf(turn).includes(text) : tombstones.has(tombstoneOf.remainder(sessionId, { key }));
}
