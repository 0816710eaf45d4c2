import { rowOf, type StoredRecord } from '../../core/records/kinds';
import { textsOf, type Quote } from '../../core/records/recordKind';
import type { Inventory } from '../inventory/inventory';
import type { Selector, SessionPlan } from './planPurge';

const TELLING_LINE_CHARS = 30;

interface RecordSelector extends Selector {
  project?: string;
  /** A selector names something that only transcripts have, such as a session, so only what rests on one can match. */
  isForTranscripts: boolean;
}

/** The records whose words the selector matches, those that rest on turns that are going, and a lost project's paths. */
export function forgottenRecords(inventory: Inventory, plans: SessionPlan[], selector: RecordSelector): StoredRecord[] {
  const { sinceMs = -Infinity, untilMs = Infinity, matchesText, project, chunkIds, isForTranscripts } = selector;
  const bySession = new Map(plans.map((plan) => [plan.purge.sessionId, plan]));
  const emptied = emptiedProjects(inventory, bySession);
  const isWhole = !isForTranscripts && !chunkIds && !matchesText && sinceMs === -Infinity && untilMs === Infinity;
  if (project && isWhole) emptied.add(project);
  return inventory.decisions.records().filter(({ kind, value }) => {
    const row = rowOf(kind);
    if (row.quotesOf(value).some((quote) => losesQuote(bySession.get(quote.sessionId), quote))) return true;
    const homes = row.placeOf(value).projects.map(({ path }) => inventory.homeOf({ path, isRoot: false }));
    const texts = textsOf(row, value);
    if (texts.length === 0) return homes.some((home) => emptied.has(home));
    const timeMs = row.timeOf(value) ?? 0;
    if (isForTranscripts || chunkIds || (project && !homes.includes(project))) return false;
    return timeMs >= sinceMs && timeMs <= untilMs && (matchesText?.(texts.join('\n')) ?? true);
  });
}

/** Those of which no turn is left. */
function emptiedProjects({ sessions }: Inventory, plans: Map<string, SessionPlan>): Set<string> {
  const emptied = new Set(Array.from(plans.keys()).flatMap((id) => sessions.get(id)?.project ?? []));
  for (const { id, project, turnCount } of sessions.values()) {
    const purge = plans.get(id)?.purge;
    if (!purge?.isWhole && purge?.turns.filter(({ spans }) => !spans).length !== turnCount) emptied.delete(project);
  }
  return emptied;
}

function losesQuote(plan: SessionPlan | undefined, { turnKey, text: quoted = '', end = Infinity }: Quote): boolean {
  if (!plan) return false;
  // A cut shifts what follows it, so a quotation is kept only if it ends before the first one.
  const cut = plan.purge.turns.find(({ key }) => key === turnKey);
  if (plan.purge.isWhole || (cut && (cut.spans?.[0].start ?? 0) < end)) return true;
  // The turn may have been read anew since, with the passage at another place.
  const lines = quoted.split('\n').filter((line) => line.length >= TELLING_LINE_CHARS);
  return plan.chunks.some(({ text }) => text === quoted || lines.some((line) => text.includes(line)));
}
