// SQLite's write-ahead log, as https://www.sqlite.org/fileformat.html#the_write_ahead_log describes it.
import { readSync } from 'node:fs';

const HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const MAGIC = 0x377f0682;

type Checksum = [number, number];

/** The committed pages of a log. It reads only the frames that were added since it last looked. */
export class WalIndex {
  /** Where the latest version of each page starts in the log. */
  readonly offsets = new Map<number, number>();
  /** The size of the database after the last commit. Undefined while there is none. */
  pageCount: number | undefined;
  readonly pageSize: number;
  private readonly isBigEndian: boolean;
  private end = HEADER_BYTES;
  private checksum: Checksum;

  constructor(readonly header: Buffer) {
    this.isBigEndian = (header.readUInt32BE(0) & 1) === 1;
    this.pageSize = header.readUInt32BE(8);
    this.checksum = [header.readUInt32BE(24), header.readUInt32BE(28)];
  }

  /** Takes in the transactions that have been committed since, and returns the pages that they changed. */
  catchUp(descriptor: number): number[] {
    const frame = Buffer.from(new ArrayBuffer(FRAME_HEADER_BYTES + this.pageSize));
    const changed: number[] = [];
    const pending = new Map<number, number>();
    let { checksum } = this;
    for (let at = this.end; readSync(descriptor, frame, 0, frame.length, at) === frame.length; at += frame.length) {
      // A frame from before the log was restarted has other salts, and a half-written one a wrong checksum.
      if (!frame.subarray(8, 16).equals(this.header.subarray(16, 24))) break;
      checksum = summed(
        frame.subarray(FRAME_HEADER_BYTES),
        this.isBigEndian,
        summed(frame.subarray(0, 8), this.isBigEndian, checksum),
      );
      if (checksum[0] !== frame.readUInt32BE(16) || checksum[1] !== frame.readUInt32BE(20)) break;
      pending.set(frame.readUInt32BE(0), at + FRAME_HEADER_BYTES);
      const pageCount = frame.readUInt32BE(4);
      if (pageCount === 0) continue;
      for (const [page, offset] of pending) {
        this.offsets.set(page, offset);
        changed.push(page);
      }
      pending.clear();
      Object.assign(this, { pageCount, checksum, end: at + frame.length });
    }
    return changed;
  }

  /** Differs after each commit. */
  get stamp(): string {
    return this.checksum.join();
  }
}

/** Undefined if the log is empty, or does not start as one. */
export function walHeaderOf(descriptor: number): Buffer | undefined {
  const header = Buffer.from(new ArrayBuffer(HEADER_BYTES));
  if (readSync(descriptor, header, 0, HEADER_BYTES, 0) < HEADER_BYTES) return undefined;
  const [magic, pageSize] = [header.readUInt32BE(0), header.readUInt32BE(8)];
  if ((magic & ~1) !== MAGIC || pageSize < 512 || pageSize > 65_536 || pageSize % 512 !== 0) return undefined;
  const [first, second] = summed(header.subarray(0, 24), (magic & 1) === 1, [0, 0]);
  return first === header.readUInt32BE(24) && second === header.readUInt32BE(28) ? header : undefined;
}

function summed(bytes: Buffer, isBigEndian: boolean, [first, second]: Checksum): Checksum {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 8) {
    first = (first + words.getUint32(at, !isBigEndian) + second) | 0;
    second = (second + words.getUint32(at + 4, !isBigEndian) + first) | 0;
  }
  return [first >>> 0, second >>> 0];
}
