import { failureOf } from '../../core/envelope';
import { stampOf } from '../../store/files';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { indexingStepsOf } from './indexerClient';
import { listPacks } from '../sync/listing';
import { syncFolderOf } from '../sync/report';

const PAUSE_MS = { least: 10_000, most: 120_000 };
/** A large store syncs less often, so that it takes no more than this share of the time. */
const BUSY_SHARE = 0.05;
const AT_LEAST_EVERY_MS = 3_600_000;

/** Syncs beside the watch, whenever the store or the folder has changed. */
export class SyncKeeper {
  running?: Promise<void>;
  private dueAtMs = 0;
  private lastState = '';
  private lastFolder?: string;
  private lastFailure = '';

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly signal: AbortSignal,
  ) {}

  step(): void {
    const folder = syncFolderOf(this.engine);
    if (this.running || (folder === this.lastFolder && Date.now() < this.dueAtMs)) return;
    this.lastFolder = folder;
    if (folder) this.running = this.syncIfChanged(folder).finally(() => (this.running = undefined));
  }

  private async syncIfChanged(folder: string): Promise<void> {
    const { engine, signal } = this;
    const startedAtMs = Date.now();
    try {
      const state = await this.stateOf(folder);
      if (state !== this.lastState) {
        const { sent, received } = await indexingStepsOf(engine).sync({}, signal);
        engine.emit({ type: 'log', level: 'debug', message: `Sync sent ${sent} changes and received ${received}.` });
        engine.emit({ type: 'changed' });
      }
      [this.lastState, this.lastFailure] = [state, ''];
      this.dueAtMs =
        Date.now() + Math.min(PAUSE_MS.most, Math.max(PAUSE_MS.least, (Date.now() - startedAtMs) / BUSY_SHARE));
    } catch (cause) {
      const error = failureOf(cause);
      if (!signal.aborted && error.message !== this.lastFailure) engine.emit({ type: 'sync-failed', error });
      this.lastFailure = error.message;
      this.dueAtMs = Date.now() + PAUSE_MS.most;
    }
  }

  /** Vectors change a shard too, and are not synced. */
  private async stateOf(folder: string): Promise<string> {
    const { layout } = this.store;
    const listing = await listPacks(folder).catch(() => undefined);
    const sessions = this.store
      .catalog()
      .shards.map(({ parts, positions }) => [
        parts.map(({ chars, turnCount }) => [chars, turnCount]),
        positions.map(({ revision }) => revision),
      ]);
    const hour = Math.floor(Date.now() / AT_LEAST_EVERY_MS);
    return JSON.stringify([listing, sessions, stampOf(layout.decisions), stampOf(layout.config), hour]);
  }
}
