import { closeSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { messageOf } from '../core/envelope';
import { openStamped } from './files';
import { DamagedFile, verify } from './sqlite';
import { Tables } from './tables';

/** Well under the 256 files that macOS lets a process have open. */
const MAX_OPEN_FILES = 48;

/** Another process replaced or removed the shard while it was in use. The caller starts again. */
export class ShardChanged extends Error {
  /** With `damage`, the change is that the shard has turned out to be damaged. */
  constructor(readonly damage?: { name: string; stamp: string; reason: string }) {
    super('A shard changed while it was in use. Try again.');
  }
}

const descriptors = new Map<ShardFile, number>();

/** Windows does not let an open file be replaced, so each is closed when the work at hand ends, and before a write. */
export function closeShardFiles(): void {
  for (const descriptor of descriptors.values()) closeSync(descriptor);
  descriptors.clear();
}

/** One version of a shard's file, of which nothing is kept in memory. */
export class ShardFile {
  readonly stamp: string;
  readonly size: number;
  readonly tables: Tables;

  /** Throws `DamagedFile` unless every byte is as it was written. */
  constructor(private readonly path: string) {
    ({ stamp: this.stamp, size: this.size } = this.open());
    verify(this.read, this.size, path);
    try {
      this.tables = new Tables(this.read);
    } catch (error) {
      throw new DamagedFile(messageOf(error));
    }
  }

  /** Bytes that went bad since the shard was opened must not be shown, or saved under a new checksum. */
  verifiedBytes(): Buffer {
    const bytes = Buffer.allocUnsafeSlow(this.size);
    this.read(bytes, 0);
    try {
      verify((target, position) => void bytes.copy(target, 0, position), this.size, this.path);
      return bytes;
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      throw new ShardChanged({ name: basename(this.path), stamp: this.stamp, reason: error.message });
    }
  }

  private readonly read = (target: Buffer, position: number): void => {
    const descriptor = descriptors.get(this) ?? this.open().descriptor;
    target.fill(0, readSync(descriptor, target, 0, target.length, position));
  };

  private open(): { descriptor: number; stamp: string; size: number } {
    const opened = openStamped(this.path);
    if (!opened) throw new ShardChanged();
    if (opened.stamp !== (this.stamp ?? opened.stamp)) {
      closeSync(opened.descriptor);
      throw new ShardChanged();
    }
    if (descriptors.size >= MAX_OPEN_FILES) closeShardFiles();
    if (descriptors.size === 0) queueMicrotask(closeShardFiles);
    descriptors.set(this, opened.descriptor);
    return opened;
  }
}
