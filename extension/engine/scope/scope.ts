import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { isMountPoint, normalizePath, placeKeyOf, spellingOf } from '../../core/projects';
import { withoutWorktree } from '../../core/worktrees';
import type { SessionFilter } from '../../core/sessions/sessionInfo';
import { AGENT_IDS, AGENTS } from '../../core/sessions/agents';
import { parseTimeBound } from '../../core/time/timeBounds';
import type { Inventory, Project } from '../inventory/inventory';
import type { Caller } from './caller';
import { absolutePathOf } from './paths';
import { isMistyped, projectRootOf } from './projectRoots';

const NAMES_IN_ERROR = 12;

export const PROJECT_SCOPE = {
  project: z.string().min(1).optional().describe('A project, by path or name. The default is the current one.'),
  allProjects: z.boolean().default(false).describe('Look in every project.'),
};

export const FILTERS = {
  source: z
    .string()
    .optional()
    .describe(`Only the transcripts of one program: ${AGENT_IDS.join(', ')}.`),
  agent: z.string().optional().describe('Only one agent: "main", or a type of subagent such as "Explore".'),
  since: z.string().optional().describe('Only from this date on: 2026-03-01, "7d" or "last Monday".'),
  until: z.string().optional().describe('Only up to this date, the day itself included.'),
};

export type ScopeInput = z.output<z.ZodObject<typeof PROJECT_SCOPE>>;
export type FilterInput = z.output<z.ZodObject<typeof FILTERS>>;

interface Scope {
  projects: Project[];
  /** Says what to do when there is nothing in it. */
  whyEmpty?: string;
}

export function resolveScope(inventory: Inventory, input: ScopeInput, caller: Caller, homeDir: string): Scope {
  if (input.project !== undefined && input.allProjects) {
    throw new RetraceError('invalid-input', 'Name one project or ask for all projects, not both.');
  }
  if (input.project !== undefined) return { projects: [findProject(inventory, input.project, caller, homeDir)] };
  if (inventory.projects.length === 0) {
    const whyEmpty = inventory.confinement?.project
      ? 'Nothing is in memory for this project yet, and other projects are out of reach. Go on without it.'
      : 'Nothing is in memory yet. Run "retrace ingest", or "Retrace: Index Now" in VS Code.';
    return { projects: [], whyEmpty };
  }
  if (input.allProjects || caller.cwd === undefined || inventory.confinement?.project)
    return { projects: inventory.projects };
  const project = projectAround(inventory, caller.cwd, homeDir);
  if (project) return { projects: [project] };
  const whyEmpty = `Nothing is in memory for ${caller.cwd}. Look in all projects (--all-projects), or name one (--project). ${knownProjects(inventory.projects)}`;
  return { projects: [], whyEmpty };
}

/** The folder that the caller works in. The editor gives it as the project. */
export function folderOf({ project }: Partial<ScopeInput>, { cwd }: Caller): string | undefined {
  return project !== undefined && isAbsolute(project) ? project : cwd;
}

export function findProject(inventory: Inventory, wanted: string, caller: Caller, homeDir: string): Project {
  const isPath = spellingOf(wanted) !== 'name';
  const ending = `/${normalizePath(wanted).replaceAll('\\', '/').toLowerCase()}`;
  const folder = absolutePathOf(wanted, caller, homeDir);
  const isFolder = isPath && (inventory.hasSessionsFrom(folder) || !isMistyped(folder, homeDir));
  const atPath = isFolder ? projectAround(inventory, folder, homeDir) : undefined;
  const named = inventory.projects.filter(({ path }) => `/${path.toLowerCase()}`.endsWith(ending));
  if (atPath && (named.length === 0 || isAbsolute(wanted))) return atPath;
  if (named.length === 1) return named[0];
  if (named.length > 1) {
    const current = caller.cwd === undefined ? undefined : projectAround(inventory, caller.cwd, homeDir);
    if (current && named.includes(current)) return current;
    const paths = named.map(({ path }) => path).join(', ');
    throw new RetraceError('ambiguous-project', `Several projects are named ${wanted}. Give its path: ${paths}.`);
  }
  throw unknownProject(wanted, inventory.projects);
}

export function unknownProject(wanted: string, known: Project[]): RetraceError {
  return new RetraceError('unknown-project', `No project named ${wanted}. ${knownProjects(known)}`);
}

export async function resolveFilter(
  { source, agent, since, until }: FilterInput,
  nowMs: number,
): Promise<SessionFilter> {
  if (source !== undefined && !Object.hasOwn(AGENTS, source)) {
    const known = AGENT_IDS.join(', ');
    throw new RetraceError('invalid-input', `No source named ${source}. Known: ${known}.`);
  }
  const sinceMs = since === undefined ? undefined : await parseTimeBound(since, 'start', nowMs);
  const untilMs = until === undefined ? undefined : await parseTimeBound(until, 'end', nowMs);
  if (sinceMs !== undefined && untilMs !== undefined && sinceMs > untilMs) {
    throw new RetraceError('invalid-input', `since (${since}) is later than until (${until}). Swap them.`);
  }
  return { source, actor: agent, sinceMs, untilMs };
}

function projectAround(inventory: Inventory, folder: string, homeDir: string): Project | undefined {
  const root = projectRootOf(folder, homeDir);
  // The folder may have become a repository, or a link, since its sessions were stored.
  const asSpelt = withoutWorktree(normalizePath(folder));
  const exact = inventory.projects.find(({ path }) => placeKeyOf(path) === placeKeyOf(asSpelt));
  return inventory.projectAt(root) ?? (root.repository && isMountPoint(root.path) ? undefined : exact);
}

function knownProjects(projects: Project[]): string {
  if (projects.length === 0) return 'Nothing is in memory yet: run "retrace ingest" first.';
  const names = [...new Set(projects.map(({ name }) => name))].sort();
  const more = names.length > NAMES_IN_ERROR ? `, and ${names.length - NAMES_IN_ERROR} more ("retrace projects")` : '';
  return `Known: ${names.slice(0, NAMES_IN_ERROR).join(', ')}${more}.`;
}
