import { statSync } from 'node:fs';
import type { Decision } from '../../core/records/kinds';
import { hashHex } from '../../core/text/hash';
import { sourceOf } from '../../sources/sources';
import type { Decisions } from '../../store/decisions';
import type { SavedPosition } from '../../store/shardTruth';
import type { Transaction } from '../../store/transaction';
import type { Store } from '../../store/store';

export type Period = Decision<'incognito'>;

export function periodsIn(decisions: Decisions): Period[] {
  return [...decisions.of('incognito').values()];
}

/** Opens or closes a period, if the setting has changed. Without `atMs`, it changed when config.json did. */
export function recordPeriod(transaction: Transaction, isOn: boolean, atMs?: number): void {
  const { store } = transaction;
  if (isOn === (openIn(store.decisions()) !== undefined)) return;
  const changedAtMs =
    atMs ?? Math.min(Date.now(), statSync(store.layout.config, { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
  transaction.changeDecisions((decisions) => {
    const open = openIn(decisions);
    if (!open) return void decisions.put('incognito', String(Date.now()), { fromMs: Math.floor(changedAtMs) });
    // A file that was put back from a copy can be older than the period.
    open.untilMs = changedAtMs < open.fromMs ? Date.now() : Math.ceil(changedAtMs);
    open.changed = [...store.catalog().positions.values()]
      .filter((saved) => lacksTimes(saved) && hasChanged(saved))
      .map(markOf);
  });
}

/** For a setting that was changed in the file itself. */
export async function noticePeriod(store: Store, isOn: () => boolean, signal: AbortSignal): Promise<void> {
  if (isOn() === (openIn(store.decisions()) !== undefined)) return;
  await store.write((transaction) => recordPeriod(transaction, isOn()), signal);
}

export async function markAsRead(store: Store, periods: Period[], signal: AbortSignal): Promise<void> {
  const starts = periods.flatMap(({ fromMs, untilMs, isRead }) => (untilMs === undefined || isRead ? [] : fromMs));
  if (starts.length === 0) return;
  const mark = (decisions: Decisions): void => {
    for (const period of periodsIn(decisions)) if (starts.includes(period.fromMs)) period.isRead = true;
  };
  await store.write((transaction) => transaction.changeDecisions(mark), signal);
}

export function lacksTimes({ source, stamp }: Pick<SavedPosition, 'source' | 'stamp'>): boolean {
  return !stamp && sourceOf(source)?.guessesTimes === true;
}

/** It changes when the transcript is read on. */
export function markOf({ path, mtimeMs }: SavedPosition): string {
  return hashHex(`${path}\n${mtimeMs}`, 12);
}

function hasChanged({ path, mtimeMs, size }: SavedPosition): boolean {
  try {
    const now = statSync(path);
    return now.mtimeMs !== mtimeMs || now.size !== size;
  } catch {
    return true;
  }
}

function openIn(decisions: Decisions): Period | undefined {
  return periodsIn(decisions).find(({ untilMs }) => untilMs === undefined);
}
