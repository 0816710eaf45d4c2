// The engine's own process, forked by the extension host and bundled as dist/engine.js.
import { createBirpc } from 'birpc';
import { failureOf, RetraceError, type Envelope } from '../../../core/envelope';
import { NO_PROJECT } from '../../../core/projects';
import { Engine, type EngineOptions } from '../../../engine/engine';
import { runOperation } from '../../../engine/operations/runOperation';
import type { Caller } from '../../../engine/scope/caller';
import { ToolRunner } from '../../../engine/tools/toolRunner';
import type { ChildFunctions, HostFunctions, Origin } from './protocol';

const CLOSE_GRACE_MS = 2000;

const engine = new Engine(JSON.parse(process.argv[2]) as EngineOptions);
const tools = new ToolRunner(engine);
const running = new Map<number, AbortController>();

const host = createBirpc<HostFunctions, ChildFunctions>(
  {
    run: ({ id, name, input, origin }) => serve(id, origin, (caller) => runOperation(engine, name, input, caller)),
    callTool: ({ id, origin, ...call }) =>
      serve(id, origin, async (caller) => ({ ok: true, data: await tools.call({ ...call, ...caller }) })),
    endRequest: (requestId) => tools.endRequest(requestId),
    cancel: (callId) => running.get(callId)?.abort(),
  },
  {
    // With a callback, sending to a host that has gone is not an uncaught error.
    post: (message: object) => process.send?.(message, () => undefined),
    on: (receive) => process.on('message', receive),
    eventNames: ['notify'],
  },
);

async function serve<Data>(
  id: number,
  origin: Origin | undefined,
  work: (caller: Caller) => Promise<Envelope<Data>>,
): Promise<Envelope<Data>> {
  const controller = new AbortController();
  running.set(id, controller);
  try {
    return await work({ ...(origin && confinedCaller(origin)), signal: controller.signal });
  } catch (error) {
    return { ok: false, error: failureOf(error) };
  } finally {
    running.delete(id);
  }
}

function confinedCaller({ folder, isSample }: Origin): Caller {
  const config = engine.config();
  if (config.incognito) throw new RetraceError('incognito', 'Incognito is on, so Retrace gives nothing to a model.');
  if (isSample) return { confinement: {} };
  return { cwd: folder, confinement: config['tools.allProjects'] ? {} : { project: folder ?? NO_PROJECT } };
}

engine.subscribe((event) => void host.notify(event));

// The system closes the channel however the host ends, so this covers a host that was killed.
process.on('disconnect', () => {
  // A signal ends the process even in the middle of inference. Writes are atomic, so it loses nothing.
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), CLOSE_GRACE_MS);
  for (const controller of running.values()) controller.abort();
  void engine.close().finally(() => process.exit());
});
