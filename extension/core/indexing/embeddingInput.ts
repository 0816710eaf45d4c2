import { hash53 } from '../text/hash';
import { bodyOf, speakerOf, TURN_KINDS, type Turn } from '../sessions/session';
import { CHUNK_FLAGS, type Segment } from './segment';
import { vectorTableOf, type PackedVector, type VectorEntry, type VectorTable } from './vectors';

type Unembedded = Omit<Segment, 'vectors'>;

/** Past this a turn is a pasted log or a dump, which keywords serve well enough. */
const MAX_EMBEDDED_CHARS = 100_000;

/** The start of a change or a command says what it is about, and the model's time grows with the length. */
const MAX_TOOL_CHARS = 500;
/** Further into a tool's output, a vector finds nothing that its words do not. */
const MAX_EMBEDDED_OUTPUT_CHARS = 300;

const OPENING_CHARS = { prompt: 600, conclusion: 1000 };
/** A longer chunk is code or a log that was kept whole. */
const MAX_PROSE_CHARS = 700;

export function wantsVector(turn: Turn, start: number): boolean {
  const isPlainOutput = (turn.kind === 'tool' || turn.kind === 'command') && turn.outcome !== 'failed';
  return (
    start <
    (isPlainOutput ? Math.min(MAX_EMBEDDED_CHARS, turn.text.length + MAX_EMBEDDED_OUTPUT_CHARS) : MAX_EMBEDDED_CHARS)
  );
}

export function embeddingInputOf(segment: Unembedded, chunk: number): string {
  const { turn, start, end } = segment.index.chunks;
  const whole = segment.turnAt(turn[chunk]);
  const most = speakerOf(whole.kind) === 'tool' ? MAX_TOOL_CHARS : Infinity;
  return bodyOf(whole).slice(start[chunk], Math.min(end[chunk], start[chunk] + most));
}

/** Most answers stand in the openings of prompts and replies, which are a small part of the text. They are embedded first. */
export function isEmbeddedFirst({ turns, chunks }: Segment['index'], chunk: number): boolean {
  const kind = TURN_KINDS[turns.kind[chunks.turn[chunk]]];
  const [start, flags] = [chunks.start[chunk], chunks.flags[chunk]];
  if (chunks.end[chunk] - start > MAX_PROSE_CHARS || flags & CHUNK_FLAGS.narration) return false;
  if (kind === 'prompt') return start < OPENING_CHARS.prompt;
  return kind === 'reply' && (flags & CHUNK_FLAGS.conclusion ? start < OPENING_CHARS.conclusion : start === 0);
}

/** The chunks that still want a vector, newest first. */
export function chunksWithoutVector({ index, vectors }: Omit<Segment, 'turnAt'>): number[] {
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
