import type { Segment } from '../indexing/segment';
import { cosine, DIMENSIONS, dotAt, packVector, vectorAt, type PackedVector } from '../indexing/vectors';
import { TURN_KINDS } from '../sessions/session';
import { hdbscan, NOISE } from './hdbscan';

const MIN_CLUSTER_SIZE = 4;
/** All of a project's talk is one dense region, which would otherwise come out as one topic. */
const MAX_CLUSTER_SIZE = 40;
/** HDBSCAN is quadratic, so a large project is clustered on a sample, in about half a second. */
const MAX_SAMPLE = 1500;
const REBUILD_AT_GROWTH = 1.3;
/** A chunk outside the sample joins a topic when it is nearly as close to it as the topic's own farthest member. */
const RADIUS_SLACK = 0.9;
const MIN_CHARS = 80;
const SPOKEN = new Set([TURN_KINDS.indexOf('prompt'), TURN_KINDS.indexOf('reply')]);

/** A project's topics. They are removed whenever anything is forgotten. */
export interface TopicModel {
  /** How many chunks there were when the clusters were found. */
  clusteredCount: number;
  /** Empty until the caller, who has the text, has made them. */
  labels: string[];
  centroids: Int8Array;
  scales: Float32Array;
  leastCosines: Float32Array;
  /** The vector key of every chunk that has been placed, and its topic or `NOISE`. */
  keys: Float64Array;
  topics: Int16Array;
}

export type Points = Map<number, PackedVector>;

/** Topics are made of what was said. Tool output and one-word replies cluster by their form, not their subject. */
export function addPoints(points: Points, { index, vectors }: Segment): void {
  vectors.chunks.forEach((chunk, slot) => {
    const isSpoken = SPOKEN.has(index.turns.kind[index.chunks.turn[chunk]]);
    if (!isSpoken || index.chunks.end[chunk] - index.chunks.start[chunk] < MIN_CHARS) return;
    const { values, scale } = vectorAt(vectors, slot);
    points.set(vectors.keys[slot], { values: values.slice(), scale });
  });
}

/** Places new chunks in the topics that there are, or finds them afresh. It yields so that the caller can pause. */
export function* updateTopics(points: Points, previous: TopicModel | undefined): Generator<void, TopicModel> {
  const isCurrent = previous && points.size <= previous.clusteredCount * REBUILD_AT_GROWTH;
  const model = isCurrent ? previous : yield* cluster(points);
  const placed = new Map(Array.from(model.keys, (key, at) => [key, model.topics[at]]));
  const topics: number[] = [];
  for (const [key, vector] of points) {
    if (topics.push(placed.get(key) ?? nearestTopic(model, vector)) % 50 === 0) yield;
  }
  return { ...model, keys: Float64Array.from(points.keys()), topics: Int16Array.from(topics) };
}

function* cluster(points: Points): Generator<void, TopicModel> {
  // Keys are hashes, so the lowest are a fair sample, and the same one each time.
  const sample = [...points].sort(([a], [b]) => a - b).slice(0, MAX_SAMPLE);
  const count = sample.length;
  const distances = new Float32Array(count * count);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < row; column++) {
      const distance = Math.sqrt(Math.max(0, 2 - 2 * cosine(sample[row][1], sample[column][1])));
      distances[row * count + column] = distances[column * count + row] = distance;
    }
    if (row % 5 === 0) yield;
  }
  const labels = hdbscan(distances, count, MIN_CLUSTER_SIZE, MAX_CLUSTER_SIZE);
  yield;
  const members = Array.from({ length: Math.max(NOISE, ...labels) + 1 }, (): PackedVector[] => []);
  labels.forEach((label, at) => label !== NOISE && members[label].push(sample[at][1]));
  const centres = members.map(centroidOf);
  const centroids = new Int8Array(centres.length * DIMENSIONS);
  centres.forEach(({ values }, topic) => centroids.set(values, topic * DIMENSIONS));
  const clustered = [...labels.keys()].filter((at) => labels[at] !== NOISE);
  return {
    clusteredCount: points.size,
    labels: [],
    centroids,
    scales: Float32Array.from(centres, ({ scale }) => scale),
    leastCosines: Float32Array.from(
      centres,
      (centre, topic) => RADIUS_SLACK * Math.min(...members[topic].map((one) => cosine(one, centre))),
    ),
    keys: Float64Array.from(clustered, (at) => sample[at][0]),
    topics: Int16Array.from(clustered, (at) => labels[at]),
  };
}

function centroidOf(members: PackedVector[]): PackedVector {
  const sum = new Float32Array(DIMENSIONS);
  for (const { values, scale } of members) values.forEach((value, at) => (sum[at] += value * scale));
  const length = Math.hypot(...sum);
  return packVector(sum.map((value) => value / length));
}

function nearestTopic({ centroids, scales, leastCosines }: TopicModel, { values, scale }: PackedVector): number {
  let nearest = NOISE;
  let best = 0;
  for (let topic = 0; topic < scales.length; topic++) {
    const similarity = dotAt(values, centroids, topic * DIMENSIONS) * scale * scales[topic];
    if (similarity > best && similarity >= leastCosines[topic]) [nearest, best] = [topic, similarity];
  }
  return nearest;
}
