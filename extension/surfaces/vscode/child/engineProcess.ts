import type { Envelope } from '../../../core/envelope';
import type { EngineOptions } from '../../../engine/engine';
import type { EngineEvent } from '../../../engine/events';
import { ChildLink } from '../../../engine/processes/childLink';
import type { ToolResult } from '../../../engine/tools/toolRunner';
import type { Call, ChildFunctions, ToolRequest } from './protocol';

const EXIT_GRACE_MS = 3000;

export const ENGINE_STOPPED: Envelope<never> = {
  ok: false,
  error: {
    code: 'engine-stopped',
    message: 'The engine stopped before it could answer. Try again; “Retrace: Show Log” has the cause.',
  },
};

/** Without this, glibc keeps the shards' freed buffers for itself, and an idle engine would not shrink. */
const RETURNS_MEMORY = { MALLOC_MMAP_THRESHOLD_: '131072' };

/** One life of the engine's child process. */
export class EngineProcess extends ChildLink<ChildFunctions> {
  constructor(options: EngineOptions, notify: (event: EngineEvent) => void) {
    super('engine.js', options, notify, {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', ORT_DISABLE_TELEMETRY: '1', ...RETURNS_MEMORY },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.process.stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => notify({ type: 'log', level: 'warn', message: text.trimEnd() }));
    notify({ type: 'log', level: 'info', message: `Started the engine as process ${this.process.pid}.` });
  }

  async run(call: Omit<Call, 'id'>, signal?: AbortSignal): Promise<Envelope<unknown>> {
    return (await this.call((child, id) => child.run({ ...call, id }), signal)) ?? ENGINE_STOPPED;
  }

  async callTool(call: ToolRequest, signal?: AbortSignal): Promise<Envelope<ToolResult>> {
    return (await this.call((child, id) => child.callTool({ ...call, id }), signal)) ?? ENGINE_STOPPED;
  }

  endRequest(requestId: string): void {
    void this.call((child) => child.endRequest(requestId));
  }

  async stop(): Promise<void> {
    this.disconnect();
    const timer = setTimeout(() => this.process.kill('SIGKILL'), EXIT_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }
}
