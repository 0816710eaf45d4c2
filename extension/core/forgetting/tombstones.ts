import { createHash } from 'node:crypto';
import { identityOf } from '../indexing/buildIndex';
import { bodyOf, unsplitKey, type Session, type Turn } from '../sessions/session';
import { wordingsOf } from './formerWording';

export const TOMBSTONE_DIGITS = 16;

/** A tombstone says that something was forgotten without saying what. These are stored, so they must never change. */
export const tombstoneOf = {
  session: (id: string): string => digest('session', id),
  note: (id: string): string => digest('note', id),
  question: (text: string): string => digest('question', text.toLowerCase()),
  branch: (sessionId: string): string => digest('branch', sessionId),
  title: (sessionId: string): string => digest('title', sessionId),
  /** Holds whatever the turn's text is on a later read. */
  turn: (sessionId: string, turn: Pick<Turn, 'key'>): string => digest('turn', sessionId, turn.key),
  /** Holds for the turn's copy in a fork. */
  copy: (turn: Turn): string => digest('copy', String(identityOf(turn))),
  /** Holds for this wording alone, so that what is left of the turn can still be imported. */
  wording: (sessionId: string, turn: Turn): string => digest('wording', sessionId, turn.key, bodyOf(turn)),
  /** Nothing is left of the turn, whatever part of it another machine has kept. */
  remainder: (sessionId: string, turn: Pick<Turn, 'key'>): string => digest('remainder', sessionId, turn.key),
  /** A reader took the turn back. It keeps nothing out, and only tells sync that the turn was not lost. */
  retraction: (turnTombstone: string): string => digest('retraction', turnTombstone),
};

export function isForgotten({ id, parentId }: Session, tombstones: ReadonlySet<string>): boolean {
  return tombstones.size > 0 && [id, parentId].some((one) => one && tombstones.has(tombstoneOf.session(one)));
}

/** `origins` are the sessions whose history this one may repeat, under the same keys. */
export function isTurnForgotten(
  sessionId: string,
  origins: string[],
  turn: Turn,
  tombstones: ReadonlySet<string>,
): boolean {
  const whole = { key: unsplitKey(turn.key) };
  return (
    isCopyForgotten(turn, tombstones) ||
    [sessionId, ...origins].some(
      (id) =>
        tombstones.has(tombstoneOf.turn(id, turn)) ||
        (whole.key !== turn.key && tombstones.has(tombstoneOf.turn(id, whole))),
    )
  );
}

/** `originsOf` is left out for turns that were stored before, whose keys tell nothing new. */
export function withoutForgotten<Stated extends Session>(
  sessions: Stated[],
  tombstones: ReadonlySet<string>,
  originsOf?: (session: Session) => string[],
): Stated[] {
  if (tombstones.size === 0) return sessions;
  return sessions
    .filter((session) => !isForgotten(session, tombstones))
    .map((session) => {
      const origins = originsOf?.(session);
      const isGone = (turn: Turn): boolean => {
        if (turn.isPartlyForgotten)
          return (
            wordingsOf(turn).some((one) => tombstones.has(tombstoneOf.wording(session.id, one))) ||
            tombstones.has(tombstoneOf.remainder(session.id, turn))
          );
        if (origins) return isTurnForgotten(session.id, origins, turn, tombstones);
        return tombstones.has(tombstoneOf.turn(session.id, turn)) || isCopyForgotten(turn, tombstones);
      };
      return {
        ...session,
        title: tombstones.has(tombstoneOf.title(session.id)) ? undefined : session.title,
        branch: tombstones.has(tombstoneOf.branch(session.id)) ? undefined : session.branch,
        turns: session.turns.filter((turn) => !isGone(turn)),
      };
    });
}

function isCopyForgotten(turn: Turn, tombstones: ReadonlySet<string>): boolean {
  return wordingsOf(turn).some((one) => tombstones.has(tombstoneOf.copy(one)));
}

export function digest(...fields: string[]): string {
  return createHash('sha256').update(fields.join('\0')).digest('hex').slice(0, TOMBSTONE_DIGITS);
}
