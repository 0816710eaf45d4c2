import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = join(ROOT, 'dist');
/** By-products that are neither committed nor shipped. */
export const BUILD = join(ROOT, '.build');
/** Large downloads, shared by every checkout. */
export const CACHE =
  process.env.RETRACE_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'retrace');

/** The first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const endings = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))))
    .find((path) => existsSync(path));
}

/** jsonc-parser's default entry hides its imports from a bundler. */
export const BUNDLER_ALIASES = { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' };
