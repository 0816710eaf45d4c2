import type { Command } from 'commander';
import type { Envelope } from '../../core/envelope';
import type { Caller } from '../../engine/scope/caller';
import type { ScopeFlags } from '../../engine/sharing/protocol';
import type { Engines } from './engines';
import { declareInput } from './flags';
import type { Interface } from './interface';
import type { Output } from './output';
import { abortOf, interruption } from './watch';

const MAX_PORT = 65_535;

type ServerFlags = ScopeFlags & { watch: boolean; port?: number; lean?: boolean };

export function addServers(
  program: Command,
  { servers, tools, leanTools }: Interface,
  output: Output,
  withEngines: (work: (engines: Engines) => Promise<void>) => Promise<void>,
): void {
  const add = (
    name: keyof typeof servers,
    description: string,
    serve: (engines: Engines, flags: ServerFlags) => Promise<void>,
  ): void => {
    const command = program.command(name).description(description);
    const readInput = declareInput(command, servers[name], []);
    command.action(() => withEngines((engines) => serve(engines, readInput() as ServerFlags)));
  };
  add(
    'mcp',
    'Serve the tools to an agent over MCP, on standard input and output, within this scope.',
    async (engines, { watch, lean, ...scope }) => {
      const { serveMcp } = await import('../mcp/server');
      const caller = await callerFor(engines, scope);
      if (caller.ok)
        await serveMcp({
          engines,
          caller: caller.data,
          tools: lean ? leanTools : tools,
          watches: watch,
          stop: interruption(),
        });
      else output.failure(caller.error);
    },
  );
  add(
    'serve',
    'Serve the operations over HTTP on loopback, within this scope.',
    async ({ own }, { watch, port = 0, ...scope }) => {
      if (!Number.isInteger(port) || port > MAX_PORT)
        return output.failure({ code: 'invalid-input', message: `port: give a whole number up to ${MAX_PORT}.` });
      const caller = await own.service.confine(scope, process.cwd());
      if (!caller.ok) return output.failure(caller.error);
      const { signal } = interruption();
      if (watch) own.watch();
      own.share();
      const started = await own.serveHttp(caller.data, port);
      if (!started.ok) return output.failure(started.error);
      const server = started.data;
      output.result({ ok: true, data: { url: server.url, token: server.token } }, (data) => ({
        text: JSON.stringify(data),
        note: 'Serving. Press Ctrl+C to stop.',
      }));
      await abortOf(signal);
      await server.close();
    },
  );
}

/** Only a flag that can be wrong needs an engine before the agent's first message is answered. */
async function callerFor(engines: Engines, { allProjects, ...narrowing }: ScopeFlags): Promise<Envelope<Caller>> {
  const cwd = process.cwd();
  if (Object.values(narrowing).some((flag) => flag !== undefined))
    return engines.ask((service) => service.confine({ allProjects, ...narrowing }, cwd));
  return { ok: true, data: allProjects ? { confinement: {} } : { cwd, confinement: { project: cwd } } };
}
