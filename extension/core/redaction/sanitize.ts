import { KINDS, rowOf, type DecisionKind, type StoredRecord } from '../records/kinds';
import type { Session } from '../sessions/session';
import { cleanText } from '../text/cleanText';
import { withoutOwnOutput } from '../text/ownOutput';
import { redact, type RedactionMode } from './redact';

export function sanitizeText(text: string, mode: RedactionMode): string {
  // SQLite's decoder drops a leading byte-order mark, which would shift every span of the text.
  return redact(withoutOwnOutput(cleanText(text)), mode).replace(/^\ufeff+/, '');
}

export function sanitizeSession<Stated extends Session>(session: Stated, mode: RedactionMode): Stated {
  const clean = (text: string): string => sanitizeText(text, mode);
  return {
    ...KINDS.session.withText(session, clean),
    turns: session.turns.map((turn) => KINDS.turn.withText(turn, clean)),
  };
}

export function sanitizeRecord<Name extends DecisionKind>(
  record: StoredRecord<Name>,
  mode: RedactionMode,
): StoredRecord<Name> {
  return { ...record, value: rowOf(record.kind).withText(record.value, (text) => sanitizeText(text, mode)) };
}
