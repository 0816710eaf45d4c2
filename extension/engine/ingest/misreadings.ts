import { agentOf } from '../../core/sessions/agents';
import type { Unknowns } from '../../core/sessions/transcript';
import { plural } from '../../core/text/shorten';
import type { SavedPosition } from '../../store/shardTruth';

const NAMED_KINDS = 4;

export interface Misreading {
  /** Records of a type that the reader does not know, and tool calls that it could not interpret. */
  notUnderstood: number;
  /** Set when some of those seem to hold work. It says what that means and what to do. */
  misreading?: string;
}

/** For one agent, over all of its transcripts that have been read. */
export function misreadingsOf(source: string, positions: Iterable<SavedPosition>): Misreading {
  const total: Unknowns = { misread: {}, others: 0 };
  const own = [...positions].filter((position) => position.source === source).sort((a, b) => a.mtimeMs - b.mtimeMs);
  const counts = new Map<string, number>();
  for (const { unknowns: { misread = {}, others = 0, agentVersion } = {} } of own) {
    total.others += others;
    for (const [kind, count] of Object.entries(misread)) {
      counts.set(kind, (counts.get(kind) ?? 0) + count);
      total.agentVersion = agentVersion;
    }
  }
  total.misread = Object.fromEntries(counts);
  return { notUnderstood: total.others + countOf(total), misreading: misreadingOf(source, total) };
}

export function misreadingOf(source: string, unknowns: Unknowns | undefined): string | undefined {
  if (!unknowns || countOf(unknowns) === 0) return undefined;
  const agent = [agentOf(source).label, unknowns.agentVersion].filter(Boolean).join(' ');
  const kinds = Object.entries(unknowns.misread)
    .sort(([, a], [, b]) => b - a)
    .slice(0, NAMED_KINDS)
    .map(([kind]) => kind);
  return `${agent} wrote ${plural(countOf(unknowns), 'record')} that Retrace does not understand (${kinds.join(', ')}), so some of that work is missing or misread. Update Retrace: it then reads the transcripts again.`;
}

function countOf({ misread }: Unknowns): number {
  return Object.values(misread).reduce((sum, count) => sum + count, 0);
}
