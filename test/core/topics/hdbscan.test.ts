import { expect, test } from 'vitest';
import { hdbscan } from '../../../extension/core/topics/hdbscan';

test('HDBSCAN finds groups of unequal density, and leaves strays and groups under four as noise', () => {
  const points = [0, 0.1, 0.2, 0.3, 0.4, 20, 21, 22, 23, 24, 25, 100, 100.1, 100.2, 300];
  const distances = Float32Array.from(points.flatMap((a) => points.map((b) => Math.abs(a - b))));
  const labels = [...hdbscan(distances, points.length, 4, 40)];
  const [a, b] = [labels[0], labels[5]];
  expect(labels).toEqual([a, a, a, a, a, b, b, b, b, b, b, -1, -1, -1, -1]);
  expect([a, b].sort()).toEqual([0, 1]);
});
