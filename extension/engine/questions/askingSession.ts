import { isOnlyAnnouncement } from '../../core/indexing/traits';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import type { Asker } from '../scope/caller';

/** A model may think, or wait for a command, for this long between two turns. */
const ACTIVE_MS = 10 * 60_000;

/** The id of the session that an agent calls from. If it does not say, that is the one that was last at work. */
export function askingSessionOf(inventory: Inventory, store: Store, asker: Asker | undefined): string | undefined {
  if (!asker || asker.sessionId) return asker?.sessionId;
  const first = inventory.sessions.get(asker.firstSessionId ?? '');
  if (first && isAtWork(inventory, store, first)) return first.id;
  // A session that took the first one's place began after it. One that ran beside it is another agent's.
  const atWork = inventory.mainSessions
    .filter(({ source, startedAtMs }) => source === (asker.source ?? source) && startedAtMs > (first?.endedAtMs ?? 0))
    .sort((a, b) => b.endedAtMs - a.endedAtMs)
    .find((session) => isAtWork(inventory, store, session));
  return atWork?.id ?? asker.firstSessionId;
}

function isAtWork(inventory: Inventory, store: Store, { id, endedAtMs }: SessionInfo): boolean {
  const part = inventory.catalog.sessions.get(id)?.findLast(({ summary }) => summary.turnCount > 0);
  if (!part || Date.now() - endedAtMs > ACTIVE_MS) return false;
  const last = store.openShard(part.shard).turnAt(part.summary.firstTurn + part.summary.turnCount - 1);
  return last.kind !== 'reply' || isOnlyAnnouncement(last.text);
}
