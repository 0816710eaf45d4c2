import { cosine, type PackedVector } from '../indexing/vectors';

const MIN_CANDIDATES = 10;

interface MmrCandidate {
  /** 1 for the best. */
  relevance: number;
  /** Without one, a candidate counts as novel. */
  vector?: PackedVector;
}

/**
 * Offers the candidates, which come best first, in order of maximal marginal relevance. `take` returns false for one
 * that does not fit what is left, and only those taken count against later ones.
 */
export function selectByMmr<Candidate extends MmrCandidate>(
  candidates: Candidate[],
  lambda: number,
  takenBefore: PackedVector[],
  take: (candidate: Candidate) => boolean,
): void {
  if (candidates.length < MIN_CANDIDATES || lambda >= 1) {
    for (const candidate of candidates) take(candidate);
    return;
  }
  const taken = [...takenBefore];
  const queue = candidates.map((candidate) => ({
    candidate,
    likeness: 0,
    compared: 0,
    value: lambda * candidate.relevance,
  }));
  // A value only falls as more is taken, so a candidate that still leads once it is brought up to date is the best.
  for (let entry = queue.shift(); entry; entry = queue.shift()) {
    const { vector, relevance } = entry.candidate;
    for (; vector && entry.compared < taken.length; entry.compared++) {
      entry.likeness = Math.max(entry.likeness, cosine(vector, taken[entry.compared]));
    }
    const value = (entry.value = lambda * relevance - (1 - lambda) * entry.likeness);
    const place = queue.findIndex((other) => other.value <= value);
    if (queue.length > 0 && place !== 0) queue.splice(place < 0 ? queue.length : place, 0, entry);
    else if (take(entry.candidate) && vector) taken.push(vector);
  }
}
