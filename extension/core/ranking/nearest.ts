import type { Corpus } from '../indexing/corpus';
import { DIMENSIONS, signsOf, type PackedVector } from '../indexing/vectors';
import { measureDistances } from './hamming';
import type { Scratch } from './scratch';

const MIN_RESCORED = 700;
const RESCORED_SHARE = 0.0068;

export const NO_DISTANCE = DIMENSIONS + 1;

/** The angle between two vectors is about the share of their signs that differ. */
export const COSINE_BY_DISTANCE = Float32Array.from({ length: NO_DISTANCE }, (_, distance) =>
  Math.cos((Math.PI * distance) / DIMENSIONS),
);

/** Similarity to one question: roughly for every chunk, from the sign bits, and exactly for those asked about. */
export class VectorScores {
  /** Hamming distances; `NO_DISTANCE` for a chunk without a vector. */
  readonly distances: Uint16Array;
  /** The chunks that the rough pass puts nearest, in no order. The exact nearest are nearly always among them. */
  readonly nearest: number[];
  readonly bestCosine: number;
  private readonly cosines: Float32Array;
  private readonly farthest: number;
  private ascending?: Float32Array;

  constructor(
    private readonly corpus: Corpus,
    readonly query: PackedVector,
    scratch: Scratch,
    allowed?: Uint8Array,
  ) {
    const distances = (this.distances = scratch.distances.fill(NO_DISTANCE));
    this.cosines = scratch.cosines;
    const querySigns = signsOf(query.values);
    const histogram = new Uint32Array(NO_DISTANCE);
    for (const { segment, base } of corpus.segments) {
      measureDistances(querySigns, segment.vectors, distances.subarray(base), histogram);
    }
    for (let chunk = 0; allowed && chunk < allowed.length; chunk++) {
      if (allowed[chunk] || distances[chunk] === NO_DISTANCE) continue;
      histogram[distances[chunk]]--;
      distances[chunk] = NO_DISTANCE;
    }

    this.farthest = distanceHolding(histogram, Math.max(MIN_RESCORED, corpus.vectorCount * RESCORED_SHARE));
    this.nearest = chunksWithin(distances, this.farthest);
    this.bestCosine = this.nearest.reduce((best, chunk) => Math.max(best, this.cosineOf(chunk) ?? 0), 0);
  }

  /** From 1, among the nearest. */
  rankOf(chunk: number): number | undefined {
    const { cosines } = this;
    if (this.distances[chunk] > this.farthest) return undefined;
    this.ascending ??= new Float32Array(this.nearest.map((other) => cosines[other])).sort();
    return this.ascending.length - this.ascending.lastIndexOf(cosines[chunk]);
  }

  cosineOf(chunk: number): number | undefined {
    if (this.distances[chunk] === NO_DISTANCE) return undefined;
    return (this.cosines[chunk] ||= this.corpus.cosineTo(chunk, this.query));
  }
}

function chunksWithin(distances: Uint16Array, farthest: number): number[] {
  const chunks: number[] = [];
  for (let chunk = 0; chunk < distances.length; chunk++) if (distances[chunk] <= farthest) chunks.push(chunk);
  return chunks;
}

function distanceHolding(histogram: Uint32Array, count: number): number {
  let farthest = 0;
  for (let held = histogram[0]; held < count && farthest < DIMENSIONS;) held += histogram[++farthest];
  return farthest;
}
