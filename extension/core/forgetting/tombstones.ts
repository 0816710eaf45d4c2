import { createHash } from 'node:crypto';
import { identityOf } from '../indexing/buildIndex';
import { bodyOf, type Session, type Turn } from '../sessions/session';

export const TOMBSTONE_DIGITS = 16;

/** A tombstone says that something was forgotten without saying what. These are stored, so they must never change. */
export const tombstoneOf = {
  session: (id: string): string => digest('session', id),
  note: (id: string): string => digest('note', id),
  question: (text: string): string => digest('question', text.toLowerCase()),
  branch: (sessionId: string): string => digest('branch', sessionId),
  title: (sessionId: string): string => digest('title', sessionId),
  /** Holds whatever the turn's text is on a later read. */
  turn: (sessionId: string, turn: Turn): string => digest('turn', sessionId, turn.key),
  /** Holds for the turn's copy in a fork. */
  copy: (turn: Turn): string => digest('copy', String(identityOf(turn))),
  /** Holds for this wording alone, so that what is left of the turn can still be imported. */
  wording: (sessionId: string, turn: Turn): string => digest('wording', sessionId, turn.key, bodyOf(turn)),
};

export function isForgotten({ id, parentId }: Session, tombstones: ReadonlySet<string>): boolean {
  return tombstones.size > 0 && [id, parentId].some((one) => one && tombstones.has(tombstoneOf.session(one)));
}

export function withoutForgotten(sessions: Session[], tombstones: ReadonlySet<string>): Session[] {
  if (tombstones.size === 0) return sessions;
  return sessions
    .filter((session) => !isForgotten(session, tombstones))
    .map((session) => ({
      ...session,
      title: tombstones.has(tombstoneOf.title(session.id)) ? undefined : session.title,
      branch: tombstones.has(tombstoneOf.branch(session.id)) ? undefined : session.branch,
      turns: session.turns.filter((turn) =>
        turn.isPartlyForgotten
          ? !tombstones.has(tombstoneOf.wording(session.id, turn))
          : !tombstones.has(tombstoneOf.turn(session.id, turn)) && !tombstones.has(tombstoneOf.copy(turn)),
      ),
    }));
}

function digest(...fields: string[]): string {
  return createHash('sha256').update(fields.join('\0')).digest('hex').slice(0, TOMBSTONE_DIGITS);
}
