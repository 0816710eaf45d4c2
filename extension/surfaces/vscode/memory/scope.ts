import { currentFolder } from './currentFolder';
import type { Memory } from './memory';

export interface Scope {
  project?: string;
  allProjects: boolean;
}

/** The open folder's project. The sample, and a window without a folder, have every project. */
export function currentScope({ kind }: Memory): Scope {
  return scopeOf({ folder: kind === 'sample' ? undefined : currentFolder()?.uri.fsPath });
}

export function scopeOf({ folder }: { folder?: string }): Scope {
  return { project: folder, allProjects: folder === undefined };
}
