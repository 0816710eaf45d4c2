import { join } from 'node:path';
import { hashHex } from '../core/text/hash';
import { projectKeyOf } from '../core/projects';
import type { TopicModel } from '../core/topics/topicModel';
import { readBytes, settledStampOf, stampOf } from './files';
import { createDerived, readComponent, writeComponent } from './shardDerived';
import { DamagedFile, readVerified, writeDatabase } from './sqlite';
import type { StoreReader } from './storeReader';
import type { Transaction } from './transaction';

const TOPICS_VERSION = 2;

interface StoredTopics extends TopicModel {
  /** Stands for the shards that it was made from. */
  basis: string;
}

/** A file of topics for each project. They are derived, so one that cannot be read counts as missing. */
export class TopicFiles {
  private readonly loaded = new Map<string, { folderStamp?: number; stamp?: string; topics?: StoredTopics }>();

  constructor(private readonly store: StoreReader) {}

  /** The same object for as long as the file does not change. */
  read(project: string): StoredTopics | undefined {
    return this.readAll([project]).get(project);
  }

  readAll(projects: string[]): Map<string, StoredTopics> {
    // A file is only ever replaced by a rename, which changes its folder.
    const folderStamp = settledStampOf(this.store.layout.topics);
    const found = new Map<string, StoredTopics>();
    for (const project of projects) {
      let entry = this.loaded.get(project);
      if (!entry || folderStamp === undefined || entry.folderStamp !== folderStamp) {
        const path = this.pathOf(project);
        const stamp = stampOf(path);
        entry = { folderStamp, stamp, topics: entry && entry.stamp === stamp ? entry.topics : this.load(path) };
        this.loaded.set(project, entry);
      }
      if (entry.topics) found.set(project, entry.topics);
    }
    return found;
  }

  write(transaction: Transaction, project: string, topics: StoredTopics): void {
    const bytes = writeDatabase(transaction.sqlite, (database) => {
      createDerived(database);
      writeComponent(database, 'topics', TOPICS_VERSION, topics);
    });
    transaction.writeFile(this.pathOf(project), bytes);
  }

  private load(path: string): StoredTopics | undefined {
    const bytes = readBytes(path);
    try {
      return (
        bytes &&
        readVerified(
          bytes,
          path,
          (tables) => readComponent(tables, 'topics', TOPICS_VERSION) as StoredTopics | undefined,
        )
      );
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  private pathOf(project: string): string {
    return join(this.store.layout.topics, `${hashHex(projectKeyOf(project), 12)}.sqlite`);
  }
}
