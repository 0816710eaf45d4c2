import type { Note } from '../../core/briefing/notes';
import { bodyOf } from '../../core/sessions/session';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { turnsOf } from '../inventory/lookup';

/** The notes of a project and those for every project; all notes when there is no `path`. A pin shows its passage. */
export function notesIn(inventory: Inventory, store: Store, path: string | undefined): Note[] {
  return Array.from(inventory.recordsOf('note'), ([id, note]): Note => {
    const project = note.project && inventory.homeOf({ path: note.project, isRoot: false });
    return { ...note, id, project };
  })
    .filter(({ project }) => !path || !project || project === path)
    .map((note) => ({ ...note, text: [note.text, pinnedTextOf(inventory, store, note)].filter(Boolean).join(': ') }));
}

export function pinnedTextOf(inventory: Inventory, store: Store, { pin }: Pick<Note, 'pin'>): string | undefined {
  const session = pin && inventory.sessions.get(pin.sessionId);
  const isFiltered = Object.values(inventory.confinement?.filter ?? {}).some((bound) => bound !== undefined);
  if (pin?.text !== undefined && !isFiltered && (!session || inventory.seesAllOf(session))) return pin.text;
  const turn = session && turnsOf(inventory, store, session).find(({ key }) => key === pin.turnKey);
  return turn && (pin.text ?? bodyOf(turn).slice(pin.start, pin.end));
}
