import { isMountPoint, normalizePath, placeKeyOf } from '../../core/projects';
import { worktreeLayoutOf, type WorktreeLayout } from '../../core/worktrees';
import type { ShardSummary } from '../../store/shardSummary';
import type { ProjectRoot } from '../../store/shardTruth';
import { isLocal } from '../scope/checkouts';
import { realPathOf } from '../scope/projectRoots';

/** A folder that sessions were stored under, and what they tell of it. */
export interface Place extends ProjectRoot {
  /** Set on a folder of worktrees that lie apart from their checkout. */
  worktrees?: WorktreeLayout;
  /** Those that its sessions state, the one that counts first. */
  repositories: string[];
  branches: Set<string>;
  startedAtMs: number;
}

/** A removed worktree counts as what its path tells. One that was seen on disk has been stored under its checkout. */
export function placeOf(root: ProjectRoot): Place {
  const layout = root.isRoot ? undefined : worktreeLayoutOf(root.path);
  const worktrees = layout?.isCheckout === false ? layout : undefined;
  const isRoot = root.isRoot || worktrees !== undefined;
  return {
    path: inTrueCase(layout?.folder ?? root.path),
    isRoot,
    worktrees,
    repositories: [],
    branches: new Set(),
    startedAtMs: Infinity,
  };
}

/** On macOS, a folder may have been stored in the case in which it was typed. */
function inTrueCase(path: string): string {
  const real = process.platform === 'darwin' && isLocal(path) ? normalizePath(realPathOf(path)) : path;
  return real.toLowerCase() === path.toLowerCase() ? real : path;
}

/** By their keys. */
export function placesOf(shards: ShardSummary[]): Map<string, Place> {
  const places = new Map<string, Place>();
  const stated = new Map<Place, { repository: string; startedAtMs: number }[]>();
  for (const { project, parts } of shards) {
    const fresh = placeOf(project);
    const place = places.get(placeKeyOf(fresh.path)) ?? fresh;
    places.set(placeKeyOf(fresh.path), place);
    if (fresh.isRoot && !place.isRoot) Object.assign(place, { path: fresh.path, isRoot: true });
    for (const { repository, branch, startedAtMs, turnCount } of parts) {
      if (turnCount === 0) continue;
      place.startedAtMs = Math.min(place.startedAtMs, startedAtMs);
      if (branch && place.worktrees) place.branches.add(branch);
      if (repository) (stated.get(place) ?? stated.set(place, []).get(place))?.push({ repository, startedAtMs });
    }
  }
  // A checkout's remote can change, and the latest counts. A mount point stays with the first that was stored there.
  for (const [place, sessions] of stated) {
    const order = isMountPoint(place.path) ? 1 : -1;
    sessions.sort((a, b) => order * (a.startedAtMs - b.startedAtMs));
    place.repositories = [...new Set(sessions.map(({ repository }) => repository))];
  }
  return places;
}

/** For each folder of worktrees in which one was read while it existed, by its key: the checkout that it belonged to. */
export function checkoutsOfWorktrees(shards: ShardSummary[]): Map<string, ProjectRoot> {
  const checkouts = new Map<string, ProjectRoot>();
  for (const { project, parts } of shards.filter((shard) => shard.project.isRoot)) {
    for (const cwd of new Set(parts.map((part) => part.cwd ?? ''))) {
      const layout = worktreeLayoutOf(normalizePath(cwd));
      if (layout?.isCheckout === false) checkouts.set(placeKeyOf(layout.folder), project);
    }
  }
  return checkouts;
}

/** The project of a repository that is mounted where another, its `owner`, was stored first. */
export function rootBesideOwner(root: ProjectRoot, repository?: string, owner?: string): ProjectRoot {
  const isOther = repository !== undefined && owner !== undefined && repository !== owner && isMountPoint(root.path);
  return isOther ? { path: `${root.path}@${repository}`, isRoot: true } : { path: root.path, isRoot: root.isRoot };
}
