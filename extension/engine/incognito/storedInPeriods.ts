import type { Turn } from '../../core/sessions/session';
import type { SavedPosition } from '../../store/shardTruth';
import type { StoreReader } from '../../store/storeReader';
import { hiddenByTime, type Stretch } from './hiddenTurns';

interface HiddenTurns {
  sessionId: string;
  turns: Turn[];
  /** Of the transcripts that it was read from. */
  positions: SavedPosition[];
}

/** The stored turns that the periods would have kept out. Other machines' sessions were not said in them. */
export function storedInPeriods(store: StoreReader, periods: Stretch[]): HiddenTurns[] {
  const catalog = store.catalog();
  const stretches = new Map<string, Stretch[]>();
  const parentsFirst = [...catalog.sessions].sort(([, [a]], [, [b]]) => a.summary.startedAtMs - b.summary.startedAtMs);
  return parentsFirst.flatMap(([sessionId, parts]) => {
    const { parentId, source } = parts[parts.length - 1].summary;
    const times = [...periods, ...(stretches.get(parentId ?? '') ?? [])];
    const mayHold = parts.some(({ summary: { startedAtMs, endedAtMs } }) =>
      times.some(({ fromMs, untilMs = Infinity }) => fromMs <= endedAtMs && untilMs >= startedAtMs),
    );
    const positions = mayHold
      ? [...catalog.positions.values()].filter((saved) => saved.source === source && isNamedFor(saved.path, sessionId))
      : [];
    if (positions.length === 0) return [];
    const all = parts.flatMap(({ shard, summary: { firstTurn, turnCount } }) =>
      store.withShard(shard, (open) => Array.from({ length: turnCount }, (_, at) => open.turnAt(firstTurn + at))),
    );
    const own: Stretch[] = [];
    const turns = hiddenByTime({ id: sessionId, source, parentId, turns: all }, own, times);
    stretches.set(sessionId, own);
    return turns.length > 0 ? { sessionId, turns, positions } : [];
  });
}

/** Every agent names a transcript, or its folder, for the session. Gemini CLI takes the start of its id. */
function isNamedFor(path: string, sessionId: string): boolean {
  const [mainId] = sessionId.split('/');
  return path.includes(mainId) || path.includes(`-${mainId.slice(0, 8)}.json`);
}
