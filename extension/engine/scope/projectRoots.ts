import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSharedFolder, NO_PROJECT, normalizePath } from '../../core/projects';
import { withoutWorktree } from '../../core/worktrees';
import type { ProjectRoot } from '../../store/shardTruth';
import { gitDirOf, isLocal, repositoryAt } from './checkouts';

export interface FoundRoot extends ProjectRoot {
  repository?: string;
}

/** The project that a working folder belongs to: its repository if it has one, the main one for a worktree. */
export function projectRootOf(cwd: string | undefined, homeDir: string): FoundRoot {
  if (!cwd) return { path: NO_PROJECT, isRoot: true };
  const path = withoutWorktree(normalizePath(cwd));
  const checkout = isLocal(path) ? checkoutAround(path, homeDir) : undefined;
  if (!checkout) return { path: isLocal(path) ? normalizePath(realPathOf(path)) : path, isRoot: false };
  return {
    path: normalizePath(mainWorktreeOf(checkout) ?? checkout),
    isRoot: true,
    repository: repositoryAt(checkout),
  };
}

/** A path that is not there, inside a repository that is: a slip, which must not be taken for that repository. */
export function isMistyped(path: string, homeDir: string): boolean {
  return isLocal(path) && !existsSync(path) && checkoutAround(path, homeDir) !== undefined;
}

/** The top folder of the repository or worktree that holds `path`. */
export function checkoutAround(path: string, homeDir: string): string | undefined {
  const start = realPathOf(path);
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    // A home kept in git for its dotfiles does not make one project of all that is under it.
    const isHome =
      folder === homeDir || (isSharedFolder(normalizePath(folder)) && dirname(dirname(folder)) !== dirname(folder));
    if (isHome && folder !== start) return undefined;
    if (existsSync(join(folder, '.git'))) return folder;
  }
  return undefined;
}

function mainWorktreeOf(checkout: string): string | undefined {
  const gitDir = gitDirOf(checkout);
  if (basename(dirname(gitDir)) !== 'worktrees' || gitDir === join(checkout, '.git')) return undefined;
  const common = dirname(dirname(gitDir));
  return realPathOf(basename(common).startsWith('.') ? dirname(common) : common);
}

/** On macOS it has the case that the disk has. On Windows, the native call would turn a mapped drive into a network path. */
export function realPathOf(path: string): string {
  try {
    return process.platform === 'darwin' ? realpathSync.native(path) : realpathSync(path);
  } catch {
    return path;
  }
}
