import { ignoresCase, normalizePath, placeKeyOf } from '../projects';
import { outsideWorktree } from '../worktrees';
import type { Turn } from './session';
import type { SessionInfo } from './sessionInfo';

export interface TouchedFile {
  /** From the project's root where the file is inside it, so that worktrees and moved folders agree. */
  path: string;
  edits: number;
  reads: number;
  lastAtMs: number;
}

type Place = Pick<SessionInfo, 'project' | 'cwd'>;

/** The most edited first. */
export function touchedFilesOf(place: Place, turns: Turn[]): TouchedFile[] {
  const byPath = new Map<string, TouchedFile>();
  for (const { files = [], kind, outcome, timeMs } of turns) {
    if (outcome === 'failed' || outcome === 'refused') continue;
    for (const path of files.map((file) => pathInProject(place, file))) {
      const touched = byPath.get(fileKeyOf(place.project, path)) ?? { path, edits: 0, reads: 0, lastAtMs: timeMs };
      touched[kind === 'edit' ? 'edits' : 'reads']++;
      touched.lastAtMs = Math.max(touched.lastAtMs, timeMs);
      byPath.set(fileKeyOf(place.project, path), touched);
    }
  }
  return [...byPath.values()].sort((a, b) => b.edits - a.edits || b.lastAtMs - a.lastAtMs);
}

export function pathInProject({ project, cwd }: Place, file: string): string {
  const start = cwd === undefined ? project : normalizePath(cwd);
  const spelt = normalizePath(file);
  const isAbsolute = /^(?:\/|[a-z]:|~)/i.test(spelt);
  const absolute = withoutDots(isAbsolute ? spelt : `${start}/${spelt.replaceAll('\\', '/')}`);
  const path = outsideWorktree(absolute);
  const key = placeKeyOf(path);
  const root = [project, start].map(placeKeyOf).find((folder) => key.startsWith(`${folder}/`));
  return root === undefined
    ? absolute
    : path
        .split('/')
        .slice(root.split('/').length - key.split('/').length)
        .join('/');
}

/** Equal for two spellings of one file of the project. */
export function fileKeyOf(project: string, path: string): string {
  return ignoresCase(project) ? path.toLowerCase() : path;
}

function withoutDots(path: string): string {
  const kept: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..' && kept.length > 1) kept.pop();
    else if (name !== '.') kept.push(name);
  }
  return kept.join('/');
}
