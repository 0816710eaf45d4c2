import type { Corpus } from '../indexing/corpus';
import { NOISE } from './hdbscan';
import type { TopicModel } from './topicModel';

export interface Topic {
  project: string;
  chunks: number[];
  label: string;
}

/** The projects' topics, in terms of one corpus. */
export class TopicMap {
  readonly topics: Topic[] = [];
  private readonly topicByChunk: Int32Array;

  constructor(corpus: Corpus, models: ReadonlyMap<string, TopicModel>) {
    this.topicByChunk = new Int32Array(corpus.size).fill(NOISE);
    const byProject = new Map<string, Map<number, number>>();
    for (const [project, model] of models) {
      const first = this.topics.length;
      model.scales.forEach((_, at) => this.topics.push({ project, chunks: [], label: model.labels.at(at) ?? '' }));
      const byKey = new Map<number, number>();
      model.topics.forEach((topic, at) => topic !== NOISE && byKey.set(model.keys[at], first + topic));
      byProject.set(project, byKey);
    }
    for (const { segment, base } of corpus.segments) {
      const { keys, chunks } = segment.vectors;
      const byKey = chunks.length > 0 ? byProject.get(corpus.sessionOf(base + chunks[0]).info.project) : undefined;
      for (let slot = 0; byKey && slot < keys.length; slot++) {
        const topic = byKey.get(keys[slot]);
        if (topic === undefined) continue;
        this.topicByChunk[base + chunks[slot]] = topic;
        this.topics[topic].chunks.push(base + chunks[slot]);
      }
    }
  }

  topicOf(chunk: number): Topic | undefined {
    const topic = this.topicByChunk[chunk];
    return topic === NOISE ? undefined : this.topics[topic];
  }
}
