import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packVector, vectorTableOf } from '../../../extension/core/indexing/vectors';
import { measureDistances } from '../../../extension/core/ranking/hamming';
import { TopScores } from '../../../extension/core/ranking/topScores';

test('the Hamming distance is the number of signs that differ', () => {
  const signs = fc.oneof(
    fc.array(fc.constantFrom(1, -1), { minLength: 384, maxLength: 384 }),
    fc.constantFrom(Array(384).fill(1), Array(384).fill(-1)),
  );
  const tableOf = (values: number[]) => vectorTableOf([{ ...packVector(Float32Array.from(values)), key: 0, chunk: 0 }]);
  fc.assert(
    fc.property(signs, signs, (a, b) => {
      const distances = new Uint16Array(1);
      measureDistances(tableOf(a).signs, tableOf(b), distances, new Uint32Array(385));
      return distances[0] === a.filter((sign, at) => sign !== b[at]).length;
    }),
    { seed: 5, numRuns: 200 },
  );
});

test('the top scores are the start of a stable sort', () => {
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 80, size: 'max' }),
      fc.integer({ min: 1, max: 9 }),
      (scores, kept) => {
        const top = new TopScores(kept);
        scores.forEach((score, item) => top.offer(item, score));
        expect(top.best()).toEqual([...scores.keys()].sort((a, b) => scores[b] - scores[a]).slice(0, kept));
      },
    ),
    { seed: 5 },
  );
});
