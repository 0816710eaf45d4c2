import type { Decision } from '../decisions';
import { withFormerWording } from '../forgetting/formerWording';
import { cleanText } from '../text/cleanText';
import { withoutInvisible } from '../text/invisibleText';
import { withoutOwnOutput } from '../text/ownOutput';
import { redact, type RedactionMode } from './redact';
import { CUT_NOTICE, type Session, type Turn } from '../sessions/session';

/** The one gate between a transcript and the store. */
export function sanitizeSession<Stated extends Session>(session: Stated, mode: RedactionMode): Stated {
  const clean = (text: string | undefined): string | undefined => (text ? sanitizeText(text, mode) : undefined);
  return {
    ...session,
    cwd: session.cwd && cleanText(session.cwd),
    hostFolder: session.hostFolder && cleanText(session.hostFolder),
    repository: clean(session.repository),
    title: clean(session.title),
    branch: clean(session.branch),
    agentType: clean(session.agentType),
    turns: session.turns.map((turn) => sanitizeTurn(turn, mode)),
  };
}

export function sanitizeText(text: string, mode: RedactionMode): string {
  return redactCleaned(withoutInvisible(cleanText(text)), mode);
}

function redactCleaned(text: string, mode: RedactionMode): string {
  // SQLite's decoder drops a leading byte-order mark, which would shift every span of the text.
  return redact(withoutOwnOutput(text), mode).replace(/^\ufeff+/, '');
}

export function sanitizeNote(note: Decision<'note'>, mode: RedactionMode): Decision<'note'> {
  const clean = (text: string | undefined): string | undefined => text && sanitizeText(text, mode);
  const { text, file, group, pin } = note;
  return {
    ...note,
    text: sanitizeText(text, mode),
    file: clean(file),
    group: clean(group),
    pin: pin && { ...pin, text: clean(pin.text) },
  };
}

function sanitizeTurn(turn: Turn, mode: RedactionMode): Turn {
  const clean = { ...turn, text: sanitizeText(turn.text, mode) };
  if (turn.output !== undefined) clean.output = sanitizeText(turn.output, mode) || undefined;
  if (turn.diffRest) clean.diffRest = sanitizeRest(turn, mode);
  if (turn.tool) clean.tool = sanitizeText(turn.tool, mode);
  if (turn.model) clean.model = sanitizeText(turn.model, mode);
  if (turn.files) clean.files = turn.files.map((file) => sanitizeText(file, mode));
  if ([turn.text, turn.output ?? ''].every((text) => withoutInvisible(text) === text)) return clean;
  const [text, output] = [turn.text, turn.output ?? ''].map((stated) => redactCleaned(cleanText(stated), mode));
  return withFormerWording(clean, { text, output });
}

/** Together with the start of its diff, which may be what shows a line of it to be a secret. A failed edit keeps none. */
function sanitizeRest({ output = '', diffRest = '' }: Turn, mode: RedactionMode): string | undefined {
  const head = output.slice(0, Math.max(0, output.search(CUT_NOTICE)));
  if (!CUT_NOTICE.test(output)) return undefined;
  const [alone, together] = [head, head + diffRest].map((text) => sanitizeText(text, mode));
  return together.startsWith(alone) ? together.slice(alone.length) : undefined;
}
