import { enveloped, RetraceError, type Envelope } from '../../core/envelope';
import { spellingOf } from '../../core/projects';
import type { Engine } from '../engine';
import { runOperation } from '../operations/runOperation';
import type { Caller } from '../scope/caller';
import { absolutePathOf } from '../scope/paths';
import { resolveFilter } from '../scope/scope';
import { ToolRunner } from '../tools/toolRunner';
import { usualPlaces } from '../../sources/finding/discovery';
import type { EngineService, ScopeFlags } from './protocol';

/** The same code answers a caller in this process and one across a socket. `gone` is aborted when the caller has left. */
export function serviceOf(engine: Engine, gone: AbortSignal): EngineService {
  const tools = new ToolRunner(engine);
  const running = new Map<number, AbortController>();
  return {
    run: ({ name, input, cwd, scope }) =>
      enveloped(async () => {
        const isWhole = Object.keys(scope).every((flag) => flag === 'allProjects');
        const confinement = isWhole ? undefined : { ...(await confinementOf(engine, scope, cwd)), isOwners: true };
        return runOperation(engine, name, input, { cwd, confinement, signal: gone });
      }),
    confine: (scope, cwd) => enveloped(() => serverCallerOf(engine, scope, cwd)),
    async callTool(id, call): ReturnType<EngineService['callTool']> {
      const controller = new AbortController();
      running.set(id, controller);
      const { ok, text } = await tools.call({ ...call, signal: AbortSignal.any([gone, controller.signal]) });
      running.delete(id);
      return { ok, text };
    },
    cancel: (id) => running.get(id)?.abort(),
    watches(environment): boolean {
      const own = new Set(usualPlaces(engine.environment).map(({ path }) => path));
      return engine.usualWatches > 0 && usualPlaces(environment).every(({ path }) => own.has(path));
    },
    ping: () => undefined,
  };
}

async function serverCallerOf(engine: Engine, scope: ScopeFlags, cwd: string): Promise<Envelope<Caller>> {
  if (scope.project !== undefined && scope.allProjects)
    throw new RetraceError('invalid-input', 'Name one project or ask for all projects, not both.');
  const project = scope.allProjects ? undefined : (scope.project ?? '.');
  const confinement = await confinementOf(engine, { ...scope, project }, cwd);
  const caller = { cwd: project && spellingOf(project) !== 'name' ? confinement.project : undefined, confinement };
  // As the owner, since a server starts in incognito and in an excluded project too.
  const trial = await runOperation(engine, 'stats', {}, { confinement: { ...confinement, isOwners: true } });
  return trial.ok ? { ok: true, data: caller } : trial;
}

async function confinementOf(
  engine: Engine,
  scope: ScopeFlags,
  cwd: string,
): Promise<NonNullable<Caller['confinement']>> {
  const { project } = scope;
  if (project === '') throw new RetraceError('invalid-input', 'project: it is empty. Give a path or a name.');
  const isPath = project !== undefined && spellingOf(project) !== 'name';
  return {
    project: isPath ? absolutePathOf(project, { cwd }, engine.environment.homeDir) : project,
    filter: await resolveFilter(scope, Date.now()),
  };
}
