// All that needs an engine in the command's own process, bundled as dist/ownEngine.js and loaded only then.
import { enveloped, type Envelope } from '../../core/envelope';
import { Engine, type EngineOptions } from '../../engine/engine';
import { runOperation } from '../../engine/operations/runOperation';
import type { Caller } from '../../engine/scope/caller';
import { serviceOf } from '../../engine/sharing/service';
import { shareEngine } from '../../engine/sharing/shareEngine';
import type { Lock } from '../../store/lock';
import type { serveHttp } from '../http/server';

export class OwnEngine {
  readonly engine: Engine;
  readonly service: ReturnType<typeof serviceOf>;
  private readonly background: Promise<unknown>[] = [];

  constructor(options: EngineOptions) {
    this.engine = new Engine(options);
    this.service = serviceOf(this.engine, this.engine.closed);
  }

  /** From now on it answers other processes too. */
  share(lock?: Lock): void {
    this.background.push(shareEngine(this.engine, lock));
  }

  /** From now on it keeps memory current. */
  watch(input: object = {}): void {
    this.background.push(runOperation(this.engine, 'watch', input, { cwd: process.cwd() }));
  }

  serveHttp(caller: Caller, port: number): Promise<Envelope<Awaited<ReturnType<typeof serveHttp>>>> {
    return enveloped(async () => {
      const http = await import('../http/server');
      return { ok: true, data: await http.serveHttp(this.engine, caller, port) };
    });
  }

  async close(): Promise<void> {
    await this.engine.close();
    await Promise.all(this.background);
  }
}
