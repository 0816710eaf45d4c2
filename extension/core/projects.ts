/** The project of a chat that had no folder open. */
export const NO_PROJECT = '(no project)';

const WINDOWS_PATH = /^(?:\/?[a-z]:(?:[\\/]|$)|\\\\|\/\/)/i;
const WORKTREE_INSIDE_PROJECT = /\/(?:\.claude\/worktrees|\.worktrees)\/.*$/;
/** The root, a drive, a home and the like hold many projects and are none of them. */
const SHARED_FOLDER =
  /^(?:[a-z]:|\/mnt\/[a-z])?(?:\/[^/]*|\/(?:users|home)\/[^/]+(?:\/(?:desktop|documents|downloads))?|\/(?:private|var)\/tmp)?$/i;

/** One spelling for a folder, whichever system wrote it: forward slashes, a capital drive letter, no final slash. */
export function normalizePath(path: string): string {
  const slashed = WINDOWS_PATH.test(path)
    ? path
        .replaceAll('\\', '/')
        .replace(/^\/\/\?\//, '')
        .replace(/^\/?([a-z]):/i, (_drive, letter: string) => `${letter.toUpperCase()}:`)
    : path;
  let end = slashed.length;
  while (end > 1 && slashed[end - 1] === '/') end--;
  return slashed.slice(0, end).normalize('NFC');
}

/** Equal for two spellings of one folder. Windows ignores case. */
export function projectKeyOf(path: string): string {
  const normal = normalizePath(path);
  return WINDOWS_PATH.test(normal) ? normal.toLowerCase() : normal;
}

/** How a person named a project. `either` has a separator, so it may be a relative path or the end of a project's path. */
export function spellingOf(project: string): 'path' | 'either' | 'name' {
  if (/^(?:[\\/]|[a-z]:|(?:\.\.?|~)(?:[\\/]|$))/i.test(project)) return 'path';
  return /[\\/]/.test(project) ? 'either' : 'name';
}

export function projectNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1) || path;
}

/** For a worktree in one of the places where agents make them, the project that it belongs to. */
export function withoutWorktree(path: string): string {
  return path.replace(WORKTREE_INSIDE_PROJECT, '') || path;
}

/** The folders above `path` that could be its project, nearest first. */
export function enclosingFolders(path: string): string[] {
  const folders: string[] = [];
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) folders.push(path.slice(0, end));
  return folders.filter((folder) => !isSharedFolder(folder));
}

export function isSharedFolder(path: string): boolean {
  return SHARED_FOLDER.test(path);
}
