import type { Corpus } from '../indexing/corpus';
import { cosine, DIMENSIONS, packVector, type PackedVector } from '../indexing/vectors';

/** In powers of ten of a scope's chunks: the middle, and the bounds, of what the fit has seen. */
export const SCALE = { usual: 4, least: 2.7, most: 4.5 };
const SAMPLED_VECTORS = 300;
const MAX_COUNTED_CHUNKS = 255;

/** The cosine of any two texts of a project, for one that has too few vectors to tell. */
const USUAL_COMMON_SHARE = 0.15;
const LEAST_LENGTHS = 0.25;

/** Of the dialogue's vectors. */
interface Mean {
  direction: PackedVector;
  length: number;
}

const outlines = new WeakMap<Corpus, Outline>();

export function outlineOf(corpus: Corpus): Outline {
  let outline = outlines.get(corpus);
  if (!outline) outlines.set(corpus, (outline = new Outline(corpus)));
  return outline;
}

/** What ranking needs to know of a corpus, whatever the question. */
export class Outline {
  /** For each chunk, how many of its turn come before it, and how many the turn has. */
  readonly depthInTurn: Uint8Array;
  readonly turnLength: Uint8Array;
  /** The chunks of prompts and replies, in order. */
  readonly dialogue: number[] = [];
  /** For each chunk, the place in `dialogue` of the last one up to it; -1 before the first. */
  readonly placeInDialogue: Int32Array;
  /** For each session, its last exchange. */
  readonly lastExchange: Uint32Array;
  /** For each exchange, its first chunk. */
  readonly promptOf: number[] = [];
  /** How large the corpus is, from -1.3 to 0.5. A few sessions are told apart by other things than months of them. */
  readonly scale: number;
  readonly earliestMs: number;
  private readonly mean?: Mean;

  constructor(corpus: Corpus) {
    const { size } = corpus;
    this.depthInTurn = new Uint8Array(size);
    this.turnLength = new Uint8Array(size);
    this.placeInDialogue = new Int32Array(size);
    this.lastExchange = new Uint32Array(corpus.sessions.length);
    for (let chunk = 0, first = 0; chunk < size; chunk++) {
      this.depthInTurn[chunk] = Math.min(MAX_COUNTED_CHUNKS, chunk - first);
      if (corpus.isDialogue(chunk)) this.dialogue.push(chunk);
      this.placeInDialogue[chunk] = this.dialogue.length - 1;
      this.lastExchange[corpus.bySession.groupOf[chunk]] = corpus.byExchange.groupOf[chunk];
      this.promptOf[corpus.byExchange.groupOf[chunk]] ??= chunk;
      if (chunk + 1 < size && !corpus.opensTurn(chunk + 1)) continue;
      const length = Math.min(MAX_COUNTED_CHUNKS, chunk + 1 - first);
      while (first <= chunk) this.turnLength[first++] = length;
    }
    this.scale = Math.min(SCALE.most, Math.max(SCALE.least, Math.log10(size))) - SCALE.usual;
    this.earliestMs = corpus.sessions.reduce((ms, { info }) => Math.min(ms, info.startedAtMs), corpus.latestMs);
    this.mean = meanOf(corpus, this.dialogue);
  }

  /** The cosine that is left when what all of the project's texts share is taken from both vectors. */
  distinctCosine(a: PackedVector, b: PackedVector, plain = cosine(a, b)): number {
    const { mean } = this;
    if (!mean) return (plain - USUAL_COMMON_SHARE) / (1 - USUAL_COMMON_SHARE);
    const [commonA, commonB] = [cosine(a, mean.direction) * mean.length, cosine(b, mean.direction) * mean.length];
    const square = mean.length ** 2;
    const lengths = Math.sqrt((1 - 2 * commonA + square) * (1 - 2 * commonB + square));
    return (plain - commonA - commonB + square) / Math.max(lengths, LEAST_LENGTHS);
  }
}

function meanOf(corpus: Corpus, chunks: number[]): Mean | undefined {
  const stride = Math.ceil(chunks.length / SAMPLED_VECTORS);
  const vectors = chunks.filter((_, at) => at % stride === 0).flatMap((chunk) => corpus.vectorOf(chunk) ?? []);
  // The mean of a few vectors is their subject, and not what any text of the project has.
  if (vectors.length < SAMPLED_VECTORS / 6) return undefined;
  const mean = new Float32Array(DIMENSIONS);
  for (const { values, scale } of vectors) {
    for (let at = 0; at < DIMENSIONS; at++) mean[at] += (values[at] * scale) / vectors.length;
  }
  const length = Math.hypot(...mean);
  return { direction: packVector(mean.map((value) => value / length)), length };
}
