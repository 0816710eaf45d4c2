import { join } from 'node:path';
import type { SqlJsStatic } from 'sql.js';
import { formatOf, formatText, STORE_FORMAT } from './format';
import { Lock } from './lock';
import { hostTag } from './processIdentity';
import { loadSqlite } from './sqlite';
import { StoreReader } from './storeReader';
import { TopicFiles } from './topicFiles';
import { Transaction } from './transaction';

type Job = 'embed' | 'sync' | 'learn' | `watch-${string}`;

/** Brings a store from the format before to this one. It may be killed anywhere, and is then run again. */
export interface Migration {
  format: number;
  run(transaction: Transaction): void;
}

/** A store to read, and to change under its locks. */
export class Store extends StoreReader {
  readonly topicFiles = new TopicFiles(this);

  constructor(
    folder: string,
    private readonly assetsDir: string,
    private readonly migrations: Migration[],
    private readonly tellOfWait: (message: string) => void,
  ) {
    super(folder);
  }

  sqlite(): Promise<SqlJsStatic> {
    return loadSqlite(this.assetsDir);
  }

  async write<Result>(work: (transaction: Transaction) => Result, signal?: AbortSignal): Promise<Result> {
    // A newer store is refused before the lock, which would be a change to it.
    this.catalog();
    const sqlite = await this.sqlite();
    const lock = await Lock.acquire(join(this.layout.locks, 'write'), this.tellOfWait, signal);
    try {
      this.settledAtMs = undefined;
      const transaction = new Transaction(this, sqlite, lock);
      this.migrate(transaction);
      return this.retryOnChange(() => work(transaction));
    } finally {
      lock.release();
    }
  }

  /** Any write does this first. A store of an earlier format can be read as it is. */
  async upgrade(signal?: AbortSignal): Promise<void> {
    if (formatOf(this.layout) < STORE_FORMAT) await this.write(() => undefined, signal);
  }

  /** Keeps what the hashes stand for from being stored. */
  async addTombstones(hashes: string[], signal: AbortSignal): Promise<void> {
    if (hashes.length > 0)
      await this.write((transaction) => transaction.changeDecisions((all) => all.addTombstones(hashes)), signal);
  }

  /** The lock of a job that one process does for all, such as embedding. Undefined while another has it. */
  tryTakeJob(job: Job): Lock | undefined {
    this.catalog();
    return Lock.tryAcquire(this.lockOf(job));
  }

  takeJob(job: Job, signal: AbortSignal): Promise<Lock> {
    this.catalog();
    return Lock.acquire(this.lockOf(job), this.tellOfWait, signal);
  }

  /** Each machine has its own: one left in a copied store, or by a container that is gone, would stop the job for good. */
  lockOf(job: Job): string {
    return join(this.layout.locks, `${job}-${hostTag()}`);
  }

  private migrate(transaction: Transaction): void {
    const reached = formatOf(this.layout);
    for (const migration of this.migrations.filter(({ format }) => format > reached)) {
      transaction.writeFile(this.layout.format, formatText(migration.format - 1));
      this.retryOnChange(() => migration.run(transaction));
      transaction.writeFile(this.layout.format, formatText(migration.format));
    }
  }
}
