/** The project of a chat that had no folder open. */
export const NO_PROJECT = '(no project)';

const WINDOWS_PATH = /^(?:\/?[a-z]:(?:[\\/]|$)|\\\\|\/\/)/i;
/** Desktop, Documents and Downloads. OneDrive gives the first two their local names on disk. */
const PERSONAL_FOLDER =
  'desktop|documents|downloads|schreibtisch|dokumente|bureau|escritorio|documentos|área de trabalho|documenti|bureaublad|documenten|pulpit|dokumenty|masaüstü|belgeler|рабочий стол|документы|桌面|文档|デスクトップ|ドキュメント|바탕 화면|문서';
const SYNCED_FOLDER =
  'onedrive(?: ?- ?[^/]+)?|dropbox|google drive|iclouddrive|library/cloudstorage/[^/]+|library/mobile documents/com~apple~clouddocs';
/** The root, a drive, a home and the like hold many projects and are none of them. */
const SHARED_FOLDER = new RegExp(
  `^(?:[a-z]:)?(?:/[^/]*|(?:/(?:users|home)/[^/]+)?(?:/(?:${SYNCED_FOLDER}))?(?:/(?:${PERSONAL_FOLDER}))?|/(?:private|var)/tmp)?$`,
  'i',
);
const MOUNT_POINT = /^\/(?:[^/]+|workspaces?\/[^/@]+|usr\/src\/app|home\/[^/]+\/(?:app|workspace|project))$/;

/** One spelling for a folder, whichever system wrote it: forward slashes, a capital drive letter, no final slash. */
export function normalizePath(path: string): string {
  const slashed = WINDOWS_PATH.test(path)
    ? path
        .replaceAll('\\', '/')
        .replace(/^\/\/[?.]\/UNC\//i, '//')
        .replace(/^\/\/\?\//, '')
        .replace(/^\/?([a-z]):/i, (_drive, letter: string) => `${letter.toUpperCase()}:`)
    : path;
  let end = slashed.length;
  while (end > 1 && slashed[end - 1] === '/') end--;
  return slashed.slice(0, end).normalize('NFC');
}

/** Equal for two spellings of one folder on one system. Windows ignores case. Stored names and ids rest on it. */
export function projectKeyOf(path: string): string {
  const normal = normalizePath(path);
  return WINDOWS_PATH.test(normal) ? normal.toLowerCase() : normal;
}

/** Also equal for the names that Windows and WSL have for each other's folders. */
export function placeKeyOf(path: string): string {
  const native = normalizePath(path)
    .replace(/^UNC\//, '//')
    .replace(/^\/\/wsl(?:\$|\.localhost)\/[^/]+(?=\/)/i, '')
    .replace(/^\/(?:mnt|cygdrive)\/([a-z])(?=\/|$)/i, '$1:');
  return projectKeyOf(native);
}

export function ignoresCase(path: string): boolean {
  return WINDOWS_PATH.test(placeKeyOf(path));
}

/** Containers mount one project after another at such a path, so it does not tell which. */
export function isMountPoint(path: string): boolean {
  return MOUNT_POINT.test(path);
}

/** How a person named a project. `either` has a separator, so it may be a relative path or the end of a project's path. */
export function spellingOf(project: string): 'path' | 'either' | 'name' {
  if (/^(?:[\\/]|[a-z]:|(?:\.\.?|~)(?:[\\/]|$))/i.test(project)) return 'path';
  return /[\\/]/.test(project) ? 'either' : 'name';
}

export function projectNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1) || path;
}

/** The folders of those files that are named by a whole path. */
export function foldersOf(files: string[]): string[] {
  return files.filter((file) => /^(?:[\\/]|[a-z]:)/i.test(file)).map((file) => file.replace(/[\\/][^\\/]*$/, ''));
}

/** The folders above `path` that could be its project, nearest first. */
export function enclosingFolders(path: string): string[] {
  const folders: string[] = [];
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) folders.push(path.slice(0, end));
  return folders.filter((folder) => !isSharedFolder(folder));
}

export function isSharedFolder(path: string): boolean {
  return SHARED_FOLDER.test(placeKeyOf(path));
}
