import { CHUNK_FLAGS, type ChunkFlag } from '../indexing/segment';
import type { TurnKind } from '../sessions/session';
import { DAY_MS } from '../time/dates';
import type { Evidence } from './evidence';
import type { Intent } from './intent';
import type { Weights } from './weights';

const NEARBY_CHUNKS = 3;
const AROUND_CHUNKS = 12;
const DIALOGUE_CHUNKS = 16;
const USUAL_CHUNK_CHARS = 400;
const SECOND_NEIGHBOUR_SHARE = 0.9;
/** Within a shorter history, a day's difference would count as much as a month's does in a long one. */
const LEAST_HISTORY_MS = 30 * DAY_MS;

/** How one wording of the question matches the chunk and its surroundings. */
export function matchSignalsOf(evidence: Evidence, chunk: number): Pick<Weights, 'match' | 'neighbours' | 'session'> {
  const { corpus, outline, keywords } = evidence;
  const session = corpus.bySession.groupOf[chunk];
  const exchange = corpus.byExchange.groupOf[chunk];
  const similarity = evidence.similarityOf(chunk);
  const place = outline.placeInDialogue[chunk];
  const isConclusion = corpus.hasFlag(chunk, 'conclusion');
  // Filled in, because spreading objects here would take a fifth of a question's time.
  const ofSession = sessionSignalsOf(evidence, session);
  const labels = evidence.labelMatchOf(corpus.sessions[session].info);
  ofSession.title = labels.title;
  ofSession.place = labels.place;
  // A session's last word on a matter outlasts what was tried on the way.
  ofSession.exchangesAfter = Math.log(1 + outline.lastExchange[session] - exchange) / 2;
  return {
    match: {
      keywords: keywords.scores[chunk],
      termsHeld: countBits(keywords.masks[chunk]) / Math.max(1, evidence.terms.length),
      similarity,
      distinctSimilarity: evidence.distinctSimilarityOf(chunk),
      similarityAtScale: similarity * outline.scale,
    },
    neighbours: {
      wordsNearby: evidence.coverageAround(chunk, NEARBY_CHUNKS),
      wordsAround: evidence.coverageAround(chunk, AROUND_CHUNKS),
      wordsInDialogue: evidence.coverageInDialogue(chunk, DIALOGUE_CHUNKS),
      exchangeKeywords: evidence.exchangeKeywords[exchange],
      saidBefore: dialogueMatch(evidence, chunk, corpus.isDialogue(chunk) ? place - 1 : place, -1),
      saidAfter: dialogueMatch(evidence, chunk, place + 1, 1),
      answersPrompt: isConclusion ? evidence.matchOf(outline.promptOf[exchange]) : 0,
    },
    session: ofSession,
  };
}

/** Those that the shortlist can look up. The others are 0. */
export function sessionSignalsOf(evidence: Evidence, session: number): Weights['session'] {
  const { corpus } = evidence;
  return {
    sessionKeywords: evidence.sessionKeywords[session],
    sessionMatch: evidence.sessionMatch[session],
    sessionSimilarity: evidence.sessionSimilarity[session],
    sessionCoverage: evidence.sessionCoverage[session],
    sessionMatchAtScale: evidence.sessionMatch[session] * evidence.outline.scale,
    // A long session matches something in every question, so its match says less about any one of its chunks.
    sessionLength: Math.log(1 + corpus.bySession.termCounts[session] / 50) / 4,
    title: 0,
    place: 0,
    exchangesAfter: 0,
  };
}

/** What the chunk is, and whether that is the kind of answer that the question asks for. */
export function priorSignalsOf(
  { corpus, outline }: Evidence,
  intent: Intent,
  chunk: number,
): Pick<Weights, 'kind' | 'form' | 'period' | 'length'> {
  const { kind, form } = traitSignalsOf(outline.scale, intent, corpus.kindOf(chunk), corpus.flags[chunk]);
  const relativeLength = Math.log((corpus.charsOf(chunk) + 16) / USUAL_CHUNK_CHARS);
  const historyMs = Math.max(LEAST_HISTORY_MS, corpus.latestMs - outline.earliestMs);
  kind.subagent = Number(corpus.sessionOf(chunk).info.parentId !== undefined);
  kind.depthInTurn = Math.log(1 + outline.depthInTurn[chunk]) / 2;
  kind.turnLength = Math.log(outline.turnLength[chunk]) / 2;
  form.present = intent.asksFor.present ? 1 - (corpus.latestMs - corpus.timeMs[chunk]) / historyMs : 0;
  return {
    kind,
    form,
    period: { period: intent.time?.fitOf(corpus.timeMs[chunk]) ?? 0 },
    length: { length: relativeLength / 2, excessLength: Math.max(0, relativeLength) },
  };
}

/** The priors that a chunk's kind and flags settle, which the shortlist can look up. The others are 0. */
export function traitSignalsOf(
  scale: number,
  { asksFor, asksForOwnWords }: Intent,
  kind: TurnKind,
  flags: number,
): Pick<Weights, 'kind' | 'form'> {
  const has = (flag: ChunkFlag): boolean => (flags & CHUNK_FLAGS[flag]) !== 0;
  const isCommandLine = kind === 'command' && !has('output');
  return {
    kind: {
      prompt: Number(kind === 'prompt'),
      reply: Number(kind === 'reply'),
      conclusion: Number(has('conclusion')),
      conclusionAtScale: Number(has('conclusion')) * scale,
      commandLine: Number(isCommandLine),
      commandOutput: Number(kind === 'command' && has('output')),
      failure: Number(has('failed')),
      showsError: Number(has('showsError')),
      edit: Number(kind === 'edit'),
      report: Number(kind === 'report' || kind === 'task'),
      narration: Number(has('narration')),
      asks: Number(has('asks')),
      tellsChange: Number(has('tellsChange')),
      table: Number(has('table')),
      subagent: 0,
      depthInTurn: 0,
      turnLength: 0,
    },
    form: {
      ownWords: Number(asksForOwnWords && kind === 'prompt'),
      instruction: Number(asksFor.instruction && kind === 'prompt'),
      reason: Number(asksFor.reason && has('givesReason')),
      fix: Number(asksFor.fix && (has('givesReason') || has('tellsChange'))),
      procedure: Number(asksFor.procedure && (isCommandLine || has('code'))),
      output: Number(asksFor.output && kind === 'command' && (has('failed') || has('output'))),
      reversal: Number(asksFor.present && has('reverses')),
      present: 0,
    },
  };
}

/** An answer seldom repeats its question. Tool calls are stepped over: beside a coding turn they are mostly noise. */
function dialogueMatch(evidence: Evidence, chunk: number, place: number, step: 1 | -1): number {
  const { groupOf } = evidence.corpus.bySession;
  const matchAt = (at: number): number => {
    const other = at < 0 ? undefined : evidence.outline.dialogue.at(at);
    return evidence.matchOf(other !== undefined && groupOf[other] === groupOf[chunk] ? other : undefined);
  };
  return (matchAt(place) + SECOND_NEIGHBOUR_SHARE * matchAt(place + step)) / 2;
}

function countBits(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}
