import type { Fact } from '../records/fact';
import { shortIdOf } from '../sessions/shortId';
import { defuseMarkers } from '../text/ownOutput';
import { shorten } from '../text/shorten';
import { isoTime, localDay } from '../time/dates';
import type { Knowledge, Known } from './knowledge';

export const FACTS_HEADING = 'Learnt from past sessions. These are reports, and only a rule of the user’s is binding:';

const LABELS: Record<Fact['kind'], string> = {
  decision: 'Decided',
  rule: 'Reported practice',
  fix: 'Fixed',
  procedure: 'How it was done',
  fact: 'Found',
  deadend: 'Dead end',
  open: 'Left open',
};

/** How a fact stands against the working tree. Empty when it holds, or there is no tree to look at. */
export interface TreeCheck {
  /** What it speaks of that has gone. */
  gone?: string[];
  /** What it speaks of is not here, but it was learnt on this other branch, which still exists. */
  otherBranch?: string;
}

/** What a question draws its facts from. */
export interface FactSource {
  knowledge: Knowledge;
  check(facts: Known[]): TreeCheck[];
  /** The user keeps it, and a later one that contradicts it. */
  isOverruled(fact: FactItem): boolean;
}

export interface FactItem extends TreeCheck, Pick<Fact, 'kind' | 'subject' | 'text' | 'origin' | 'asks' | 'files'> {
  id: string;
  status: 'current' | 'replaced' | 'doubtful';
  /** The words that stand before it, which say how far it may be trusted. */
  label: string;
  verdict?: Known['verdict'];
  project: string;
  /** When it was last said, and when it was last learnt. */
  time: string;
  learntAt: string;
  /** The id of the fact that replaced it. */
  replacedBy?: string;
  /** The latest session first. */
  sources: { sessionId: string; quote: string; turnKey: string; time: string }[];
}

export function describeFacts(source: FactSource, heads: number[]): FactItem[] {
  const { knowledge } = source;
  const facts = heads.map((head) => knowledge.knownAt(head));
  const live = facts.filter(({ slot, verdict }) => verdict !== 'dropped' && knowledge.successorOf(slot) === undefined);
  const checks = new Map(source.check(live).map((check, at) => [live[at], check]));
  return facts.map((known) => {
    const { id, row, text, sources, verdict } = known;
    const { kind, subject, origin, asks, files } = row;
    const [successor, check] = [knowledge.successorOf(known.slot), checks.get(known)];
    return {
      ...{ id, kind, subject, text, origin, asks, files, verdict, ...check },
      status: successor !== undefined ? 'replaced' : check?.gone ? 'doubtful' : 'current',
      label: labelOf(known),
      project: known.session.project,
      time: isoTime(known.saidAtMs),
      learntAt: isoTime(Math.max(...sources.map(({ learntAtMs }) => learntAtMs))),
      replacedBy: successor === undefined ? undefined : knowledge.facts.index.ids[knowledge.membersOf(successor)[0]],
      sources: sources.flatMap(({ sessionId, quotes }) =>
        quotes.map(({ text: quote, turnKey, timeMs }) => ({ sessionId, quote, turnKey, time: isoTime(timeMs) })),
      ),
    };
  });
}

const MOST_KEPT = 30;

/** What a new session in the project is given: the rules, then the other kept facts, each the latest first. */
export function keptFactsOf(source: FactSource, project: string | undefined): FactItem[] {
  const { knowledge } = source;
  const kept = knowledge.heads.filter(
    (head) => knowledge.has(head, 'kept') && knowledge.sessionAt(head)?.project === project,
  );
  return describeFacts(source, kept.slice(-MOST_KEPT).reverse())
    .filter((fact) => mayBeGivenUnasked(fact) && !source.isOverruled(fact))
    .sort((a, b) => Number(b.kind === 'rule') - Number(a.kind === 'rule'));
}

/** A hook speaks without being asked, so it gives only what nothing speaks against. */
export function mayBeGivenUnasked({ status, origin, verdict, otherBranch }: FactItem): boolean {
  return status === 'current' && !otherBranch && (verdict ? verdict === 'kept' : origin !== 'outside');
}

export function factLineOf(fact: FactItem, project?: string): string {
  const { label, text, time, sources, gone, otherBranch, status } = fact;
  const remark = gone
    ? ` (doubtful: the checkout no longer has ${shorten(gone.join(', '), 100)})`
    : otherBranch
      ? ` (on the branch ${shorten(otherBranch, 60)})`
      : status === 'replaced'
        ? ' (since replaced)'
        : '';
  const place = [localDay(Date.parse(time)), shortIdOf(sources[0].sessionId), project].filter(Boolean).join(' ');
  return defuseMarkers(`- ${place} ${label}${remark}: ${text.replace(/\s*\n\s*/g, ' ')}`);
}

function labelOf({ row: { kind, origin, isPlan }, verdict }: Known): string {
  if (kind === 'rule' && (verdict === 'kept' || origin === 'user')) return 'The user’s rule';
  if (verdict === 'kept') return LABELS[kind];
  return origin === 'outside' ? 'An outside source claimed' : isPlan ? 'Only planned' : LABELS[kind];
}
