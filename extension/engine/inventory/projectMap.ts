import { existsSync } from 'node:fs';
import type { Decision } from '../../core/records/kinds';
import { enclosingFolders, placeKeyOf, projectNameOf } from '../../core/projects';
import type { ShardSummary } from '../../store/shardSummary';
import type { ProjectRoot } from '../../store/shardTruth';
import { hasBranch, isLocal, repositoryAt } from '../scope/checkouts';
import type { FoundRoot } from '../scope/projectRoots';
import { checkoutsOfWorktrees, placeOf, placesOf, rootBesideOwner, type Place } from './places';

const USUAL_BRANCH = /^(?:main|master|trunk|develop|dev|staging|release|HEAD)$/;

/** Which project each folder counts as: by the user's merges, then its repository, its worktree layout, and its path. */
export class ProjectMap {
  private readonly places: Map<string, Place>;
  private readonly checkoutsOfWorktrees: Map<string, ProjectRoot>;
  /** By the key of a folder: the repositories of the places at or below it. */
  private readonly repositoriesWithin = new Map<string, Set<string>>();
  private readonly homesByRepository = new Map<string, Place>();
  private readonly merges = new Map<string, string>();
  private readonly homes = new Map<string, string>();

  constructor(shards: ShardSummary[], merges: Decision<'merge'>[], notes: Decision<'note'>[]) {
    this.places = placesOf(shards);
    for (const { project: path, repository } of notes) {
      if (path && repository && !this.places.has(placeKeyOf(path)))
        this.places.set(placeKeyOf(path), { ...placeOf({ path, isRoot: true }), repositories: [repository] });
    }
    this.checkoutsOfWorktrees = checkoutsOfWorktrees(shards);
    for (const { into } of merges) {
      const place = this.places.get(placeKeyOf(into)) ?? placeOf({ path: into, isRoot: true });
      // The folder that the user chose gives the project its name.
      this.places.set(placeKeyOf(into), { ...place, path: into, isRoot: true, startedAtMs: -Infinity });
    }
    const stating = [...this.places.values()].filter(({ repositories }) => repositories.length > 0);
    for (const { path, repositories } of stating) {
      for (const key of [path, ...enclosingFolders(path)].map(placeKeyOf))
        this.repositoriesWithin.set(key, (this.repositoriesWithin.get(key) ?? new Set<string>()).add(repositories[0]));
    }
    for (const place of stating) this.offerHome(place.repositories[0], this.homeByPath(place));
    // Worktrees that were removed before the remote was renamed still state the old one.
    for (const place of stating.filter(({ worktrees }) => !worktrees)) {
      for (const former of place.repositories.slice(1))
        if (this.homesByRepository.get(former)?.worktrees)
          this.homesByRepository.set(former, this.unmergedHomeOf(place));
    }
    for (const { from, into } of merges) {
      const isWorktree = placeOf({ path: from, isRoot: false }).worktrees !== undefined;
      const { path } = this.unmergedHomeOf(this.knownAs({ path: from, isRoot: !isWorktree }), isWorktree);
      this.merges.set(placeKeyOf(path), this.unmergedHomeOf(this.knownAs({ path: into, isRoot: true })).path);
    }
  }

  has(folder: string): boolean {
    return (
      this.places.has(placeKeyOf(placeOf({ path: folder, isRoot: false }).path)) || this.places.has(placeKeyOf(folder))
    );
  }

  /** The repository that counts at a folder. */
  repositoryOf(folder: string): string | undefined {
    return this.places.get(placeKeyOf(folder))?.repositories.at(0);
  }

  /** The path of the project that a folder counts as. */
  homeOf(folder: FoundRoot): string {
    const name = `${folder.isRoot} ${folder.repository} ${folder.path}`;
    let path = this.homes.get(name);
    if (path !== undefined) return path;
    const root = rootBesideOwner(folder, folder.repository, this.repositoryOf(folder.path));
    path = this.unmergedHomeOf(this.knownAs({ ...root, repository: folder.repository })).path;
    const visited = new Set<string>();
    for (let key = placeKeyOf(path); this.merges.has(key) && !visited.has(key); key = placeKeyOf(path)) {
      visited.add(key);
      path = this.merges.get(key) ?? path;
    }
    this.homes.set(name, path);
    return path;
  }

  /** A folder that nothing is stored under has only its own word, or that of the checkout there. */
  private knownAs(root: FoundRoot): Place {
    const fresh = placeOf(root);
    const known = this.places.get(placeKeyOf(fresh.path));
    if (known) return root.isRoot && !known.isRoot ? { ...known, isRoot: true } : known;
    const repository = root.repository ?? (this.homesByRepository.size > 0 ? repositoryAt(root.path) : undefined);
    return { ...fresh, repositories: repository ? [repository] : [] };
  }

  private unmergedHomeOf(place: Place, followsPath = true): Place {
    const home = followsPath ? this.homeByPath(place) : place;
    const repository = place.repositories.at(0) ?? this.onlyRepositoryOf(home);
    const byRepository = this.homesByRepository.get(repository ?? '');
    if (byRepository) return byRepository;
    if (home.worktrees) {
      const checkout = this.checkoutOf(home);
      return checkout ? this.unmergedHomeOf(checkout) : home;
    }
    // All the work may have been done in worktrees, so that nothing is stored under the checkout itself.
    const isStored = this.places.has(placeKeyOf(home.path));
    return (isStored ? undefined : [...this.places.values()].find((other) => areWorktreesOf(other, home))) ?? home;
  }

  /** A folder outside git, or one that is gone, joins the nearest above it, unless that would join two repositories. */
  private homeByPath(place: Place): Place {
    let home = place;
    for (const key of place.isRoot ? [] : enclosingFolders(place.path).map(placeKeyOf)) {
      const above = this.places.get(key);
      if (!above) continue;
      const own = home.repositories.at(0);
      if (own && own !== (above.repositories.at(0) ?? this.onlyRepositoryOf(above))) break;
      home = above;
      if (home.isRoot) break;
    }
    return home;
  }

  private onlyRepositoryOf({ path, isRoot, repositories }: Place): string | undefined {
    if (isRoot || repositories.length > 0) return repositories.at(0);
    const within = [...(this.repositoriesWithin.get(placeKeyOf(path)) ?? [])];
    const hasCheckout = [...this.places].some(([key, other]) => other.isRoot && key.startsWith(`${placeKeyOf(path)}/`));
    return within.length === 1 && !hasCheckout ? within[0] : undefined;
  }

  private checkoutOf(worktrees: Place): Place | undefined {
    const seen = this.checkoutsOfWorktrees.get(placeKeyOf(worktrees.path));
    if (seen) return this.knownAs(seen);
    const fitting = [...this.places.values()].filter((place) => areWorktreesOf(worktrees, place));
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** A checkout comes before worktrees, one that is still there before one that is not, and then the oldest. */
  private offerHome(repository: string, place: Place): void {
    const best = this.homesByRepository.get(repository) ?? place;
    const rankOf = ({ path, worktrees, startedAtMs }: Place): number =>
      startedAtMs === -Infinity ? 0 : worktrees ? 3 : isLocal(path) && existsSync(path) ? 1 : 2;
    const isBetter = best === place || (rankOf(place) - rankOf(best) || place.startedAtMs - best.startedAtMs) < 0;
    if (isBetter) this.homesByRepository.set(repository, place);
  }
}

/** A name alone joins nothing: the checkout must also have a branch that one of the worktrees was on. */
function areWorktreesOf({ worktrees, branches, repositories }: Place, checkout: Place): boolean {
  if (!worktrees || checkout.worktrees || repositories.length > 0 || projectNameOf(checkout.path) !== worktrees.name)
    return false;
  return [...branches].some((branch) => !USUAL_BRANCH.test(branch) && hasBranch(checkout.path, branch));
}
