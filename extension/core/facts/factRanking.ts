import type { Ranking } from '../ranking/ranking';
import { weighed } from '../ranking/weights';
import { isByActor } from '../sessions/sessionInfo';
import type { Knowledge } from './knowledge';
import { FactMatch } from './matching';

/** Log odds that a fact is the one that answers. `npm run bench:facts` prints them. */
export const FACT_WEIGHTS = {
  semantic: { statement: 1.93, question: 6.53, words: 3.53, coverage: 2.59, nearPassages: 0.8, askedKind: 1.05 },
  keywords: { statement: 0, question: 0, words: 8.61, coverage: -1.79, nearPassages: 0.62, askedKind: 1.1 },
};

export type FactSignals = (typeof FACT_WEIGHTS)['semantic'];

const BACKING_CHUNKS = 40;
/** Work on one matter seldom lies further apart within a session. */
const NEAR_MS = 10 * 60_000;
/** Keeps the logarithm of no backing at all finite. */
export const LEAST_BACKING = 0.01;
const IN_PERIOD = 2;
const KIND_BY_CUE = { instruction: 'rule', reason: 'decision', fix: 'fix', procedure: 'procedure' };

export interface RankedFact {
  /** The slot that stands for it. */
  head: number;
  /** That it is the one that answers, given that one does. */
  chance: number;
  signals: FactSignals;
}

/** By their own match, and by how well the passages around their quotations match. The best first. */
export function rankFacts(ranking: Ranking, knowledge: Knowledge): RankedFact[] {
  const { index } = knowledge.facts;
  const { wordings, config, intent } = ranking.question;
  const isAllowed = allowedSlots(ranking, knowledge);
  const matches = wordings.map(({ text, vector }) => {
    const retrievers = config['ranking.retrievers'];
    return new FactMatch(index, isAllowed, retrievers === 'vectors' && vector ? '' : text, vector);
  });
  const slots = [...new Set(matches.flatMap(({ shortlist }) => shortlist))];
  const isSemantic = slots.some((slot) => matches[0].cosinesOf(slot));
  const weights = FACT_WEIGHTS[isSemantic ? 'semantic' : 'keywords'];
  const backing = backingOf(ranking);
  const askedKinds = (['instruction', 'reason', 'fix', 'procedure'] as const).flatMap((cue) =>
    intent.asksFor[cue] ? KIND_BY_CUE[cue] : [],
  );
  const best = new Map<number, { odds: number; signals: FactSignals }>();
  for (const slot of slots) {
    const mean = (valueOf: (match: FactMatch) => number): number =>
      matches.reduce((sum, match) => sum + valueOf(match), 0) / matches.length;
    // One that has no vector yet is taken to be as near in meaning as it is in words.
    const cosines = new Map(
      matches.map((match) => [match, isSemantic ? match.cosinesOf(slot) : { statement: 0, question: 0 }]),
    );
    const passages = backing.get(index.sessionIds[index.session[slot]]) ?? [];
    const quoted = passages.length > 0 ? knowledge.facts.rowAt(slot).quotes.map(({ timeMs }) => timeMs) : [];
    const signals = {
      statement: mean((match) => cosines.get(match)?.statement ?? match.coverageOf(slot) / 2),
      question: mean((match) => cosines.get(match)?.question ?? match.coverageOf(slot) / 2),
      words: mean((match) => match.wordsOf(slot)),
      coverage: mean((match) => match.coverageOf(slot)),
      nearPassages: Math.log(
        passages.reduce((sum, { chance, timeMs }) => sum + chance * nearnessOf(timeMs, quoted), LEAST_BACKING),
      ),
      askedKind: Number(askedKinds.includes(knowledge.facts.rowAt(slot).kind)),
    };
    const odds = Math.exp(weighed(signals, weights) + IN_PERIOD * (intent.time?.fitOf(index.saidAtMs[slot]) ?? 0));
    const head = knowledge.head[slot];
    if (odds > (best.get(head)?.odds ?? 0)) best.set(head, { odds, signals });
  }
  const total = [...best.values()].reduce((sum, { odds }) => sum + odds, 0);
  return Array.from(best, ([head, { odds, signals }]) => ({
    head,
    signals,
    chance: odds / total,
  })).sort((a, b) => b.chance - a.chance);
}

/** 1 at one of the times, and falling to 0 away from them. */
export function nearnessOf(timeMs: number, times: number[]): number {
  return Math.exp(-Math.min(...times.map((other) => Math.abs(other - timeMs))) / NEAR_MS);
}

/** 1 for each slot in the question's projects and within its filter, unless the user dropped it. */
function allowedSlots({ corpus, question: { filter } }: Ranking, knowledge: Knowledge): Uint8Array {
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  const { sessionIds, session, saidAtMs } = knowledge.facts.index;
  const inScope = new Set(corpus.sessions.flatMap(({ info }) => (isByActor(info, filter) ? info.id : [])));
  const sessions = sessionIds.map((id) => inScope.has(id));
  const allowed = new Uint8Array(session.length);
  for (let slot = 0; slot < allowed.length; slot++) {
    const head = knowledge.head[slot];
    const isInTime = saidAtMs[slot] >= sinceMs && saidAtMs[slot] <= untilMs;
    allowed[slot] = Number(sessions[session[slot]] && isInTime && head >= 0 && !knowledge.has(head, 'dropped'));
  }
  return allowed;
}

/** The best passages, by their main sessions. */
function backingOf(ranking: Ranking): Map<string, { chance: number; timeMs: number }[]> {
  const backing = new Map<string, { chance: number; timeMs: number }[]>();
  for (const chunk of ranking.candidates.slice(0, BACKING_CHUNKS)) {
    const { id, parentId = id } = ranking.corpus.sessionOf(chunk).info;
    backing.set(parentId, [
      ...(backing.get(parentId) ?? []),
      { chance: ranking.chanceOf(chunk), timeMs: ranking.corpus.timeMs[chunk] },
    ]);
  }
  return backing;
}
