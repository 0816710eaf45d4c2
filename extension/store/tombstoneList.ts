import { TOMBSTONE_DIGITS } from '../core/forgetting/tombstones';

/** Hashes as one BLOB, unpacked only when they are asked for. */
export class TombstoneList {
  private unpacked?: Set<string>;

  constructor(public packed: Buffer = Buffer.alloc(0)) {}

  get all(): ReadonlySet<string> {
    const each = new RegExp(`.{${TOMBSTONE_DIGITS}}`, 'g');
    return (this.unpacked ??= new Set(this.packed.toString('hex').match(each)));
  }

  add(hashes: string[]): void {
    if (hashes.length === 0) return;
    this.unpacked = new Set([...this.all, ...hashes]);
    // Sorted, so that their order does not tell which belong together.
    this.packed = Buffer.from([...this.unpacked].sort().join(''), 'hex');
  }
}
