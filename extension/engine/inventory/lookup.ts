import { CHUNK_ID, chunkIdOf, chunkIdPrefixOf } from '../../core/indexing/chunkId';
import { RetraceError } from '../../core/envelope';
import type { Span } from '../../core/indexing/wholeBlocks';
import { bodyOf, type Turn } from '../../core/sessions/session';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import { shortIdOf } from '../../core/sessions/shortId';
import type { Store } from '../../store/store';
import type { Inventory } from './inventory';

const MIN_PREFIX_CHARS = 6;

interface FoundChunk extends Span {
  session: SessionInfo;
  turn: Turn;
}

/** By its id, by the short id in a header, or by a start of its id that no other session shares. */
export function findSession(inventory: Inventory, id: string): SessionInfo | undefined {
  const exact = inventory.sessions.get(id);
  if (exact || id.length < MIN_PREFIX_CHARS) return exact;
  const byStart = inventory.mainSessions.filter((session) => session.id.startsWith(id));
  const matches =
    byStart.length > 0 ? byStart : [...inventory.sessions.values()].filter((one) => shortIdOf(one.id) === id);
  if (matches.length <= 1) return matches.at(0);
  throw new RetraceError('invalid-input', `${matches.length} sessions start with ${id}. Give more of the id.`);
}

export function findChunk(inventory: Inventory, store: Store, id: string): FoundChunk | undefined {
  if (!CHUNK_ID.test(id)) return undefined;
  for (const session of inventory.sessions.values()) {
    if (!id.startsWith(chunkIdPrefixOf(session.id))) continue;
    for (const { shard: stored, summary } of inventory.catalog.sessions.get(session.id) ?? []) {
      const shard = store.openShard(stored);
      const { chunks } = shard.index;
      for (let chunk = summary.firstChunk; chunk < summary.firstChunk + summary.chunkCount; chunk++) {
        const turn = shard.turnAt(chunks.turn[chunk]);
        const span = { start: chunks.start[chunk], end: chunks.end[chunk] };
        const text = bodyOf(turn).slice(span.start, span.end);
        if (chunkIdOf(session.id, turn.key, span.start, text) === id && inventory.reachesTurn(turn))
          return { session, turn, ...span };
      }
    }
  }
  return undefined;
}

export function turnsOf(inventory: Inventory, store: Store, session: SessionInfo): Turn[] {
  return (inventory.catalog.sessions.get(session.id) ?? []).flatMap(({ shard: stored, summary }) => {
    const shard = store.openShard(stored);
    return Array.from({ length: summary.turnCount }, (_, at) => shard.turnAt(summary.firstTurn + at)).filter((turn) =>
      inventory.reachesTurn(turn),
    );
  });
}

export function notFound(kind: string, id: string): RetraceError {
  return new RetraceError(
    'not-found',
    `No ${kind} has the id ${id}. Take one from "retrace sessions" or from a search.`,
  );
}
