import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

const OLDEST_NODE = '20.19.0';
const PATIENCE_MS = 5000;

let found: { path: string; isEndedByUpdates: boolean } | undefined;

/**
 * The program that runs Retrace for agents. On Windows, the editor's updater waits for every process of the editor's
 * own program and then ends it, so a Node that is installed comes first.
 */
export function agentRuntime(): NonNullable<typeof found> {
  if (found) return found;
  const isEditorOnWindows = process.platform === 'win32' && process.versions.electron !== undefined;
  const node = isEditorOnWindows ? installedNode() : undefined;
  return (found = { path: node ?? process.execPath, isEndedByUpdates: isEditorOnWindows && !node });
}

function installedNode(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  const program = folders.map((folder) => join(folder, 'node.exe')).find((path) => existsSync(path));
  if (!program) return undefined;
  const { stdout, status } = spawnSync(program, ['--version'], {
    encoding: 'utf8',
    timeout: PATIENCE_MS,
    windowsHide: true,
  });
  const isRecent = status === 0 && stdout.slice(1).localeCompare(OLDEST_NODE, 'en', { numeric: true }) >= 0;
  // A version manager's link may last only as long as one shell.
  return isRecent ? realpathSync(program) : undefined;
}
