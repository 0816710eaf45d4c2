import { isTurnForgotten, tombstoneOf } from '../../core/forgetting/tombstones';
import { unsplitKey } from '../../core/sessions/session';
import type { TranscriptBatch } from '../../core/sessions/transcript';
import type { Store } from '../../store/store';
import { isStored } from '../../store/knownTurns';

interface Seen {
  key: string;
  exchange: number;
  timeMs: number;
  isGone: boolean;
}

/**
 * A better reader finds turns that the user never saw, and so could not forget. One that stands beside a forgotten
 * turn, or in its exchange, may say the same, and is forgotten too before the transcript is stored again.
 */
export async function extendForgetting(
  store: Store,
  batches: AsyncGenerator<TranscriptBatch>,
  readUntilMs: number,
  signal: AbortSignal,
): Promise<void> {
  const { tombstones } = store.decisions();
  if (tombstones.size === 0) return;
  const bySession = new Map<string, Seen[]>();
  for await (const { sessions } of batches) {
    signal.throwIfAborted();
    for (const session of sessions) {
      const seen = bySession.get(session.id) ?? [];
      bySession.set(session.id, seen);
      const origins = store.catalog().originsOf(session);
      for (const turn of session.turns) {
        const exchange = (seen.at(-1)?.exchange ?? 0) + Number(turn.kind === 'prompt');
        seen.push({
          key: turn.key,
          exchange,
          timeMs: turn.timeMs,
          isGone: isTurnForgotten(session.id, origins, turn, tombstones),
        });
      }
    }
  }
  const added = store.retryOnChange(() =>
    [...bySession].flatMap(([id, seen]) => {
      const touched = new Set(seen.flatMap(({ exchange, isGone }) => (isGone ? exchange : [])));
      return seen
        .filter((turn, at) => touched.has(turn.exchange) || seen[at - 1]?.isGone || seen[at + 1]?.isGone)
        .filter(({ key, timeMs, isGone }) => !isGone && timeMs <= readUntilMs && !isStored(store, id, unsplitKey(key)))
        .map((turn) => tombstoneOf.turn(id, turn));
    }),
  );
  await store.addTombstones(added, signal);
}
