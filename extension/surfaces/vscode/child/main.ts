// The engine's own process, forked by the extension host and bundled as dist/engine.js.
import { messageOf } from '../../../core/envelope';
import { NO_PROJECT } from '../../../core/projects';
import { refreshLauncher } from '../../../engine/connect/launcher';
import { ParentLink } from '../../../engine/processes/parentLink';
import { runOperation } from '../../../engine/operations/runOperation';
import type { Caller } from '../../../engine/scope/caller';
import { shareEngine } from '../../../engine/sharing/shareEngine';
import { ToolRunner } from '../../../engine/tools/toolRunner';
import type { ChildFunctions, Origin } from './protocol';

const CLOSE_GRACE_MS = 2000;

const parent = new ParentLink();
const { engine } = parent;
const tools = new ToolRunner(engine);

// The sample's engine serves its window alone.
if (!engine.options.onlyPaths) {
  void shareEngine(engine);
  try {
    refreshLauncher(engine.storeDir, engine.options.assetsDir);
  } catch (error) {
    engine.emit({ type: 'log', level: 'warn', message: `The launcher for agents is out of date. ${messageOf(error)}` });
  }
}

parent.offer<ChildFunctions>({
  run: ({ id, name, input, origin, isUntrusted }) =>
    parent.serve(id, (signal) =>
      runOperation(engine, name, input, { ...(origin && confinedCaller(origin)), isUntrusted, signal }),
    ),
  callTool: ({ id, origin, ...call }) =>
    parent.serve(id, async (signal) => ({
      ok: true,
      data: await tools.call({ ...call, ...confinedCaller(origin), signal }),
    })),
  endRequest: (requestId) => tools.endRequest(requestId),
});

function confinedCaller({ folder, isSample }: Origin): Caller {
  if (isSample) return { confinement: {} };
  return { cwd: folder, confinement: engine.config()['tools.allProjects'] ? {} : { project: folder ?? NO_PROJECT } };
}

// The system closes the channel however the host ends, so this covers a host that was killed.
process.on('disconnect', () => {
  // A signal ends the process even in the middle of inference. Writes are atomic, so it loses nothing.
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), CLOSE_GRACE_MS);
  parent.cancelAll();
  void engine.close().finally(() => process.exit());
});
