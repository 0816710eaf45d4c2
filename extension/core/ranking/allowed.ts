import type { Corpus, CorpusSession } from '../indexing/corpus';
import { TURN_KINDS } from '../sessions/session';
import { isByActor, type SessionFilter } from '../sessions/sessionInfo';

const COMPACTION = TURN_KINDS.indexOf('compaction');

/** 1 for each chunk that passes the filter; undefined when there is no filter. */
export function allowedChunks(corpus: Corpus, filter: SessionFilter): Uint8Array | undefined {
  if (Object.values(filter).every((value) => value === undefined)) return undefined;
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  const sessions = corpus.sessions.map(({ info }) => isByActor(info, filter));
  const allowed = new Uint8Array(corpus.size);
  for (let chunk = 0; chunk < corpus.size; chunk++) {
    const timeMs = corpus.timeMs[chunk];
    allowed[chunk] = Number(sessions[corpus.bySession.groupOf[chunk]] && timeMs >= sinceMs && timeMs <= untilMs);
  }
  for (const session of corpus.sessions.filter(({ info }) => filter.withheld?.sessionIds.has(info.id)))
    for (const chunk of corpus.chunksOf(session)) if (isWithheld(corpus, chunk, filter)) allowed[chunk] = 0;
  const asking = corpus.sessions.find(({ info }) => info.id === filter.askedFrom);
  for (const chunk of asking ? chunksInContext(asking) : []) allowed[chunk] = 0;
  return allowed;
}

/** What the session's agent still has before it: all since its last compaction. */
function chunksInContext({ parts }: CorpusSession): number[] {
  let chunks: number[] = [];
  for (const { base, segment, summary } of parts) {
    const { firstTurn, turnCount, firstChunk, chunkCount } = summary;
    const compaction = segment.index.turns.kind.subarray(firstTurn, firstTurn + turnCount).lastIndexOf(COMPACTION);
    if (compaction >= 0) chunks = [];
    for (let chunk = firstChunk; chunk < firstChunk + chunkCount; chunk++) {
      if (segment.index.chunks.turn[chunk] > firstTurn + compaction) chunks.push(base + chunk);
    }
  }
  return chunks;
}

export function passesChunk(corpus: Corpus, chunk: number, filter: SessionFilter): boolean {
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  return (
    isByActor(corpus.sessionOf(chunk).info, filter) &&
    corpus.timeMs[chunk] >= sinceMs &&
    corpus.timeMs[chunk] <= untilMs &&
    !isWithheld(corpus, chunk, filter)
  );
}

function isWithheld(corpus: Corpus, chunk: number, { withheld }: SessionFilter): boolean {
  return !!withheld?.sessionIds.has(corpus.sessionOf(chunk).info.id) && withheld.hasTurn(corpus.passageOf(chunk).turn);
}
