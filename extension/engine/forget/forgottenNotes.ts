import type { Note } from '../../core/briefing/notes';
import type { Inventory } from '../inventory/inventory';
import type { Selector, SessionPlan } from './planPurge';

interface NoteSelector extends Selector {
  project?: string;
  /** A selector names something that only transcripts have, such as a session, so only pins can match. */
  isForTranscripts: boolean;
}

/** The notes that the selector matches, and the pins on turns that are going. */
export function forgottenNotes(inventory: Inventory, plans: SessionPlan[], selector: NoteSelector): Note[] {
  const { sinceMs = -Infinity, untilMs = Infinity, matchesText, project, chunkIds } = selector;
  const purges = new Map(plans.map(({ purge }) => [purge.sessionId, purge]));
  return Array.from(inventory.decisions.of('note'), ([id, note]) => ({ ...note, id })).filter((note) => {
    const { pin, createdAtMs } = note;
    const purge = pin && purges.get(pin.sessionId);
    // A cut shifts what follows it, so a pin is kept only if it ends before the first one.
    const cut = purge?.turns.find(({ key }) => key === pin?.turnKey);
    if (purge?.isWhole || (pin && cut && (cut.spans?.[0].start ?? 0) < pin.end)) return true;
    if (selector.isForTranscripts || chunkIds) return false;
    const home = note.project && inventory.homeOf({ path: note.project, isRoot: false });
    if ((project && home !== project) || createdAtMs < sinceMs || createdAtMs > untilMs) return false;
    return matchesText?.([note.text, note.file, note.group].join('\n')) ?? true;
  });
}
