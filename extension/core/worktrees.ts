const INSIDE_PROJECT = /\/(?:\.(?:claude|gemini|qwen|kilocode|kilo)\/worktrees|\.worktrees|\.conductor)\/[^/]+/;
const BESIDE_PROJECT = /^(.*\/([^/]+?))(?:\.|-|__)worktrees\/[^/]+/;
/** A folder for each repository, with a worktree for each task in it. */
const BY_REPOSITORY =
  /^(.*\/(?:(?:conductor|orca)\/workspaces|\.(?:cursor|windsurf|superset|factory)\/worktrees|\.claude-worktrees|(?:\.copilot\/)?copilot-worktrees|opencode\/worktree)\/([^/]+))(?:\/|$)/;
/** A folder for each task, with a worktree named after the repository in it. */
const BY_TASK = /^(.*\/(?:\.(?:codex|cline)\/worktrees|vibe-kanban\/worktrees)\/[^/]+\/([^/]+))/;

export interface WorktreeLayout {
  /** What stands for the project: its checkout where the path tells that, else the folder of these worktrees. */
  folder: string;
  isCheckout: boolean;
  /** The repository's name, which other repositories may share. */
  name: string;
}

/** For a worktree that an agent made inside its project, that project. */
export function withoutWorktree(path: string): string {
  const at = path.search(INSIDE_PROJECT);
  return at > 0 ? path.slice(0, at) : path;
}

/** The same file in the project's own checkout. */
export function outsideWorktree(path: string): string {
  return path.replace(INSIDE_PROJECT, '');
}

/** What the path of a worktree tells, even after it has been removed. The path is normalised. */
export function worktreeLayoutOf(path: string): WorktreeLayout | undefined {
  const central = BY_REPOSITORY.exec(path) ?? BY_TASK.exec(path);
  if (central) return { folder: central[1], name: central[2], isCheckout: false };
  const beside = BESIDE_PROJECT.exec(path);
  if (beside) return { folder: beside[1], name: beside[2], isCheckout: true };
  const folder = withoutWorktree(path);
  return folder === path ? undefined : { folder, name: folder.slice(folder.lastIndexOf('/') + 1), isCheckout: true };
}
