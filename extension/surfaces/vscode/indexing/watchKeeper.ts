import type { Envelope, Failure } from '../../../core/envelope';
import type { IngestResult } from '../../../engine/events';
import { CANCELLED, type EngineClient } from '../child/engineClient';
import type { SettingsMirror } from '../settings/settingsMirror';

/** Indexing carries on where it stopped, but a transcript that crashes the engine must not do so for ever. */
const RESUMES_AFTER_CRASH = 2;
/** A run that lasted this long was not ended by what it read on starting. */
const HEALTHY_RUN_MS = 60_000;

/** Keeps one watch going, and reads nothing before the user's settings have reached the store. */
export class WatchKeeper {
  private controller = new AbortController();
  private watching?: AbortSignal;

  constructor(
    private readonly client: EngineClient,
    private readonly settings: Pick<SettingsMirror, 'sync'>,
  ) {}

  /** Starts the watch unless it is going or paused. Resolves with what ended it. */
  watch(): Promise<Failure | undefined> | undefined {
    const { signal } = this.controller;
    if (signal.aborted || this.watching === signal) return undefined;
    this.watching = signal;
    return this.outlastCrashes(signal, () => this.client.run('watch', {}, { signal })).then((ended) => {
      if (this.watching === signal) this.watching = undefined;
      return ended.ok ? undefined : ended.error;
    });
  }

  /** Reads now and in this process, whichever one does the watching. Vectors are left to the watch. */
  ingest(): Promise<Envelope<IngestResult>> {
    const { signal } = this.controller;
    return this.outlastCrashes(signal, () => this.client.run('ingest', { embed: false }, { signal }));
  }

  /** Stops all indexing until `resume`. */
  pause(): void {
    this.controller.abort();
  }

  resume(): void {
    if (this.controller.signal.aborted) this.controller = new AbortController();
  }

  private async outlastCrashes<Data>(signal: AbortSignal, run: () => Promise<Envelope<Data>>): Promise<Envelope<Data>> {
    for (let resumes = 0; ; resumes++) {
      const startedAtMs = Date.now();
      const error = await this.settings.sync();
      const result: Envelope<Data> = error ? { ok: false, error } : await run();
      if (!result.ok && signal.aborted) return CANCELLED;
      if (Date.now() - startedAtMs > HEALTHY_RUN_MS) resumes = 0;
      if (result.ok || result.error.code !== 'engine-stopped' || resumes === RESUMES_AFTER_CRASH) return result;
    }
  }
}
