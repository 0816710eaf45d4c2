import { statSync } from 'node:fs';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { ReadSession, ReadTurn, TranscriptFile } from '../../core/sessions/transcript';
import { hash53 } from '../../core/text/hash';
import type { SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import { KnownTurns } from '../../store/knownTurns';
import { lacksTimes, markOf, periodsIn, type Period } from './periods';

/** A file's time can lag the clock by this much. */
const CLOCK_TICK_MS = 20;

type Stretch = NonNullable<SavedPosition['unremembered']>[string][number];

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

  /** What is left out is also forgotten by its hash, which holds for a fork's copy of it and on other machines. */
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

    const { id } = session;
    const tombstones = [...hidden].flatMap((turn) => [
      tombstoneOf.turn(id, turn),
      tombstoneOf.remainder(id, turn),
      tombstoneOf.copy(turn),
    ]);
    const known = store.decisions().tombstones;
    const added = [tombstoneOf.title(id), ...tombstones].filter((hash) => !known.has(hash));
    if (added.length > 0)
      await store.write((transaction) => transaction.changeDecisions((all) => all.addTombstones(added)), signal);
    return { ...session, turns: session.turns.filter((turn) => !hidden.has(turn)) };
  }

  /** Where turns have no dependable times, any that is new may be of a period in which the file changed. */
  private hiddenByOrder(session: ReadSession, own: Stretch[], isInDoubt: boolean): ReadTurn[] {
    const { store } = this;
    if (!isInDoubt && own.length === 0) return [];
    const { tombstones } = store.decisions();
    const hidden = store.retryOnChange(() => {
      const [known, parts] = [new KnownTurns(store, []), store.catalog().sessions.get(session.id) ?? []];
      let isInHiddenExchange = false;
      return session.turns.filter((turn) => {
        const isNew = !parts.some(({ shard, summary }) => known.holdsKey(shard, summary, hash53(turn.key)));
        if (opensExchange(session, turn))
          isInHiddenExchange = isNew && tombstones.has(tombstoneOf.turn(session.id, turn));
        return isNew && (isInDoubt || isInHiddenExchange || turn.kind === 'summary');
      });
    });
    if (hidden.length > 0 && own.length === 0) own.push({ fromMs: 0, untilMs: 0 });
    return hidden;
  }
}

/** Adds to `own` the stretches that it finds. */
function hiddenByTime(session: ReadSession, own: Stretch[], others: Stretch[]): ReadTurn[] {
  return session.turns.filter((turn) => {
    const { kind, timeMs } = turn;
    const isOpening = opensExchange(session, turn);
    const open = own.find(({ fromMs, untilMs }) => untilMs === undefined && fromMs < timeMs);
    if (isOpening && open) open.untilMs = timeMs - 1;
    const isSaid = covers(others, timeMs) || covers(own, timeMs);
    if (isSaid && isOpening && !own.some(({ fromMs, untilMs }) => fromMs === timeMs && untilMs !== fromMs))
      own.push({ fromMs: timeMs });
    if (isSaid && own.length === 0) own.push({ fromMs: timeMs, untilMs: timeMs });
    return isSaid || (kind === 'summary' && own.some(({ fromMs }) => fromMs <= timeMs));
  });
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

function opensExchange({ parentId }: ReadSession, { kind }: ReadTurn): boolean {
  return kind === (parentId ? 'task' : 'prompt');
}

function covers(stretches: Stretch[], timeMs: number): boolean {
  return stretches.some(({ fromMs, untilMs = Infinity }) => timeMs >= fromMs && timeMs <= untilMs);
}
