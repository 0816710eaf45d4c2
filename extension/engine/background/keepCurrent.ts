import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf } from '../../core/envelope';
import { projectKeyOf } from '../../core/projects';
import { hashHex } from '../../core/text/hash';
import { usualPlaces } from '../../sources/finding/discovery';
import { PlaceWatcher, type Place } from '../../sources/finding/watchPlaces';
import type { Lock } from '../../store/lock';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { noticePeriod } from '../incognito/periods';
import { SyncKeeper } from './keepSynced';
import { projectsWithStaleTopics } from '../topics';
import { countPending } from './embedPending';
import { GrowingFiles } from './growingFiles';
import { indexingStepsOf } from './indexerClient';
import { shardsWithoutLessons } from './keepLessons';
import { addedFolders } from '../ingest/readNew';
import { hasFactsToIndex } from '../facts/embedFacts';
import { LearningKeeper } from './keepLearning';

/** How often the store is looked at for other processes' changes, and a dead watcher's job is tried. */
const TICK_MS = 1000;
/** An agent writes several lines in a burst. */
const SETTLE_MS = 150;
const POLL_MS = 1500;
/** Network file systems report no changes. */
const SAFETY_RESCAN_MS = 300_000;
const RETRY_AFTER_FAILURE_MS = 30_000;

/** Ends only by being cancelled. */
export async function keepCurrent(
  engine: Engine,
  paths: string[],
  embeds: boolean,
  signal: AbortSignal,
): Promise<never> {
  const watch = new Watch(engine, await engine.store(), paths, embeds, signal);
  const isUsual = Number(paths.length === 0 && !engine.options.onlyPaths && embeds);
  engine.usualWatches += isUsual;
  try {
    for (;;) await watch.step();
  } finally {
    engine.usualWatches -= isUsual;
    await watch.stop();
  }
}

class Watch {
  private readonly watcher = new PlaceWatcher(() => {
    this.readAtMs = 0;
    this.wake?.();
  });
  private readonly growing = new GrowingFiles();
  private readonly syncing: SyncKeeper;
  private readonly learning: LearningKeeper;
  private job?: Lock;
  /** The state of the store in which nothing was last found left to derive. */
  private complete?: object;
  private wake?: () => void;
  private embedding?: Promise<void>;
  private readAtMs = 0;
  private embedAtMs = 0;
  private hasReported = false;
  /** This process does not see the lessons that the indexer adds, and new turns bring vectors to make anyway. */
  private hasLearnt = false;
  private lastFailure = '';
  private seen?: { inventory: object; config: object; forgetting: string };

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly paths: string[],
    private readonly embeds: boolean,
    private readonly signal: AbortSignal,
  ) {
    this.syncing = new SyncKeeper(engine, store, signal);
    this.learning = new LearningKeeper(engine, signal);
  }

  async step(): Promise<void> {
    try {
      this.noticeChanges();
      await noticePeriod(this.store, () => this.engine.config().incognito, this.signal);
      this.job ??= this.takeJob();
      if (this.job && (await this.growing.haveGrown(this.store.catalog()))) this.readAtMs = 0;
      if (this.engine.config().incognito) this.readAtMs = Infinity;
      if (this.job && Date.now() >= this.readAtMs) await this.read();
      if (this.job && this.embeds && Date.now() >= this.embedAtMs) this.startEmbedding();
      if (this.job) this.syncing.step();
      if (this.job) this.learning.step();
    } catch (error) {
      this.signal.throwIfAborted();
      this.readAtMs = Date.now() + RETRY_AFTER_FAILURE_MS;
      this.fail(error);
    }
    if (!this.job || this.readAtMs > 0) await this.nap();
    await sleep(SETTLE_MS, undefined, { signal: this.signal });
  }

  async stop(): Promise<void> {
    this.watcher.close();
    await Promise.all([this.embedding, this.syncing.running, this.learning.running]);
    this.job?.release();
    this.engine.emit({ type: 'idle' });
  }

  /** Watchers of different places do not stand in for each other. */
  private takeJob(): Lock | undefined {
    const places = [...new Set(this.fixedPlaces().map(({ path }) => projectKeyOf(path)))].sort();
    const job = this.store.tryTakeJob(`watch-${hashHex(places.join('\n'), 8)}`);
    if (job) this.engine.emit({ type: 'log', level: 'info', message: 'This process now keeps the store current.' });
    return job;
  }

  private fixedPlaces(): Place[] {
    const named = this.paths.length > 0 ? this.paths : this.engine.options.onlyPaths;
    return named ? named.map((path) => ({ path })) : usualPlaces(this.engine.environment);
  }

  private noticeChanges(): void {
    const inventory = this.engine.inventoryOf(this.store);
    const config = this.engine.config();
    const forgetting = this.store.lastForgetting();
    const { seen = { inventory, config, forgetting } } = this;
    this.seen = { inventory, config, forgetting };
    if (seen.forgetting !== forgetting) this.engine.emit({ type: 'forgotten' });
    const needsRepair = inventory.catalog.damaged.length + inventory.decisions.purges.length > 0;
    if (seen.config !== config || (seen.inventory !== inventory && needsRepair)) this.readAtMs = 0;
    if (seen.config !== config) this.engine.emit({ type: 'configured' });
    if (seen.inventory !== inventory || seen.config !== config) this.engine.emit({ type: 'changed' });
  }

  private async read(): Promise<void> {
    const { engine, watcher } = this;
    const isUsual = this.paths.length === 0 && !engine.options.onlyPaths;
    watcher.follow([...this.fixedPlaces(), ...(isUsual ? addedFolders(engine).map((path) => ({ path })) : [])]);
    this.readAtMs = Date.now() + (watcher.isComplete ? SAFETY_RESCAN_MS : POLL_MS);
    const result = await indexingStepsOf(engine).read(this.paths, this.signal);
    if (!this.hasReported || result.sessions + result.chunks + result.problems.length > 0) {
      engine.emit({ type: 'indexed', result });
    }
    this.hasReported = true;
    this.lastFailure = '';
    if (!this.embedding) engine.emit({ type: 'idle' });
  }

  /** It runs beside the reading, so that a new turn does not wait for old vectors. */
  private startEmbedding(): void {
    const inventory = this.engine.inventoryOf(this.store);
    if (this.embedding || inventory === this.complete) return;
    const { engine, store } = this;
    if (
      countPending(store) + projectsWithStaleTopics(engine, store).length === 0 &&
      !hasFactsToIndex(store) &&
      (this.hasLearnt || shardsWithoutLessons(store).length === 0)
    ) {
      this.complete = inventory;
      return;
    }
    this.hasLearnt = true;
    this.embedding = indexingStepsOf(this.engine)
      .embed(this.signal)
      .then((modelError) => void (this.embedAtMs = modelError ? Infinity : 0))
      .catch((error: unknown) => {
        this.embedAtMs = Date.now() + RETRY_AFTER_FAILURE_MS;
        if (!this.signal.aborted) this.fail(error);
      })
      .finally(() => (this.embedding = undefined))
      .then(() => this.engine.emit({ type: 'idle' }));
  }

  private fail(cause: unknown): void {
    const error = failureOf(cause);
    if (error.message !== this.lastFailure && error.code !== 'incognito')
      this.engine.emit({ type: 'indexing-failed', error });
    this.lastFailure = error.message;
    this.engine.emit({ type: 'idle' });
  }

  private nap(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, TICK_MS);
      this.signal.addEventListener('abort', wake);
      this.wake = wake;
    });
  }
}
