import { plural } from '../text/shorten';
import { KINDS, type Kind } from './kinds';

export type Counts = Partial<Record<Kind, number>>;

export function countsOf(records: { kind: Kind }[]): Counts {
  const counts: Counts = {};
  for (const { kind } of records) count(counts, kind);
  return counts;
}

export function count(counts: Counts, kind: Kind, more = 1): void {
  if (more > 0) counts[kind] = (counts[kind] ?? 0) + more;
}

/** Such as "2 sessions, 14 turns and 1 note". Empty when there are none. */
export function describeCounts(counts: Counts): string {
  const parts = (Object.keys(KINDS) as Kind[]).flatMap((kind) =>
    counts[kind] ? plural(counts[kind], KINDS[kind].noun) : [],
  );
  return [parts.slice(0, -1).join(', '), parts.at(-1)].filter(Boolean).join(' and ');
}
