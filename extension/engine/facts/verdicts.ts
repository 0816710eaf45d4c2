import type { FactRow } from '../../core/facts/factIndex';
import type { Knowledge, Known } from '../../core/facts/knowledge';
import { fact } from '../../core/records/fact';
import { judgementIdOf, type Judgement } from '../../core/records/judgement';
import type { Records } from '../operations/decide';

/** On each of its sources, so that the verdict stays when one of them is forgotten. */
export function putVerdict(
  records: Records,
  keptOut: ReadonlySet<string>,
  { row, sources }: Known,
  isKept: boolean,
  wording = wordingOf(row),
): void {
  const atMs = Math.max(Date.now(), (row.judgement?.atMs ?? 0) + 1);
  for (const source of sources)
    records.put(
      'judgement',
      judgementIdOf(source.id, keptOut),
      judgementOn(source, isKept, wording, atMs + Number(source.id === row.id)),
    );
}

/** The facts that have a verdict, and have since been learnt from a session that lacks it. */
export function partlyJudgedIn(knowledge: Knowledge | undefined): Known[] {
  if (!knowledge) return [];
  const isJudged = (slot: number): boolean => knowledge.facts.index.judgedAtMs[slot] > 0;
  return knowledge.heads
    .filter((head) => isJudged(head) && !knowledge.membersOf(head).every(isJudged))
    .map((head) => knowledge.knownAt(head));
}

/** As of just before the verdict itself, which therefore still speaks for the fact. */
export function extendVerdict(records: Records, keptOut: ReadonlySet<string>, { row, sources }: Known): void {
  if (!row.judgement) return;
  const { isKept, atMs } = row.judgement;
  for (const source of sources.filter(({ judgement }) => !judgement))
    records.offer(
      'judgement',
      judgementIdOf(source.id, keptOut),
      judgementOn(source, isKept, wordingOf(row), atMs - 1),
    );
}

/** The user's own words, if they gave any. */
function wordingOf({ text, judgement }: FactRow): string | undefined {
  return judgement && judgement.text !== text ? judgement.text : undefined;
}

/** Without a wording it has its own source's words, since another session's would outlive that session here. */
function judgementOn(source: FactRow, isKept: boolean, wording: string | undefined, atMs: number): Judgement {
  const { project, repository, sessionId } = source;
  const quotes = fact.quotesOf(source).map(({ turnKey, text = '' }) => ({ turnKey, text }));
  return { isKept, text: wording ?? source.text, atMs, project, repository, sessionId, quotes };
}
