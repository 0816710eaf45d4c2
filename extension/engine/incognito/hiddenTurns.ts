import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { ReadSession, ReadTurn } from '../../core/sessions/transcript';
import type { SavedPosition } from '../../store/shardTruth';
import type { Erasure } from '../forget/erase';

export type Stretch = NonNullable<SavedPosition['unremembered']>[string][number];

/** Adds to `own` the stretches that it finds. */
export function hiddenByTime(session: ReadSession, own: Stretch[], others: Stretch[]): ReadTurn[] {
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

/** By their hashes, which hold for a fork's copy of them and on other machines. `stored` are those to take out. */
export function erasureOf(sessionId: string, hidden: ReadTurn[], stored: ReadTurn[]): Erasure {
  const tombstones = hidden.flatMap((turn) => [
    tombstoneOf.turn(sessionId, turn),
    tombstoneOf.remainder(sessionId, turn),
    tombstoneOf.copy(turn),
  ]);
  const turns = stored.map(({ key }) => ({ key, wording: '' }));
  return {
    tombstones: [tombstoneOf.title(sessionId), ...tombstones],
    purges: turns.length > 0 ? [{ sessionId, isWhole: false, dropsTitle: true, turns }] : [],
    records: [],
  };
}

export function opensExchange({ parentId }: ReadSession, { kind }: ReadTurn): boolean {
  return kind === (parentId ? 'task' : 'prompt');
}

export function covers(stretches: Stretch[], timeMs: number): boolean {
  return stretches.some(({ fromMs, untilMs = Infinity }) => timeMs >= fromMs && timeMs <= untilMs);
}
