import type { Config } from '../config';
import type { Corpus } from '../indexing/corpus';
import { CHUNK_FLAGS } from '../indexing/segment';
import type { Evidence } from './evidence';
import type { Intent } from './intent';

/**
 * A chunk's relevance is the sum of its signals times these weights: the logarithm of its odds of holding the answer.
 * They start from `npm run bench:fit`; docs/retrieval.md says where they depart from it, and why.
 */
export const WEIGHTS = {
  keywords: 0.5,
  similarity: 3.2,
  wordsNearby: 3,
  wordsAround: 1.8,
  exchangeKeywords: 1,
  sessionKeywords: 1,
  sessionMatch: 3.3,
  sessionSimilarity: 3,
  title: 1.5,
  place: 0.9,
  saidBefore: 1.8,
  saidAfter: 0.7,
  prompt: 2.2,
  reply: 1.9,
  conclusion: 0.4,
  commandLine: 1.1,
  failure: 1.5,
  edit: -2,
  subagent: -0.6,
  opensTurn: 1.1,
  ownWords: 3.2,
  period: 4,
  length: 1.1,
  excessLength: -2.2,
  sessionLength: -0.9,
};

export type Signal = keyof typeof WEIGHTS;
export type Signals = Record<Signal, number>;

/** Signals in groups, each of which a setting can turn off and an explanation can name. */
export const SIGNAL_GROUPS = {
  match: ['keywords', 'similarity'],
  neighbours: ['wordsNearby', 'wordsAround', 'exchangeKeywords', 'saidBefore', 'saidAfter'],
  session: ['sessionKeywords', 'sessionMatch', 'sessionSimilarity', 'title', 'place', 'sessionLength'],
  kind: ['prompt', 'reply', 'conclusion', 'commandLine', 'failure', 'edit', 'subagent', 'opensTurn', 'ownWords'],
  period: ['period'],
  length: ['length', 'excessLength'],
} satisfies Record<string, Signal[]>;

export function weightsFor(config: Config): Signals {
  const weights = { ...WEIGHTS };
  const { neighbours, session, kind, length } = SIGNAL_GROUPS;
  const off = [
    ...(config['ranking.context'] ? [] : [...neighbours, ...session]),
    ...(config['ranking.priors'] ? [] : kind),
    ...(config['ranking.lengthPenalty'] ? [] : length),
  ];
  for (const signal of off) weights[signal] = 0;
  // The words in a chunk count towards those near it, so their weight has to stay somewhere.
  if (!config['ranking.context']) weights.keywords += WEIGHTS.wordsNearby;
  return weights;
}

const NEARBY_CHUNKS = 3;
const AROUND_CHUNKS = 12;
const USUAL_CHUNK_CHARS = 400;
/** Further than this, the last thing said is no longer about the same step. */
const DIALOGUE_REACH = 40;
const SECOND_NEIGHBOUR_SHARE = 0.9;

export function signalsOf(evidence: Evidence, intent: Intent, chunk: number): Signals {
  const { corpus } = evidence;
  const session = corpus.bySession.groupOf[chunk];
  const { info } = corpus.sessions[session];
  const kind = corpus.kindOf(chunk);
  const flags = corpus.flags[chunk];
  const relativeLength = (corpus.charsOf(chunk) + 16) / USUAL_CHUNK_CHARS;
  const labels = evidence.labelMatchOf(info);
  return {
    keywords: evidence.keywords.scores[chunk],
    similarity: evidence.similarityOf(chunk),
    wordsNearby: evidence.coverageAround(chunk, NEARBY_CHUNKS),
    wordsAround: evidence.coverageAround(chunk, AROUND_CHUNKS),
    exchangeKeywords: evidence.exchangeKeywords[corpus.byExchange.groupOf[chunk]],
    sessionKeywords: evidence.sessionKeywords[session],
    sessionMatch: evidence.sessionMatch[session],
    sessionSimilarity: evidence.sessionSimilarity[session],
    title: labels.title,
    place: labels.place,
    saidBefore: dialogueMatch(evidence, chunk, -1),
    saidAfter: dialogueMatch(evidence, chunk, 1),
    prompt: Number(kind === 'prompt'),
    reply: Number(kind === 'reply'),
    conclusion: Number((flags & CHUNK_FLAGS.conclusion) !== 0),
    commandLine: Number(kind === 'command' && !(flags & CHUNK_FLAGS.output)),
    failure: Number((flags & CHUNK_FLAGS.failed) !== 0),
    edit: Number(kind === 'edit'),
    subagent: Number(info.parentId !== undefined),
    opensTurn: Number(corpus.opensTurn(chunk)),
    ownWords: Number(intent.asksForOwnWords && kind === 'prompt'),
    period: intent.time?.fitOf(corpus.timeMs[chunk]) ?? 0,
    length: Math.log(relativeLength) / 2,
    excessLength: Math.max(0, Math.log(relativeLength)),
    sessionLength: sessionLengthOf(corpus, session),
  };
}

/** A long session matches something in every question, so its match says less about any one of its chunks. */
export function sessionLengthOf(corpus: Corpus, session: number): number {
  return Math.log(1 + corpus.bySession.termCounts[session] / 50) / 4;
}

/** An answer seldom repeats its question. Tool calls are stepped over: beside a coding turn they are mostly noise. */
function dialogueMatch(evidence: Evidence, chunk: number, step: 1 | -1): number {
  const first = nextInDialogue(evidence.corpus, chunk, step);
  const second = first === undefined ? undefined : nextInDialogue(evidence.corpus, first, step);
  return (evidence.matchOf(first) + SECOND_NEIGHBOUR_SHARE * evidence.matchOf(second)) / 2;
}

function nextInDialogue(corpus: Corpus, chunk: number, step: 1 | -1): number | undefined {
  const { groupOf } = corpus.bySession;
  for (let distance = 1, other = chunk + step; distance <= DIALOGUE_REACH; distance++, other += step) {
    if (other < 0 || other >= corpus.size || groupOf[other] !== groupOf[chunk]) break;
    const kind = corpus.kindOf(other);
    if (kind === 'prompt' || kind === 'reply') return other;
  }
  return undefined;
}
