import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { isSharedFolder, NO_PROJECT, normalizePath, withoutWorktree } from '../../core/projects';
import type { ProjectRoot } from '../../store/shardTruth';

/** The project that a working folder belongs to: its repository if it has one, the main one for a worktree. */
export function projectRootOf(cwd: string | undefined, homeDir: string): ProjectRoot {
  if (!cwd) return { path: NO_PROJECT, isRoot: true };
  const path = withoutWorktree(normalizePath(cwd));
  // Touching a network path named by a transcript would open a connection to that host.
  const isLocal = isAbsolute(path) && !path.startsWith('//');
  const checkout = isLocal ? checkoutAround(path, homeDir) : undefined;
  if (checkout) return { path: normalizePath(mainWorktreeOf(join(checkout, '.git')) ?? checkout), isRoot: true };
  return { path: isLocal ? normalizePath(realPathOf(path)) : path, isRoot: false };
}

/** A path that is not there, inside a repository that is: a slip, which must not be taken for that repository. */
export function isMistyped(path: string, homeDir: string): boolean {
  return (
    isAbsolute(path) && !/^[\\/]{2}/.test(path) && !existsSync(path) && checkoutAround(path, homeDir) !== undefined
  );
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

/** In a linked worktree `.git` is a file that names `<repository>/.git/worktrees/<name>`. */
export function linkedGitDirOf(marker: string): string | undefined {
  const target = statSync(marker).isFile() && /^gitdir: (.+)$/m.exec(readFileSync(marker, 'utf8'))?.[1].trim();
  return target ? resolve(dirname(marker), target) : undefined;
}

function mainWorktreeOf(marker: string): string | undefined {
  try {
    const gitDir = linkedGitDirOf(marker);
    if (!gitDir || basename(dirname(gitDir)) !== 'worktrees') return undefined;
    const common = dirname(dirname(gitDir));
    return realPathOf(basename(common).startsWith('.') ? dirname(common) : common);
  } catch {
    return undefined;
  }
}

export function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}
