import type { Command } from 'commander';
import * as z from 'zod';
import { describeIssues } from '../../core/config';
import { RetraceError } from '../../core/envelope';
import type { Engine } from '../../engine/engine';
import { runOperation } from '../../engine/operations/runOperation';
import type { Caller } from '../../engine/scope/caller';
import { FILTERS, PROJECT_SCOPE, resolveFilter } from '../../engine/scope/scope';
import type { declareInput } from './flags';
import type { Output } from './output';
import { folderNamed } from './run';
import { interruption } from './watch';

const SERVER = z.object({
  ...PROJECT_SCOPE,
  ...FILTERS,
  watch: z.boolean().default(true).describe('Keep memory current while running.'),
});
const HTTP_SERVER = SERVER.extend({
  port: z.int().min(0).max(65_535).default(0).describe('The port. The default is any that is free.'),
});

type Serve = (
  engine: Engine,
  caller: Caller & { signal: AbortSignal },
  input: z.output<typeof HTTP_SERVER>,
) => Promise<void>;

/** The servers load only when they are asked for, so that other commands start sooner. */
export function addServers(
  program: Command,
  output: Output,
  withEngine: (work: (engine: Engine) => Promise<void>) => Promise<void>,
  declare: typeof declareInput,
): void {
  const add = (name: string, description: string, schema: z.ZodObject, serve: Serve): void => {
    const command = program.command(name).description(description);
    const readInput = declare(command, schema, []);
    command.action(() => withEngine((engine) => runServer(engine, readInput(), output, serve)));
  };
  add(
    'mcp',
    'Serve the tools to an agent over MCP, on standard input and output, within this scope.',
    SERVER,
    async (engine, caller) => {
      const { serveMcp } = await import('../mcp/server');
      await serveMcp(engine, caller);
    },
  );
  add(
    'serve',
    'Serve the operations over HTTP on loopback, within this scope.',
    HTTP_SERVER,
    async (engine, caller, { port }) => {
      const { serveHttp } = await import('../http/server');
      const server = await serveHttp(engine, caller, port);
      const { url, token } = server;
      output.result({ ok: true, data: { url, token } }, (data) => ({
        text: JSON.stringify(data),
        note: 'Serving. Press Ctrl+C to stop.',
      }));
      if (!caller.signal.aborted) await new Promise((resolve) => caller.signal.addEventListener('abort', resolve));
      await server.close();
    },
  );
}

async function runServer(engine: Engine, flags: unknown, output: Output, serve: Serve): Promise<void> {
  const parsed = HTTP_SERVER.safeParse(flags);
  if (!parsed.success) throw new RetraceError('invalid-input', `${describeIssues(parsed.error)}.`);
  const input = parsed.data;
  if (input.project !== undefined && input.allProjects) {
    throw new RetraceError('invalid-input', 'Name one project or ask for all projects, not both.');
  }
  const named = input.project ?? '.';
  const folder = folderNamed(engine, named);
  const confinement = {
    project: input.allProjects ? undefined : (folder ?? named),
    filter: await resolveFilter(input, Date.now()),
  };
  const caller = { cwd: input.allProjects ? undefined : folder, confinement };
  const trial = await runOperation(engine, 'stats', {}, caller);
  if (!trial.ok) throw new RetraceError(trial.error.code, trial.error.message);

  engine.subscribe((event) => {
    if (event.type === 'log' && event.level !== 'error') output.remark({ note: event.message });
    if (event.type === 'indexing-failed') output.remark({ warnings: [event.error.message] });
  });
  const stop = interruption();
  const watching = input.watch ? runOperation(engine, 'watch', {}, { signal: stop.signal }) : undefined;
  try {
    await serve(engine, { ...caller, signal: stop.signal }, input);
  } finally {
    stop.abort();
    await watching;
  }
}
