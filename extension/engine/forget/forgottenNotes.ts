import type { Note } from '../../core/briefing/notes';
import type { Inventory } from '../inventory/inventory';
import type { Selector, SessionPlan } from './planPurge';

const TELLING_LINE_CHARS = 30;

interface NoteSelector extends Selector {
  project?: string;
  /** A selector names something that only transcripts have, such as a session, so only pins can match. */
  isForTranscripts: boolean;
}

/** The notes that the selector matches, and the pins on turns that are going. */
export function forgottenNotes(inventory: Inventory, plans: SessionPlan[], selector: NoteSelector): Note[] {
  const { sinceMs = -Infinity, untilMs = Infinity, matchesText, project, chunkIds } = selector;
  const purges = new Map(plans.map((plan) => [plan.purge.sessionId, plan]));
  return Array.from(inventory.decisions.of('note'), ([id, note]) => ({ ...note, id })).filter((note) => {
    const { pin, createdAtMs } = note;
    const plan = pin && purges.get(pin.sessionId);
    if (plan && losesPin(plan, pin)) return true;
    if (selector.isForTranscripts || chunkIds) return false;
    const home = note.project && inventory.homeOf({ path: note.project, isRoot: false });
    if ((project && home !== project) || createdAtMs < sinceMs || createdAtMs > untilMs) return false;
    return matchesText?.([note.text, note.file, note.group, pin?.text].join('\n')) ?? true;
  });
}

function losesPin({ purge, chunks }: SessionPlan, pin: NonNullable<Note['pin']>): boolean {
  // A cut shifts what follows it, so a pin is kept only if it ends before the first one.
  const cut = purge.turns.find(({ key }) => key === pin.turnKey);
  if (purge.isWhole || (cut && (cut.spans?.[0].start ?? 0) < pin.end)) return true;
  // The turn may have been read anew since, with the passage at another place.
  const lines = (pin.text ?? '').split('\n').filter((line) => line.length >= TELLING_LINE_CHARS);
  return chunks.some(({ text }) => text === pin.text || lines.some((line) => text.includes(line)));
}
