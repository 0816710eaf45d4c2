import { posix, win32 } from 'node:path';
import type { Environment } from '../source';

const EDITORS = ['Code', 'Code - Insiders', 'VSCodium'];
const REMOTE_SERVERS = ['.vscode-server', '.vscode-server-insiders'];
const FORKS = ['Cursor', 'Windsurf'];
const REMOTE_FORKS = ['.cursor-server', '.windsurf-server'];

/** The folder that a variable names, and the default, since an editor may not see the variable that a shell sets. */
export function inHomes(
  environment: Environment,
  variable: string,
  defaultInHome: string,
  ...within: string[]
): string[] {
  const { homeDir, variables } = environment;
  const roots = [
    variables[variable]?.replace(/^~(?=$|[/\\])/, () => homeDir),
    pathIn(environment, homeDir, defaultInHome),
  ];
  return roots.flatMap((root) => (root ? pathIn(environment, root, ...within) : []));
}

/** The `User` folders of VS Code's kinds. */
export function editorFolders(environment: Environment): string[] {
  return [...environment.editorUserDirs, ...userFoldersOf(environment, EDITORS, REMOTE_SERVERS)];
}

/** Where an extension keeps its files, in every editor that can run it. */
export function extensionFolders(environment: Environment, id: string, ...within: string[]): string[] {
  return [...editorFolders(environment), ...userFoldersOf(environment, FORKS, REMOTE_FORKS)].map((folder) =>
    pathIn(environment, folder, 'globalStorage', id, ...within),
  );
}

export function userFoldersOf(environment: Environment, editors: string[], servers: string[] = []): string[] {
  return [
    ...editors.map((editor) => pathIn(environment, applicationDataDir(environment), editor, 'User')),
    ...servers.map((server) => pathIn(environment, environment.homeDir, server, 'data', 'User')),
  ];
}

export function pathIn({ platform }: Environment, ...parts: string[]): string {
  return (platform === 'win32' ? win32 : posix).join(...parts);
}

function applicationDataDir({ homeDir, variables, platform }: Environment): string {
  if (platform === 'win32') return variables.APPDATA || win32.join(homeDir, 'AppData', 'Roaming');
  if (platform === 'darwin') return posix.join(homeDir, 'Library', 'Application Support');
  return variables.XDG_CONFIG_HOME || posix.join(homeDir, '.config');
}
