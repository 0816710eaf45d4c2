import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf, type Envelope, type Failure } from '../../../core/envelope';
import type { EngineOptions } from '../../../engine/engine';
import type { EngineEvent } from '../../../engine/events';
import type { InputOf, OperationName, OutputOf } from '../../../engine/operations';
import type { ToolResult } from '../../../engine/tools/toolRunner';
import { reworded, withEditorAdvice } from './editorAdvice';
import { ENGINE_STOPPED, EngineProcess } from './engineProcess';
import type { Origin, ToolRequest } from './protocol';

const FIRST_BACK_OFF_MS = 250;
const LONGEST_BACK_OFF_MS = 10_000;
/** A process that lived this long was not in a crash loop. */
const HEALTHY_LIFE_MS = 60_000;

export const CANCELLED: Envelope<never> = { ok: false, error: { code: 'cancelled', message: 'Cancelled.' } };

export function toolFailure(error: Failure): ToolResult {
  return { ok: false, text: JSON.stringify({ ok: false, error, guidance: [] }) };
}

/** Runs operations in a child process, which is started by the first call and again by the first after a crash. */
export class EngineClient {
  private readonly listeners = new Set<(event: EngineEvent) => void>();
  private child?: EngineProcess;
  private recentCrashes = 0;
  private restartAtMs = 0;
  private isClosed = false;

  constructor(
    private readonly options: EngineOptions,
    private readonly isWorkspaceTrusted = (): boolean => false,
  ) {}

  /** Never rejects. */
  async run<Name extends OperationName>(
    name: Name,
    input: InputOf<Name>,
    { signal, origin }: { signal?: AbortSignal; origin?: Origin } = {},
  ): Promise<Envelope<OutputOf<Name>>> {
    const reply = await this.inChild(
      (child) => child.run({ name, input, origin, isUntrusted: !this.isWorkspaceTrusted() }, signal),
      signal,
    );
    return withEditorAdvice(reply) as Envelope<OutputOf<Name>>;
  }

  /** Never rejects, and a failure of the engine has the shape of a tool's own. */
  async callTool(call: ToolRequest, signal?: AbortSignal): Promise<ToolResult> {
    const reply = await this.inChild(
      (child) => child.callTool({ ...call, isUntrusted: !this.isWorkspaceTrusted() }, signal),
      signal,
    );
    return reply.ok ? reply.data : toolFailure(reply.error);
  }

  /** Frees the budget tracker of a chat request. */
  endRequest(requestId: string): void {
    this.child?.endRequest(requestId);
  }

  subscribe(listener: (event: EngineEvent) => void): { dispose(): void } {
    this.listeners.add(listener);
    return { dispose: () => this.listeners.delete(listener) };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.child?.stop();
  }

  private async inChild<Data>(
    call: (child: EngineProcess) => Promise<Envelope<Data>>,
    signal?: AbortSignal,
  ): Promise<Envelope<Data>> {
    try {
      const backOffMs = this.restartAtMs - Date.now();
      if (backOffMs > 0) await sleep(backOffMs, undefined, { signal });
      if (signal?.aborted) return CANCELLED;
      if (this.isClosed) return ENGINE_STOPPED;
      this.child ??= this.start();
      return await call(this.child);
    } catch (error) {
      return { ok: false, error: failureOf(error) };
    }
  }

  private start(): EngineProcess {
    const startedAtMs = Date.now();
    const child = new EngineProcess(this.options, (event) =>
      this.emit('error' in event ? { ...event, error: reworded(event.error) } : event),
    );
    void child.ended.then((cause) => {
      this.child = undefined;
      if (this.isClosed) return;
      if (Date.now() - startedAtMs > HEALTHY_LIFE_MS) this.recentCrashes = 0;
      this.restartAtMs = Date.now() + Math.min(FIRST_BACK_OFF_MS * 2 ** this.recentCrashes++, LONGEST_BACK_OFF_MS);
      this.emit({ type: 'log', level: 'error', message: `The engine stopped (${cause}). It restarts when needed.` });
      this.emit({ type: 'idle' });
    });
    return child;
  }

  private emit(event: EngineEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
