// What a checkout's own files say. Git itself is not run: a repository's configuration can start programs.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { repositoryOf } from '../../core/repositories';

/** Touching a network path named by a transcript would open a connection to that host. */
export function isLocal(path: string): boolean {
  return isAbsolute(path) && !/^[\\/]{2}/.test(path);
}

/** In a linked worktree `.git` is a file that names `<repository>/.git/worktrees/<name>`. */
export function gitDirOf(checkout: string): string {
  const marker = join(checkout, '.git');
  const target = isFile(marker) && /^gitdir: (.+)$/m.exec(textOf(marker))?.[1].trim();
  const linked = target && resolve(checkout, target);
  return linked && isLocal(linked) ? linked : marker;
}

/** The remote `origin`, else the first. */
export function repositoryAt(checkout: string): string | undefined {
  if (!isLocal(checkout)) return undefined;
  const sections = textOf(join(commonDirOf(checkout), 'config')).split(/^\s*(?=\[)/m);
  const remotes = sections.filter((section) => /^\[remote "/i.test(section));
  const remote = remotes.find((section) => section.startsWith('[remote "origin"')) ?? remotes.at(0);
  return repositoryOf(/^\s*url\s*=\s*"?([^"\s]+)/im.exec(remote ?? '')?.[1]);
}

export function branchAt(checkout: string): string | undefined {
  return /^ref: refs\/heads\/(.+)$/m.exec(textOf(join(gitDirOf(checkout), 'HEAD')))?.[1].trim();
}

/** Whether the repository has a branch of this name, here or on its remote. */
export function hasBranch(checkout: string, branch: string): boolean {
  if (!isLocal(checkout) || branch.includes('..')) return false;
  const common = commonDirOf(checkout);
  const packed = textOf(join(common, 'packed-refs'));
  return [`refs/heads/${branch}`, `refs/remotes/origin/${branch}`].some(
    (ref) => existsSync(join(common, ref)) || packed.includes(` ${ref}\n`),
  );
}

function commonDirOf(checkout: string): string {
  const gitDir = gitDirOf(checkout);
  // A bare repository, whose worktrees lie elsewhere, is its own.
  if (!existsSync(gitDir)) return existsSync(join(checkout, 'worktrees')) ? checkout : gitDir;
  const common = resolve(gitDir, textOf(join(gitDir, 'commondir')).trim());
  return isLocal(common) ? common : gitDir;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function textOf(path: string): string {
  try {
    return isFile(path) ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
