import { projectNameOf, spellingOf } from '../../core/projects';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Inventory, Project } from '../inventory/inventory';
import type { Caller } from './caller';
import { branchAt, isLocal } from './checkouts';
import { checkoutAround, isMistyped, projectRootOf } from './projectRoots';
import { absolutePathOf } from './paths';
import { findProject, unknownProject, type ScopeInput } from './scope';

/** Where the caller is working. Unlike a scope, it need not have any history: a note can come first. */
export interface Workplace {
  /** Undefined for every project. */
  path?: string;
  projects: Project[];
  /** The checked-out branch, else that of the latest session. */
  branch?: string;
  /** The main sessions, the latest first. */
  sessions: SessionInfo[];
}

export function workplaceOf(inventory: Inventory, input: ScopeInput, caller: Caller, homeDir: string): Workplace {
  const named = input.project;
  const isFolder = named !== undefined && spellingOf(named) === 'path';
  const folder = isFolder
    ? absolutePathOf(named, caller, homeDir)
    : named === undefined && !input.allProjects
      ? caller.cwd
      : undefined;
  if (named && folder && !inventory.hasSessionsFrom(folder) && isMistyped(folder, homeDir))
    throw unknownProject(named, inventory.projects);
  const asked = folder
    ? inventory.homeOf(projectRootOf(folder, homeDir))
    : named && pathOfNamed(inventory, named, caller, homeDir);
  if (asked && !inventory.reaches(asked)) throw unknownProject(named ?? asked, inventory.projects);
  const path = asked ?? inventory.confinement?.project;
  const projects = inventory.projects.filter((project) => !path || project.path === path);
  const sessions = inventory.mainSessions
    .filter((session) => !session.parentId && (!path || session.project === path))
    .sort((a, b) => b.endedAtMs - a.endedAtMs);
  const local = folder ?? path;
  const checkout = local && isLocal(local) && checkoutAround(local, homeDir);
  const branch = (checkout && branchAt(checkout)) || (path && sessions.at(0)?.branch) || undefined;
  return { path, projects, branch, sessions };
}

function pathOfNamed(inventory: Inventory, name: string, caller: Caller, homeDir: string): string {
  const noted = [...inventory.recordsOf('note').values()].find(
    ({ project }) => project && inventory.reaches(project) && projectNameOf(project) === name,
  )?.project;
  const hasHistory = inventory.projects.some((project) => project.name === name);
  return noted && !hasHistory
    ? inventory.homeOf({ path: noted, isRoot: false })
    : findProject(inventory, name, caller, homeDir).path;
}
