import type { Corpus } from '../indexing/corpus';
import { isByActor, type SessionFilter } from '../sessions/sessionInfo';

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
  return allowed;
}

export function passesChunk(corpus: Corpus, chunk: number, filter: SessionFilter): boolean {
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  return (
    isByActor(corpus.sessionOf(chunk).info, filter) &&
    corpus.timeMs[chunk] >= sinceMs &&
    corpus.timeMs[chunk] <= untilMs
  );
}
