import type { Decision } from '../records/kinds';
import { PRIORITIES } from '../records/note';
import { DAY_MS } from '../time/dates';
import type { Zone } from './zones';

export interface Note extends Decision<'note'> {
  id: string;
}

interface Audience {
  role: string;
  group?: string;
  nowMs: number;
}

export function scoreNote(note: Note, { role, group, nowMs }: Audience): number {
  const daysOld = Math.max(0, nowMs - note.createdAtMs) / DAY_MS;
  const isSameGroup = group !== undefined && note.group === group;
  return weightOf(note) * 4 + Number(isSameGroup) * 2 + Number(note.roles.includes(role)) * 1.5 + 1 / (daysOld + 1);
}

/** Best first. With little room left, priority alone comes first and low notes are left out. */
export function rankNotes(notes: Note[], audience: Audience, zone: Zone): Note[] {
  const byScore = notes.toSorted(
    (a, b) => scoreNote(b, audience) - scoreNote(a, audience) || b.createdAtMs - a.createdAtMs,
  );
  if (zone !== 'conservative') return byScore;
  return byScore.filter(({ priority }) => priority !== 'low').sort((a, b) => weightOf(b) - weightOf(a));
}

function weightOf({ priority }: Note): number {
  return PRIORITIES.length - PRIORITIES.indexOf(priority);
}
