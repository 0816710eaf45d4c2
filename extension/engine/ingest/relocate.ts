import type { PartSummary } from '../../core/indexing/segment';
import { isMountPoint, normalizePath, projectKeyOf } from '../../core/projects';
import { withoutWorktree } from '../../core/worktrees';
import type { ShardSummary } from '../../store/shardSummary';
import type { ProjectRoot } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Transaction } from '../../store/transaction';
import type { Engine } from '../engine';
import { rootBesideOwner } from '../inventory/places';
import { projectRootOf } from '../scope/projectRoots';

/**
 * Moves the sessions that were stored under a container's mount point, and have since turned out to be of another
 * project. Each is written to its new shard before it leaves the old, so a kill loses nothing and the next run ends it.
 */
export async function relocateSessions(engine: Engine, store: Store, signal: AbortSignal): Promise<void> {
  const targetOf = (
    { project }: ShardSummary,
    { hostFolder, cwd, repository }: PartSummary,
  ): ProjectRoot | undefined => {
    const isUnderMount = hostFolder !== undefined && project.path === withoutWorktree(normalizePath(cwd ?? ''));
    const { path, isRoot } = isUnderMount
      ? projectRootOf(hostFolder, engine.environment.homeDir)
      : rootBesideOwner(project, repository, repository && engine.inventoryOf(store).map.repositoryOf(project.path));
    return projectKeyOf(path) === projectKeyOf(project.path) ? undefined : { path, isRoot };
  };
  const nextMove = (): { shard: ShardSummary; ids: string[]; target: ProjectRoot } | undefined => {
    const { shards } = store.catalog();
    for (const shard of shards.filter(({ project }) => project.path.startsWith('/'))) {
      const mayMove = shard.parts.filter(
        ({ hostFolder }) => hostFolder !== undefined || isMountPoint(shard.project.path),
      );
      const moves = mayMove.map((part) => ({ id: part.id, target: targetOf(shard, part) }));
      const target = moves.find((move) => move.target)?.target;
      if (!target) continue;
      const ids = moves.filter((move) => move.target?.path === target.path).map(({ id }) => id);
      const family = shard.parts.filter(({ id, parentId = id }) => ids.includes(id) || ids.includes(parentId));
      return { shard, ids: family.map(({ id }) => id), target };
    }
    return undefined;
  };
  while (nextMove()) {
    await store.write((transaction) => {
      const next = nextMove();
      if (next) move(transaction, next.shard, next.ids, next.target);
    }, signal);
  }
}

function move(transaction: Transaction, from: ShardSummary, ids: string[], project: ProjectRoot): void {
  const { store } = transaction;
  const { content, vectors } = store.withShard(from, (shard) => ({
    content: shard.content(),
    vectors: shard.vectorsByKey(),
  }));
  const there = store
    .catalog()
    .shardsOf(project.path)
    .flatMap(({ parts }) => parts);
  const parts = content.parts.filter(
    ({ id, part }) => ids.includes(id) && !there.some((other) => other.id === id && other.part === part),
  );
  if (parts.length > 0)
    transaction.writeShard(
      store.catalog().newShardName(project.path, 0),
      { ...content, project, parts, positions: [] },
      vectors,
    );
  transaction.removeTopics();
  transaction.writeShard(
    from.name,
    { ...content, parts: content.parts.filter(({ id }) => !ids.includes(id)) },
    vectors,
  );
}
