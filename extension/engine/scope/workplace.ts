import { readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { NO_PROJECT, projectNameOf } from '../../core/projects';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Directory, Project } from '../inventory/inventory';
import type { Caller } from '../operations/operation';
import { checkoutAround, isMistyped, linkedGitDirOf, projectRootOf } from './projectRoots';
import { absolutePathOf, findProject, unknownProject, type ScopeInput } from './scope';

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

export function workplaceOf(directory: Directory, input: ScopeInput, caller: Caller, homeDir: string): Workplace {
  const named = input.project;
  const isFolder = named !== undefined && (isAbsolute(named) || /^(?:[a-z]:|[.~]+(?:[\\/]|$))/i.test(named));
  const folder = isFolder
    ? absolutePathOf(named, caller, homeDir)
    : named === undefined && !input.allProjects
      ? caller.cwd
      : undefined;
  if (named && folder && !directory.hasSessionsFrom(folder) && isMistyped(folder, homeDir))
    throw unknownProject(named, directory.projects);
  const asked = folder
    ? directory.homeOf(projectRootOf(folder, homeDir))
    : named && pathOfNamed(directory, named, caller, homeDir);
  if (asked && !directory.reaches(asked)) throw unknownProject(named ?? asked, directory.projects);
  const path = asked ?? directory.confinement?.project;
  const projects = directory.projects.filter((project) => !path || project.path === path);
  const sessions = directory.mainSessions
    .filter((session) => !session.parentId && (!path || session.project === path))
    .sort((a, b) => b.endedAtMs - a.endedAtMs);
  const local = folder ?? (path !== NO_PROJECT && !path?.startsWith('//') ? path : undefined);
  const branch = (local && branchAt(local, homeDir)) || (path && sessions.at(0)?.branch) || undefined;
  return { path, projects, branch, sessions };
}

function pathOfNamed(directory: Directory, name: string, caller: Caller, homeDir: string): string {
  const noted = [...directory.decisions.of('note').values()].find(
    ({ project }) => project && directory.reaches(project) && projectNameOf(project) === name,
  )?.project;
  const hasHistory = directory.projects.some((project) => project.name === name);
  return noted && !hasHistory
    ? directory.homeOf({ path: noted, isRoot: false })
    : findProject(directory, name, caller, homeDir).path;
}

function branchAt(folder: string, homeDir: string): string | undefined {
  const checkout = checkoutAround(folder, homeDir);
  if (!checkout) return undefined;
  try {
    const marker = join(checkout, '.git');
    const head = readFileSync(join(linkedGitDirOf(marker) ?? marker, 'HEAD'), 'utf8');
    return /^ref: refs\/heads\/(.+)$/m.exec(head)?.[1].trim();
  } catch {
    return undefined;
  }
}
