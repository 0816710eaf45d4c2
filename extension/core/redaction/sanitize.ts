import { KINDS, rowOf, type DecisionKind, type StoredRecord } from '../records/kinds';
import type { Session, Turn } from '../sessions/session';
import { cleanText } from '../text/cleanText';
import { withoutOwnOutput } from '../text/ownOutput';
import { redact, type RedactionMode } from './redact';
import { withFormerWording } from '../forgetting/formerWording';
import { withoutInvisible } from '../text/invisibleText';

export function sanitizeText(text: string, mode: RedactionMode): string {
  return redactCleaned(withoutInvisible(cleanText(text)), mode);
}

function redactCleaned(text: string, mode: RedactionMode): string {
  // SQLite's decoder drops a leading byte-order mark, which would shift every span of the text.
  return redact(withoutOwnOutput(text), mode).replace(/^\ufeff+/, '');
}

export function sanitizeSession<Stated extends Session>(session: Stated, mode: RedactionMode): Stated {
  return {
    ...KINDS.session.withText(session, (text) => sanitizeText(text, mode)),
    turns: session.turns.map((turn) => sanitizeTurn(turn, mode)),
  };
}

export function sanitizeRecord<Name extends DecisionKind>(
  record: StoredRecord<Name>,
  mode: RedactionMode,
): StoredRecord<Name> {
  return { ...record, value: rowOf(record.kind).withText(record.value, (text) => sanitizeText(text, mode)) };
}

function sanitizeTurn(turn: Turn, mode: RedactionMode): Turn {
  const clean = KINDS.turn.withText(turn, (text) => sanitizeText(text, mode));
  if ([turn.text, turn.output ?? ''].every((text) => withoutInvisible(text) === text)) return clean;
  const [text, output] = [turn.text, turn.output ?? ''].map((stated) => redactCleaned(cleanText(stated), mode));
  return withFormerWording(clean, { text, output });
}
