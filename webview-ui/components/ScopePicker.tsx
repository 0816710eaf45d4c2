import type { ReactNode } from 'react';
import type { ProjectEntry } from '../../extension/engine/operations/listings';
import { useHost } from '../host/hostState';
import { useStoredState } from '../host/storedState';
import { useOperation } from '../host/useOperation';
import { nameOf } from '../views/sessions/paths';
import { Select } from './controls';

const ALL = '*';

export interface Scope {
  /** To spread into an operation's input. Absent until the projects are known. */
  input?: { project: string } | { allProjects: true };
  /** Absent when all are chosen, or a folder without sessions. */
  project?: ProjectEntry;
  /** The open folder's, whichever is chosen. */
  openProject?: ProjectEntry;
  /** The open folder, when it is offered as a project though it has no sessions. */
  newFolder?: string;
  projects: ProjectEntry[];
  /** Memory is known to hold nothing. */
  isEmpty: boolean;
  /** Takes a project's path, or nothing for all. */
  choose: (path?: string) => void;
}

/** The project that every view is on: the chosen one, else the open folder's, else all. A view that has a use for a folder without sessions stays on that. */
export function useScope({ keepsToFolder = false } = {}): Scope {
  const { folder } = useHost();
  const [chosen, setChosen] = useStoredState('scope', '');
  const { data, error } = useOperation('projects', {});
  // Only the engine knows which project a worktree or a subfolder belongs to.
  const here = useOperation('sessions', folder ? { project: folder, limit: 1 } : undefined);
  const projects = data?.projects ?? [];
  const at = (wanted?: string): ProjectEntry | undefined => projects.find(({ path }) => path === wanted);
  const openProject = at(here.data?.sessions.at(0)?.project);
  const project = chosen === ALL ? undefined : (at(chosen) ?? openProject);
  const isKnown = (data ?? error) && !here.isLoading;
  const newFolder = keepsToFolder && isKnown && !openProject ? folder : undefined;
  const path = project?.path ?? (chosen === ALL ? undefined : newFolder);
  return {
    input: isKnown ? (path ? { project: path } : { allProjects: true }) : undefined,
    newFolder,
    project,
    openProject,
    projects,
    isEmpty: data?.projects.length === 0,
    choose: (wanted) => setChosen(wanted ?? ALL),
  };
}

export function ScopePicker({ scope, showsLabel }: { scope: Scope; showsLabel?: boolean }): ReactNode {
  const { input, newFolder, projects, choose } = scope;
  const options = projects.map((one) => ({ value: one.path, label: labelOf(one, projects) }));
  if (newFolder)
    options.unshift({ value: newFolder, label: labelOf({ name: nameOf(newFolder), path: newFolder }, projects) });
  return (
    <Select
      label="Project"
      showsLabel={showsLabel}
      value={input && 'project' in input ? input.project : (scope.project?.path ?? ALL)}
      options={[{ value: ALL, label: 'All projects' }, ...options]}
      onChange={choose}
    />
  );
}

/** Projects of one name are told apart by the nearest parent folder in which they differ. */
function labelOf({ name, path }: Pick<ProjectEntry, 'name' | 'path'>, projects: ProjectEntry[]): string {
  const namesakes = projects.filter((other) => other.name === name && other.path !== path);
  if (namesakes.length === 0) return name;
  const ownFolder = path
    .split('/')
    .findLast((folder) => namesakes.every((other) => !other.path.split('/').includes(folder)));
  return `${name} (${ownFolder ?? path})`;
}
