import { tombstoneOf } from '../core/forgetting/tombstones';
import type { Migration } from '../store/store';
import type { Transaction } from '../store/transaction';
import { erase } from './forget/erase';
import { finishForgetting } from './forget/purgeShards';
import { covers, erasureOf } from './incognito/hiddenTurns';
import { lacksTimes, periodsIn } from './incognito/periods';
import { storedInPeriods } from './incognito/storedInPeriods';

/** In order. The last one's format is `STORE_FORMAT`. */
export const MIGRATIONS: Migration[] = [{ format: 2, run: settleIncognito }];

/** In format 1, the first release stored what was said in incognito, and the second imported other machines' periods. */
function settleIncognito(transaction: Transaction): void {
  const { store } = transaction;
  finishForgetting(transaction);
  dropForeignPeriods(transaction);
  const erasures = storedInPeriods(store, periodsIn(store.decisions())).map(({ sessionId, turns }) =>
    erasureOf(sessionId, turns, turns),
  );
  if (erasures.length === 0) return;
  erase(transaction, {
    tombstones: erasures.flatMap(({ tombstones }) => tombstones),
    purges: erasures.flatMap(({ purges }) => purges),
    records: [],
  });
}

/** A release that knew of incognito read a turn of this period and kept it, so the period was not known here then. */
function dropForeignPeriods(transaction: Transaction): void {
  const { store } = transaction;
  const { tombstones } = store.decisions();
  const keptAtMs = storedInPeriods(store, periodsIn(store.decisions())).flatMap(({ sessionId, turns, positions }) =>
    turns
      .filter((turn) => !tombstones.has(tombstoneOf.turn(sessionId, turn)))
      .map(({ timeMs }) => timeMs)
      .filter(
        (timeMs) =>
          positions.some((saved) => saved.mtimeMs >= timeMs) &&
          positions.every((saved) => saved.readerVersion !== undefined && !lacksTimes(saved)),
      ),
  );
  const foreign = [...store.decisions().of('incognito')].filter(
    ([, period]) => period.untilMs !== undefined && keptAtMs.some((timeMs) => covers([period], timeMs)),
  );
  if (foreign.length > 0)
    transaction.changeDecisions((decisions) => foreign.forEach(([id]) => decisions.remove('incognito', id)));
}
