import { isoTime } from '../../core/time/dates';
import { plural, shorten } from '../../core/text/shorten';
import { DAMAGE_WARNING } from '../../store/catalog';
import type { Inventory } from '../inventory/inventory';
import type { Selector, SessionPlan } from './planPurge';
import { countsOf, describeCounts } from '../../core/records/counts';
import { rowOf, type StoredRecord } from '../../core/records/kinds';
import { textsOf } from '../../core/records/recordKind';

const PREVIEWED_CHUNKS = 20;
const PREVIEW_CHARS = 160;

export interface Plan {
  sessions: SessionPlan[];
  records: StoredRecord[];
  /** Files in `damaged/`. */
  setAside: string[];
  warnings: string[];
}

export interface Forgotten {
  chunks: number;
  deleted: boolean;
  sessions: number;
  notes: number;
  /** Notes and all other records. */
  records: number;
  /** Such as "2 notes and 1 merge". */
  recordsInWords: string;
  damagedFiles: number;
  /** The first few records and chunks. Empty once they are deleted. */
  preview: { id: string; sessionId: string; time: string; text: string }[];
  warnings: string[];
}

export function report({ sessions: plans, records, setAside, warnings: cautions }: Plan, deleted: boolean): Forgotten {
  const chunks = plans.flatMap(({ chunks, purge }) =>
    chunks.map((chunk) => ({ ...chunk, sessionId: purge.sessionId })),
  );
  const preview = (deleted ? [] : chunks.slice(0, PREVIEWED_CHUNKS)).map(({ id, sessionId, timeMs, text }) => ({
    id,
    sessionId,
    time: isoTime(timeMs),
    text: shorten(text, PREVIEW_CHARS),
  }));
  const recordPreview = (deleted ? [] : records.slice(0, PREVIEWED_CHUNKS)).map(({ kind, id, value }) => {
    const row = rowOf(kind);
    const paths = row.placeOf(value).projects.map(({ path }) => path);
    const text = textsOf(row, value).find(Boolean) ?? paths.join(' → ');
    const label = row.noun[0].toUpperCase() + row.noun.slice(1);
    return {
      id,
      sessionId: '',
      time: isoTime(row.timeOf(value) ?? 0),
      text: `${label}: ${shorten(text, PREVIEW_CHARS)}`,
    };
  });
  const files = plural(setAside.length, 'damaged file');
  const warnings =
    setAside.length === 0
      ? []
      : [
          deleted
            ? `Deleted ${files} that may have held it too.`
            : `This also deletes ${files} that may hold it too, and cannot be edited.`,
        ];
  return {
    chunks: chunks.length,
    deleted,
    sessions: plans.length,
    notes: records.filter(({ kind }) => kind === 'note').length,
    records: records.length,
    recordsInWords: describeCounts(countsOf(records)),
    damagedFiles: setAside.length,
    preview: [...recordPreview, ...preview],
    warnings: [...cautions, ...warnings],
  };
}

/** What goes besides what was named, and what stays although it might be expected to go. */
export function cautionsAbout(
  { sessions, projects, catalog }: Inventory,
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
    ...(catalog.damaged.length > 0 ? [DAMAGE_WARNING] : []),
    ...named.map(({ path }) => `The path ${path} holds these words too, and stays until that project is forgotten.`),
  ];
}
