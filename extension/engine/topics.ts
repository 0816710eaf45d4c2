import { setImmediate as nextTick } from 'node:timers/promises';
import { Corpus } from '../core/indexing/corpus';
import { hashHex } from '../core/text/hash';
import { labelOf } from '../core/topics/labels';
import { TopicMap } from '../core/topics/topicMap';
import { addPoints, updateTopics, type Points, type TopicModel } from '../core/topics/topicModel';
import type { Store } from '../store/store';
import type { Project } from './inventory/inventory';
import type { Engine } from './engine';

const mapsByCorpus = new WeakMap<Corpus, { models: TopicModel[]; map: TopicMap }>();

export function topicMapOf(store: Store, corpus: Corpus, projects: Project[]): TopicMap {
  const byProject = store.topicFiles.readAll(projects.map(({ path }) => path));
  const models = [...byProject.values()];
  let cached = mapsByCorpus.get(corpus);
  if (cached?.models.length !== models.length || cached.models.some((model, at) => model !== models[at])) {
    mapsByCorpus.set(corpus, (cached = { models, map: new TopicMap(corpus, byProject) }));
  }
  return cached.map;
}

export function projectsWithStaleTopics(engine: Engine, store: Store): Project[] {
  return engine
    .inventoryOf(store)
    .projects.filter(
      (project) =>
        project.shards.every(({ pendingVectors }) => pendingVectors === 0) &&
        store.topicFiles.read(project.path)?.basis !== basisOf(project),
    );
}

/** Brings the topics of each project whose vectors are complete up to date, pausing often for questions. */
export async function refreshTopics(engine: Engine, signal: AbortSignal): Promise<void> {
  const store = await engine.store();
  for (const { path } of projectsWithStaleTopics(engine, store)) {
    const current = (): Project | undefined =>
      engine.inventoryOf(store).projects.find((project) => project.path === path);
    const work = store.retryOnChange(() => {
      const project = current();
      if (!project || project.shards.some(({ pendingVectors }) => pendingVectors > 0)) return undefined;
      const points: Points = new Map();
      for (const shard of project.shards) store.withShard(shard, (open) => addPoints(points, open));
      return { basis: basisOf(project), steps: updateTopics(points, store.topicFiles.read(path)) };
    });
    if (!work) continue;
    let step = work.steps.next();
    for (; !step.done; step = work.steps.next()) await nextTick(undefined, { signal });
    const model = step.value;
    const labels =
      model.labels.length > 0 ? model.labels : store.retryOnChange(() => labelsOf(store, current(), model));
    const topics = { ...model, labels, basis: work.basis };
    await store.write((transaction) => {
      // What was forgotten meanwhile must not come back as a topic.
      const project = current();
      if (project && basisOf(project) === work.basis) store.topicFiles.write(transaction, path, topics);
    }, signal);
  }
}

function labelsOf(store: Store, project: Project | undefined, model: TopicModel): string[] {
  if (!project || model.scales.length === 0) return [];
  const corpus = new Corpus(
    project.shards.map((shard) => ({ project: project.path, segment: store.openShard(shard) })),
  );
  return new TopicMap(corpus, new Map([[project.path, model]])).topics.map((topic) => labelOf(corpus, topic));
}

function basisOf({ shards }: Project): string {
  return hashHex(
    shards
      .map(({ name, chunkCount, parts }) => `${name} ${chunkCount} ${parts.map(({ chars }) => chars).join()}`)
      .join(),
    12,
  );
}
