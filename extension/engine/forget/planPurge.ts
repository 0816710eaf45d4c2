import { chunkIdOf } from '../../core/indexing/chunkId';
import { chunkTurn } from '../../core/indexing/chunking';
import { plainSpellingOf, withUmlautsSpeltOut } from '../../core/indexing/spelling';
import { termsOf } from '../../core/indexing/terms';
import type { Span } from '../../core/indexing/wholeBlocks';
import { withoutSpans, type Purge } from '../../core/forgetting/purge';
import { bodyOf, CUT_NOTICE, type SessionFacts, type Turn } from '../../core/sessions/session';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import { withoutInvisible } from '../../core/text/invisibleText';

/** About a chunk's worth. */
const NEARBY_LINES = 12;

/** What to forget within a session. Every condition that is given must hold. */
export interface Selector {
  sinceMs?: number;
  untilMs?: number;
  chunkIds?: ReadonlySet<string>;
  matchesText?: (text: string) => boolean;
}

export interface SessionPlan {
  purge: Purge;
  tombstones: string[];
  chunks: { id: string; timeMs: number; text: string }[];
}

/** Text that holds the query as it is written, even inside a longer word, or all of its words in any form. */
export function textMatcherOf(query: string): (text: string) => boolean {
  const flatten = (text: string): string => plainSpellingOf(withoutInvisible(text)).toLowerCase().replace(/\s+/g, ' ');
  const phrase = /^\s*"([^"]+)"\s*$/.exec(query)?.[1];
  const literal = flatten(phrase ?? query).trim();
  const wanted = phrase ? [] : termsOf(query);
  return (text) => {
    const flat = flatten(text);
    if (literal && flat.includes(literal)) return true;
    // A stem starts as its word does, which spares nearly every chunk the cost of stemming.
    const bare = flat.replace(/[-._'’\u200c]/g, '') + (withUmlautsSpeltOut(text)?.toLowerCase() ?? '');
    if (wanted.length === 0 || !wanted.every((term) => bare.includes(term.slice(0, Math.max(1, term.length - 2)))))
      return false;
    const terms = new Set(termsOf(text));
    return wanted.every((term) => terms.has(term));
  };
}

/** Undefined when the session has nothing that the selector asks for. */
export function planPurge(session: SessionFacts, turns: Turn[], selector: Selector): SessionPlan | undefined {
  const { sinceMs = -Infinity, untilMs = Infinity, chunkIds, matchesText } = selector;
  const isWhole = Object.values(selector).every((condition) => condition === undefined);
  const purge: Purge = { sessionId: session.id, isWhole, dropsTitle: false, turns: [] };
  const plan: SessionPlan = { purge, tombstones: isWhole ? [tombstoneOf.session(session.id)] : [], chunks: [] };
  const kept: Turn[] = [];
  for (const turn of turns) {
    const body = bodyOf(turn);
    const isInPeriod = turn.timeMs >= sinceMs && turn.timeMs <= untilMs;
    const all = (isInPeriod ? chunkTurn(turn) : []).map((span) => {
      const text = body.slice(span.start, span.end);
      return { span, text, id: chunkIdOf(session.id, turn.key, span.start, text) };
    });
    let chosen = all.filter(({ id, text }) => (chunkIds?.has(id) ?? true) && (matchesText?.(text) ?? true));
    if (matchesText && !chunkIds && all.length > 1) chosen = withSplitMatches(all, chosen, body, matchesText);
    const isNamedByPath =
      !chunkIds && [...(turn.files ?? []), all.length === 0 ? body : ''].some((text) => matchesText?.(text));
    const goesWhole =
      isInPeriod && (isNamedByPath || (all.length > 0 ? chosen.length === all.length : !chunkIds && !matchesText));
    if (isInPeriod && !goesWhole && chosen.length === 0 && matchesText && !chunkIds)
      chosen = matchInDiffRest(turn, matchesText);
    if (!goesWhole && chosen.length === 0) {
      kept.push(turn);
      continue;
    }
    const spans = goesWhole ? undefined : chosen.map(({ span }) => span);
    const wording = tombstoneOf.wording(session.id, turn);
    if (spans) kept.push(withoutSpans(turn, spans));
    if (!isWhole) purge.turns.push({ key: turn.key, wording, spans });
    plan.tombstones.push(tombstoneOf.turn(session.id, turn), tombstoneOf.copy(turn), wording);
    if (!isWhole && !spans) plan.tombstones.push(tombstoneOf.remainder(session.id, turn));
    for (const { id, text } of goesWhole ? all : chosen) plan.chunks.push({ id, text, timeMs: turn.timeMs });
  }
  const { title } = session;
  const isEmptied = !isWhole && turns.length > 0 && kept.length === 0;
  purge.dropsTitle = isEmptied || (!isWhole && !!title && (!!matchesText?.(title) || givesAway(title, plan, kept)));
  if (purge.dropsTitle) plan.tombstones.push(tombstoneOf.title(session.id));
  purge.dropsBranch = isEmptied || (!!session.branch && !!matchesText?.(session.branch));
  if (purge.dropsBranch) plan.tombstones.push(tombstoneOf.branch(session.id));
  return plan.tombstones.length > 0 ? plan : undefined;
}

/** The rest of a diff has no chunks. It goes with any cut into its turn, here that of the notice that stands for it. */
function matchInDiffRest(
  turn: Turn,
  matchesText: (text: string) => boolean,
): { span: Span; text: string; id: string }[] {
  const { diffRest = '' } = turn;
  if (!matchesText(diffRest)) return [];
  const lines = diffRest.split('\n');
  const text =
    lines.find(matchesText) ?? lines.map((_, at) => lines.slice(at, at + NEARBY_LINES).join('\n')).find(matchesText);
  const notice = CUT_NOTICE.exec(bodyOf(turn));
  return text && notice ? [{ span: { start: notice.index, end: notice.index + notice[0].length }, text, id: '' }] : [];
}

/** A phrase can start in one chunk and end in the next. */
function withSplitMatches<Chunk extends { span: { start: number; end: number } }>(
  all: Chunk[],
  chosen: Chunk[],
  body: string,
  matchesText: (text: string) => boolean,
): Chunk[] {
  const reachChars = 100;
  const matched = new Set(chosen);
  const added = new Set<Chunk>();
  all.slice(1).forEach((next, at) => {
    const previous = all[at];
    if (matched.has(previous) || matched.has(next)) return;
    const [from, to] = [previous.span.end - reachChars, next.span.start + reachChars];
    if (matchesText(body.slice(Math.max(previous.span.start, from), Math.min(next.span.end, to))))
      added.add(previous).add(next);
  });
  return all.filter((chunk) => matched.has(chunk) || added.has(chunk));
}

/** Whether the title has a word that stood only in what is being forgotten. */
function givesAway(title: string, { chunks }: SessionPlan, kept: Turn[]): boolean {
  const forgotten = new Set(chunks.flatMap(({ text }) => termsOf(text)));
  const exposed = new Set(termsOf(title).filter((term) => forgotten.has(term)));
  for (const turn of kept) {
    if (exposed.size === 0) break;
    for (const term of termsOf(bodyOf(turn))) exposed.delete(term);
  }
  return exposed.size > 0;
}
