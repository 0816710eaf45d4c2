import { CHUNK_FLAGS } from '../indexing/segment';
import { TURN_KINDS } from '../sessions/session';
import { SIMILARITY_FROM_KEYWORDS, type Evidence } from './evidence';
import type { Intent } from './intent';
import { COSINE_BY_DISTANCE, NO_DISTANCE } from './nearest';
import { sessionLengthOf, type Signals } from './signals';
import { TopScores } from './topScores';

const MAX_SCANNED_CHUNKS = 8000;

/** The chunks worth scoring in full, by one pass with the signals that cost a look-up. */
export function shortlist(evidence: Evidence, intent: Intent, weights: Signals, count: number): number[] {
  const { corpus, allowed, exchangeKeywords, cosineScale } = evidence;
  const bySession = Float32Array.from(
    corpus.sessions,
    ({ info }, session) =>
      weights.sessionKeywords * evidence.sessionKeywords[session] +
      weights.sessionMatch * evidence.sessionMatch[session] +
      weights.sessionSimilarity * evidence.sessionSimilarity[session] +
      weights.sessionLength * sessionLengthOf(corpus, session) +
      (info.parentId ? weights.subagent : 0),
  );
  const byKind = new Float32Array(TURN_KINDS.length);
  byKind[TURN_KINDS.indexOf('prompt')] = weights.prompt + (intent.asksForOwnWords ? weights.ownWords : 0);
  byKind[TURN_KINDS.indexOf('reply')] = weights.reply;
  byKind[TURN_KINDS.indexOf('command')] = weights.commandLine;
  byKind[TURN_KINDS.indexOf('edit')] = weights.edit;
  const byFlags = Float32Array.from(
    { length: 2 * CHUNK_FLAGS.output },
    (_, flags) =>
      (flags & CHUNK_FLAGS.failed ? weights.failure : 0) - (flags & CHUNK_FLAGS.output ? weights.commandLine : 0),
  );
  // The words in and around a chunk go together, so its own score and its exchange's stand in for those signals.
  const keywordWeight = weights.keywords + weights.wordsNearby;
  const exchangeWeight = weights.exchangeKeywords + weights.wordsAround;
  const { floor, slope } = SIMILARITY_FROM_KEYWORDS;

  const keywords = evidence.keywords.scores;
  const distances = evidence.vectors?.distances;
  const { kind, flags, timeMs } = corpus;
  const sessionOf = corpus.bySession.groupOf;
  const exchangeOf = corpus.byExchange.groupOf;
  const top = new TopScores(count);
  const { time } = intent;
  const similarityWeight = weights.similarity;
  const offerRange = (first: number, end: number): void => {
    const sessionScore = bySession[sessionOf[first]];
    for (let chunk = first; chunk < end; chunk++) {
      if (allowed !== undefined && allowed[chunk] === 0) continue;
      const distance = distances ? distances[chunk] : NO_DISTANCE;
      const similarity =
        distance === NO_DISTANCE ? floor + slope * keywords[chunk] : COSINE_BY_DISTANCE[distance] * cosineScale;
      const rough =
        keywordWeight * keywords[chunk] +
        similarityWeight * similarity +
        exchangeWeight * exchangeKeywords[exchangeOf[chunk]] +
        sessionScore +
        byKind[kind[chunk]] +
        byFlags[flags[chunk]] +
        (time ? weights.period * time.fitOf(timeMs[chunk]) : 0);
      if (rough > top.threshold) top.offer(chunk, rough);
    }
  };

  // The best sessions are looked through whole. In the others, only a chunk that leads by itself could catch up.
  const isNarrowed = allowed !== undefined || time !== undefined || weights.sessionMatch === 0;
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
