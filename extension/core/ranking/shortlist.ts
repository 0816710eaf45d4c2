import { CHUNK_FLAGS } from '../indexing/segment';
import { TURN_KINDS } from '../sessions/session';
import { SIMILARITY_FROM_KEYWORDS, type Evidence } from './evidence';
import type { Intent } from './intent';
import { COSINE_BY_DISTANCE, NO_DISTANCE } from './nearest';
import { sessionSignalsOf, traitSignalsOf } from './signals';
import { TopScores } from './topScores';
import { weighed, type Weights } from './weights';

const MAX_SCANNED_CHUNKS = 8000;
const FLAG_COMBINATIONS = 2 * Math.max(...Object.values(CHUNK_FLAGS));
/** What the terms around a chunk come to, for each unit of its own keyword score and of its exchange's. */
const COVERAGE = { ofKeywords: 0.6, ofExchange: 0.5 };

/** The chunks worth scoring in full, by one pass with the signals that cost a look-up. */
export function shortlist(evidence: Evidence, intent: Intent, weights: Weights, count: number): number[] {
  const { corpus, allowed, exchangeKeywords, cosineScale } = evidence;
  const { match, neighbours } = weights;
  const bySession = Float32Array.from(corpus.sessions, (_, session) =>
    weighed(sessionSignalsOf(evidence, session), weights.session),
  );
  const byTraits = new Float32Array(TURN_KINDS.length * FLAG_COMBINATIONS).fill(NaN);
  const weighTraits = (chunk: number): number => {
    const signals = traitSignalsOf(evidence.outline.scale, intent, corpus.kindOf(chunk), corpus.flags[chunk]);
    return weighed(signals.kind, weights.kind) + weighed(signals.form, weights.form);
  };
  const depthWeight = weights.kind.depthInTurn + weights.kind.turnLength;
  const byDepth = Float32Array.from({ length: 256 }, (_, depth) => (depthWeight * Math.log(1 + depth)) / 2);
  const keywordWeight = match.keywords + COVERAGE.ofKeywords * (match.termsHeld + neighbours.wordsNearby);
  const exchangeWeight =
    neighbours.exchangeKeywords + COVERAGE.ofExchange * (neighbours.wordsAround + neighbours.wordsInDialogue);
  const { floor, slope } = SIMILARITY_FROM_KEYWORDS;

  const keywords = evidence.keywords.scores;
  const distances = evidence.vectors?.distances;
  const { kind, flags, timeMs } = corpus;
  const sessionOf = corpus.bySession.groupOf;
  const exchangeOf = corpus.byExchange.groupOf;
  const top = new TopScores(count);
  const { time } = intent;
  const similarityWeight = match.similarity + match.distinctSimilarity;
  const { depthInTurn } = evidence.outline;
  const offerRange = (first: number, end: number): void => {
    const sessionScore = bySession[sessionOf[first]];
    for (let chunk = first; chunk < end; chunk++) {
      if (allowed !== undefined && allowed[chunk] === 0) continue;
      const distance = distances ? distances[chunk] : NO_DISTANCE;
      const similarity =
        distance === NO_DISTANCE ? floor + slope * keywords[chunk] : COSINE_BY_DISTANCE[distance] * cosineScale;
      const traits = kind[chunk] * FLAG_COMBINATIONS + flags[chunk];
      if (Number.isNaN(byTraits[traits])) byTraits[traits] = weighTraits(chunk);
      const rough =
        keywordWeight * keywords[chunk] +
        similarityWeight * similarity +
        exchangeWeight * exchangeKeywords[exchangeOf[chunk]] +
        sessionScore +
        byTraits[traits] +
        byDepth[depthInTurn[chunk]] +
        (time ? weights.period.period * time.fitOf(timeMs[chunk]) : 0);
      if (rough > top.threshold) top.offer(chunk, rough);
    }
  };

  // The best sessions are looked through whole. In the others, only a chunk that leads by itself could catch up.
  const isNarrowed = allowed !== undefined || time !== undefined || weights.session.sessionMatch === 0;
  const isScanned = new Uint8Array(corpus.sessions.length);
  let scanned = 0;
  for (const session of [...bySession.keys()].sort((a, b) => bySession[b] - bySession[a])) {
    if (scanned > MAX_SCANNED_CHUNKS && !isNarrowed) break;
    isScanned[session] = 1;
    for (const { base, summary } of corpus.sessions[session].parts) {
      offerRange(base + summary.firstChunk, base + summary.firstChunk + summary.chunkCount);
      scanned += summary.chunkCount;
    }
  }
  for (const chunk of new Set([...evidence.keywordLeaders, ...(evidence.vectors?.nearest ?? [])])) {
    if (!isScanned[sessionOf[chunk]]) offerRange(chunk, chunk + 1);
  }
  return top.best();
}
