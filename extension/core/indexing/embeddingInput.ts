import { hash53 } from '../text/hash';
import { bodyOf, type Turn } from '../sessions/session';
import { CHUNK_FLAGS, type Segment } from './segment';
import { vectorTableOf, type PackedVector, type VectorEntry, type VectorTable } from './vectors';

type Unembedded = Omit<Segment, 'vectors'>;

/** Past this a turn is a pasted log or a dump, which keywords serve well enough. */
const MAX_EMBEDDED_CHARS = 100_000;

export function wantsVector(_turn: Turn, start: number): boolean {
  return start < MAX_EMBEDDED_CHARS;
}

export function embeddingInputOf(segment: Unembedded, chunk: number): string {
  const { turn, start, end } = segment.index.chunks;
  return bodyOf(segment.turnAt(turn[chunk])).slice(start[chunk], end[chunk]);
}

/** The chunks that still want a vector, newest first. */
export function chunksWithoutVector({ index, vectors }: Segment): number[] {
  const done = new Set(vectors.chunks);
  const timeOf = (chunk: number): number => index.turns.timeMs[index.chunks.turn[chunk]];
  return [...index.chunks.flags.keys()]
    .filter((chunk) => index.chunks.flags[chunk] & CHUNK_FLAGS.wantsVector && !done.has(chunk))
    .sort((a, b) => timeOf(b) - timeOf(a) || a - b);
}

/** Gives each chunk the vector that was made of its text, if any. Vectors of text that is gone are left behind. */
export function matchVectors(segment: Unembedded, vectorsByKey: ReadonlyMap<number, PackedVector>): VectorTable {
  const entries: VectorEntry[] = [];
  if (vectorsByKey.size === 0) return vectorTableOf(entries);
  segment.index.chunks.flags.forEach((flags, chunk) => {
    if (!(flags & CHUNK_FLAGS.wantsVector)) return;
    const key = hash53(embeddingInputOf(segment, chunk));
    const vector = vectorsByKey.get(key);
    if (vector) entries.push({ values: vector.values, scale: vector.scale, key, chunk });
  });
  return vectorTableOf(entries);
}
