import { join } from 'node:path';
import type { SqlJsStatic } from 'sql.js';
import { Lock } from './lock';
import { hostTag } from './processIdentity';
import { loadSqlite } from './sqlite';
import { StoreReader } from './storeReader';
import { TopicFiles } from './topicFiles';
import { Transaction } from './transaction';

type Job = 'embed' | 'sync' | `watch-${string}`;

/** A store to read, and to change under its locks. */
export class Store extends StoreReader {
  readonly topicFiles = new TopicFiles(this);

  constructor(
    folder: string,
    private readonly assetsDir: string,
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
      return this.retryOnChange(() => work(transaction));
    } finally {
      lock.release();
    }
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
}
