import type { Note } from '../../core/briefing/notes';
import { contradictionsAmong } from '../../core/facts/likeness';
import type { Store } from '../../store/store';
import { notesIn } from '../briefing/notes';
import type { Inventory } from '../inventory/inventory';
import { knowledgeOf } from './knowledgeOf';

/** A longer note is a document, and words alone cannot tell what it denies. */
const MOST_COMPARED_CHARS = 600;
const MOST_COMPARED = 400;

interface Kept {
  id: string;
  text: string;
  project?: string;
  atMs: number;
  /** Two that are for different files or roles can both hold. */
  limits: (string | undefined)[];
}

/** Two things that the user keeps and that cannot both hold. Until one goes, agents are given only the later. */
export interface Conflict {
  earlier: Pick<Kept, 'id' | 'text'>;
  later: Pick<Kept, 'id' | 'text'>;
}

/** Among the notes and the kept facts of a project, or of all when there is no `path`. */
export function conflictsIn(inventory: Inventory, store: Store, path: string | undefined): Conflict[] {
  const knowledge = knowledgeOf(inventory, store);
  const isInScope = (head: number): boolean => !path || knowledge?.sessionAt(head)?.project === path;
  const keptAt = (head: number): Kept => {
    const { id, text, session, saidAtMs } = knowledge!.knownAt(head);
    return { id, text, project: session.project, atMs: saidAtMs, limits: [] };
  };
  const facts = knowledge?.heads.filter((head) => knowledge.has(head, 'kept') && isInScope(head)).map(keptAt) ?? [];
  const kept = [...notesIn(inventory, store, path).map(keptOfNote), ...facts]
    .filter(({ text }) => text.length <= MOST_COMPARED_CHARS)
    .sort((a, b) => a.atMs - b.atMs)
    .slice(-MOST_COMPARED);
  const pairs = contradictionsAmong(kept.map(({ text }) => text))
    .map(([earlier, later]) => [kept[earlier], kept[later]])
    .filter(([a, b]) => mayMeet(a, b));
  const challenged = (knowledge?.challenges ?? [])
    .filter(([later]) => isInScope(later) && knowledge?.has(later, 'kept'))
    .map(([later, earlier]) => [keptAt(earlier), keptAt(later)]);
  const byPair = new Map(
    [...pairs, ...challenged].map(([a, b]) => [
      `${a.id} ${b.id}`,
      { earlier: { id: a.id, text: a.text }, later: { id: b.id, text: b.text } },
    ]),
  );
  return [...byPair.values()];
}

/** The ids of what is kept, and is withheld from agents for a later one that contradicts it. */
export function overruledIn(inventory: Inventory, store: Store, path: string | undefined): Set<string> {
  return new Set(conflictsIn(inventory, store, path).map(({ earlier }) => earlier.id));
}

function keptOfNote({ id, text, project, createdAtMs, file, roles }: Note): Kept {
  return { id, text, project, atMs: createdAtMs, limits: [file, roles.toSorted().join() || undefined] };
}

function mayMeet(a: Kept, b: Kept): boolean {
  const theirs = [b.project, ...b.limits];
  return [a.project, ...a.limits].every(
    (limit, at) => limit === undefined || theirs[at] === undefined || limit === theirs[at],
  );
}
