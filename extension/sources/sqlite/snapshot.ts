import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { systemCodeOf } from '../../core/envelope';
import { WalIndex, walHeaderOf } from './wal';

const MAGIC = 'SQLite format 3\0';
const HEADER_BYTES = 100;
const JOURNAL_MAGIC = 'd9d505f920a163d7';
/** The two bytes that say whether a database has a log. */
const LOG_FLAGS = [18, 20] as const;

const walIndexes = new Map<string, WalIndex>();

/**
 * The bytes of another program's database as of its last commit, read a page at a time. It takes no lock, so the owner
 * may overwrite what it reads: nothing that it gave counts unless `hasHeld` is true afterwards.
 */
export class Snapshot {
  readonly length: number;
  /** Differs after each commit. */
  readonly stamp: string;
  private readonly descriptors: number[] = [];
  private readonly main: number;
  private readonly mainStamp: string;
  private readonly log?: { descriptor: number; index: WalIndex };
  private readonly pageSize: number;
  private readonly pagesFromMain = new Set<number>();
  private readonly wasMidWrite: boolean;

  constructor(private readonly path: string) {
    try {
      this.main = this.open('');
      this.wasMidWrite = this.hasJournal();
      this.mainStamp = this.stampOfMain();
      this.log = this.openLog();
      const header = bytesAt(this.main, 0, HEADER_BYTES);
      const { size } = fstatSync(this.main);
      if (size > 0 && header.toString('latin1', 0, MAGIC.length) !== MAGIC)
        throw new Error('it is not a SQLite database.');
      const stated = header.readUInt16BE(16);
      this.pageSize = this.log?.index.pageSize ?? (stated === 1 ? 65_536 : stated || 4096);
      const pageCount = this.log?.index.pageCount;
      this.length = pageCount === undefined ? size : pageCount * this.pageSize;
      this.stamp = `${this.mainStamp} ${this.log?.index.stamp}`;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** SQLite reads one page, or a part of one, at a time. */
  bytes(start: number, end: number): Buffer {
    const page = Math.floor(start / this.pageSize) + 1;
    const offset = this.log?.index.offsets.get(page);
    if (offset === undefined) this.pagesFromMain.add(page);
    const bytes =
      this.log && offset !== undefined
        ? bytesAt(this.log.descriptor, offset + (start % this.pageSize), end - start)
        : bytesAt(this.main, start, end - start);
    // The log has been applied, so SQLite must not look for it.
    return start === 0 && end >= LOG_FLAGS[1] ? bytes.fill(1, ...LOG_FLAGS) : bytes;
  }

  /** A checkpoint copies pages of later commits into the main file, and then starts the log again over the old frames. */
  hasHeld(): boolean {
    if (this.wasMidWrite || this.hasJournal()) return false;
    const { log } = this;
    if (!log) return this.openLog() === undefined && this.stampOfMain() === this.mainStamp;
    const isOvertaken = log.index.catchUp(log.descriptor).some((page) => this.pagesFromMain.has(page));
    const current = this.openIfThere('-wal');
    return !isOvertaken && current !== undefined && walHeaderOf(current)?.equals(log.index.header) === true;
  }

  close(): void {
    for (const descriptor of this.descriptors.splice(0)) closeSync(descriptor);
  }

  private openLog(): Snapshot['log'] {
    const descriptor = this.openIfThere('-wal');
    const header = descriptor === undefined ? undefined : walHeaderOf(descriptor);
    if (descriptor === undefined || !header) return void walIndexes.delete(this.path);
    let index = walIndexes.get(this.path);
    if (!index?.header.equals(header)) walIndexes.set(this.path, (index = new WalIndex(header)));
    index.catchUp(descriptor);
    return { descriptor, index };
  }

  /** Without a log, a writer changes the main file in place, and keeps the old pages in a journal until it commits. */
  private hasJournal(): boolean {
    const descriptor = this.openIfThere('-journal');
    return descriptor !== undefined && bytesAt(descriptor, 0, 8).toString('hex') === JOURNAL_MAGIC;
  }

  /** The header counts the commits that were made without a log. */
  private stampOfMain(): string {
    const { size, mtimeMs } = fstatSync(this.main);
    return `${size} ${mtimeMs} ${bytesAt(this.main, 24, 4).toString('hex')}`;
  }

  private open(suffix: string): number {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    const descriptor = openSync(this.path + suffix, constants.O_RDONLY | constants.O_NONBLOCK);
    this.descriptors.push(descriptor);
    return descriptor;
  }

  private openIfThere(suffix: string): number | undefined {
    try {
      return this.open(suffix);
    } catch (error) {
      if (systemCodeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }
}

/** Zeros past the end of the file. */
function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  readSync(descriptor, bytes, 0, length, position);
  return bytes;
}
