import type { Note } from '../../core/briefing/notes';
import { isoTime } from '../../core/time/dates';
import { shorten } from '../../core/text/shorten';
import { namesIn } from '../../store/files';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import type { Selector, SessionPlan } from './planPurge';

const PREVIEWED_CHUNKS = 20;
const PREVIEW_CHARS = 160;

export interface Plan {
  sessions: SessionPlan[];
  notes: Note[];
  warnings: string[];
}

export interface Forgotten {
  chunks: number;
  deleted: boolean;
  sessions: number;
  notes: number;
  /** The first few notes and chunks. Empty once they are deleted. */
  preview: { id: string; sessionId: string; time: string; text: string }[];
  warnings: string[];
}

export function report(
  { sessions: plans, notes, warnings: cautions }: Plan,
  deleted: boolean,
  store: Store,
): Forgotten {
  const chunks = plans.flatMap(({ chunks, purge }) =>
    chunks.map((chunk) => ({ ...chunk, sessionId: purge.sessionId })),
  );
  const preview = (deleted ? [] : chunks.slice(0, PREVIEWED_CHUNKS)).map(({ id, sessionId, timeMs, text }) => ({
    id,
    sessionId,
    time: isoTime(timeMs),
    text: shorten(text, PREVIEW_CHARS),
  }));
  const notePreview = (deleted ? [] : notes.slice(0, PREVIEWED_CHUNKS)).map(({ id, createdAtMs, text }) => ({
    id,
    sessionId: '',
    time: isoTime(createdAtMs),
    text: `Note: ${shorten(text || 'a pinned passage', PREVIEW_CHARS)}`,
  }));
  const { damaged } = store.layout;
  const warnings =
    namesIn(damaged).length + store.catalog().damaged.length > 0
      ? [
          `Damaged files cannot be edited, and may still hold the text. Index once, then delete ${damaged} and forget again.`,
        ]
      : [];
  return {
    chunks: chunks.length,
    deleted,
    sessions: plans.length,
    notes: notes.length,
    preview: [...notePreview, ...preview],
    warnings: [...cautions, ...warnings],
  };
}

/** What goes besides what was named, and what stays although it might be expected to go. */
export function cautionsAbout(
  { sessions, projects }: Inventory,
  plans: SessionPlan[],
  { matchesText }: Selector,
): string[] {
  const going = new Set(plans.filter(({ purge }) => purge.isWhole).map(({ purge }) => purge.sessionId));
  const forks = [...sessions.values()].flatMap(({ id, forkedFrom }) => {
    if (!forkedFrom || !sessions.has(forkedFrom) || going.has(id) === going.has(forkedFrom)) return [];
    return going.has(id)
      ? `Session ${id} began as a copy of ${forkedFrom}, which keeps the turns that they share. Forget that one too to remove them.`
      : `Session ${id} began as a copy of ${forkedFrom}, and loses the turns that they share.`;
  });
  const named = projects.filter(({ path }) => matchesText?.(path));
  return [
    ...forks,
    ...named.map(({ path }) => `The path ${path} holds these words too, and stays until that project is forgotten.`),
  ];
}
