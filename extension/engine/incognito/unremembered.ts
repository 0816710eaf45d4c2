import { statSync } from 'node:fs';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { ReadSession, ReadTurn, TranscriptFile } from '../../core/sessions/transcript';
import type { SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import { isStored } from '../../store/knownTurns';
import { lacksTimes, markOf, periodsIn, type Period } from './periods';
import { erase } from '../forget/erase';
import { erasureOf, hiddenByTime, opensExchange, type Stretch } from './hiddenTurns';

/** A file's time can lag the clock by this much. */
const CLOCK_TICK_MS = 20;

/** Leaves out what was said in incognito, and what would repeat it: the rest of its exchange, summaries and titles. */
export class Unremembered {
  private readonly bySession = new Map<string, Stretch[]>();

  constructor(private readonly store: Store) {
    for (const { unremembered = {} } of store.catalog().positions.values())
      for (const [id, stretches] of Object.entries(unremembered)) this.bySession.set(id, structuredClone(stretches));
  }

  /** For a transcript's position, so that the next read knows which exchange it is in. */
  stretchesOf(sessionIds: Iterable<string>): SavedPosition['unremembered'] {
    const known = [...sessionIds].filter((id) => this.bySession.has(id));
    return known.length > 0
      ? Object.fromEntries(known.map((id) => [id, structuredClone(this.bySession.get(id)!)]))
      : undefined;
  }

  /** What another store has read of it, and passed on to this one, is taken out too. */
  async leaveOut(
    session: ReadSession,
    file: TranscriptFile,
    saved: SavedPosition | undefined,
    signal: AbortSignal,
  ): Promise<ReadSession> {
    const { store } = this;
    // Looked up each time, since incognito may begin while a file is being read.
    const periods = periodsIn(store.decisions());
    if (periods.length === 0) return session;
    const own = this.bySession.get(session.id) ?? [];
    const parents = this.bySession.get(session.parentId ?? '') ?? [];
    const hidden = new Set(
      lacksTimes(file)
        ? this.hiddenByOrder(
            session,
            own,
            periods.some((period) => mayHaveChangedIn(period, file, saved)),
          )
        : hiddenByTime(session, own, [...periods, ...parents]),
    );
    if (own.length > 0) this.bySession.set(session.id, own);
    if (own.length + parents.length === 0) return session;

    const stored = store.retryOnChange(() => [...hidden].filter(({ key }) => isStored(store, session.id, key)));
    const erasure = erasureOf(session.id, [...hidden], stored);
    const known = store.decisions().tombstones;
    if (stored.length > 0) await store.write((transaction) => erase(transaction, erasure), signal);
    else
      await store.addTombstones(
        erasure.tombstones.filter((hash) => !known.has(hash)),
        signal,
      );
    return { ...session, turns: session.turns.filter((turn) => !hidden.has(turn)) };
  }

  /** Where turns have no dependable times, any that is new may be of a period in which the file changed. */
  private hiddenByOrder(session: ReadSession, own: Stretch[], isInDoubt: boolean): ReadTurn[] {
    const { store } = this;
    if (!isInDoubt && own.length === 0) return [];
    const { tombstones } = store.decisions();
    const hidden = store.retryOnChange(() => {
      let isInHiddenExchange = false;
      return session.turns.filter((turn) => {
        const isNew = !isStored(store, session.id, turn.key);
        if (opensExchange(session, turn))
          isInHiddenExchange = isNew && tombstones.has(tombstoneOf.turn(session.id, turn));
        return isNew && (isInDoubt || isInHiddenExchange || turn.kind === 'summary');
      });
    });
    if (hidden.length > 0 && own.length === 0) own.push({ fromMs: 0, untilMs: 0 });
    return hidden;
  }
}

function mayHaveChangedIn(
  { fromMs, untilMs, changed, isRead }: Period,
  file: TranscriptFile,
  saved: SavedPosition | undefined,
): boolean {
  if (file.mtimeMs < fromMs - CLOCK_TICK_MS) return false;
  if (untilMs === undefined) return true;
  if (saved) return changed?.includes(markOf(saved)) ?? false;
  return !isRead && (statSync(file.path, { throwIfNoEntry: false })?.birthtimeMs ?? 0) <= untilMs;
}
