import { posix, win32 } from 'node:path';
import type { Environment } from '../source';

/** Folders in an agent's home. An editor may not see the variable that a shell sets, so the default counts too. */
export function inAgentHomes(
  { homeDir, variables, platform }: Environment,
  home: { variable: string; defaultName: string },
  folders: string[],
): string[] {
  const paths = platform === 'win32' ? win32 : posix;
  const roots = [
    variables[home.variable]?.replace(/^~(?=$|[/\\])/, () => homeDir),
    paths.join(homeDir, home.defaultName),
  ];
  return roots.flatMap((root) => (root ? folders.map((folder) => paths.join(root, folder)) : []));
}
