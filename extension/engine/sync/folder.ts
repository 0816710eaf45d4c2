import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, RetraceError } from '../../core/envelope';
import type { Problem } from '../../core/sessions/transcript';
import { removeIfPossible, removePatiently, replaceFile } from '../../store/files';
import type { Keys } from './keys';
import type { KnownFile, Ledger } from './ledger';
import { listPacks, placeholderOf, type Listed } from './listing';
import { isAfter, versionsIn, type Pack } from '../../core/sync/pack';
import { checksumOf, decodePack, encodePack, splitPack, UnreadablePack } from './packFile';
import type { Offer } from '../../core/sync/plan';

/** The folder's own permissions decide. A container's user, or the carrier's, is often not the writer. */
const SHARED_FILE = 0o644;
const ABANDONED_MS = 3_600_000;
const NOT_DOWNLOADED = 'It is in iCloud and not on this machine. Choose Download Now on the sync folder.';

/** A sync folder, as one run sees and changes it. Files are only ever added and removed. */
export class SyncFolder {
  readonly problems: Problem[] = [];
  /** All that stand in it, readable or not. */
  listed: Listed[] = [];
  /** The other machines of which no file can be read, by their folders. Theirs may be encrypted. */
  unheard: { machine: string; isAway: boolean }[] = [];
  /** Those that were read before, and no longer stand in it. */
  readonly vanished = new Map<string, KnownFile>();
  /** This machine's files that were found damaged. */
  readonly spoilt: string[] = [];
  /** The checksums of known files that the carrier keeps elsewhere for now. */
  offloaded: string[] = [];
  private readonly doubtfulKeys = new Set<string>();
  private unread: Listed[] = [];
  private lastWrittenAtMs = 0;

  constructor(
    private readonly ledger: Ledger,
    readonly keys: Keys,
  ) {}

  get files(): [string, KnownFile][] {
    return Object.entries(this.ledger.files).sort(([a], [b]) => timeOf(a) - timeOf(b));
  }

  get ownFolder(): string {
    return `retrace-${this.ledger.machine}`;
  }

  isOwn(path: string): boolean {
    return path.startsWith(`${this.ownFolder}/`);
  }

  report(path: string, message: string): void {
    this.problems.push({ file: join(this.ledger.folder, path), message });
  }

  /** Finds what has come and gone. Returns the keys that its files are encrypted with. */
  async survey(): Promise<string[]> {
    const { packs, leftovers, offloaded, machines, problems } = await listPacks(this.ledger.folder);
    // What a killed run left half written may hold text that has been forgotten since.
    for (const { path, changedAtMs } of leftovers)
      if (this.isOwn(path) || Date.now() - changedAtMs > ABANDONED_MS) removeIfPossible(join(this.ledger.folder, path));
    this.listed = packs;
    this.problems.push(...problems);
    const stamps = new Map(packs.map(({ path, stamp }) => [path, stamp]));
    for (const path of offloaded.filter((one) => !(one in this.ledger.files))) this.report(path, NOT_DOWNLOADED);
    // A file never changes, so one that was read before it was offloaded is still known.
    for (const [path, file] of this.files.filter(([one]) => !offloaded.includes(one))) {
      if (!stamps.has(path)) this.vanished.set(path, file);
      if (stamps.get(path) !== file.stamp) delete this.ledger.files[path];
    }
    const keys = this.files.map(([, { key }]) => key);
    for (const listed of packs.filter(({ path }) => !(path in this.ledger.files))) {
      const split = await this.attempt(listed, (bytes) => splitPack(bytes, listed.checksum));
      if (split) this.unread.push(listed);
      keys.push(split?.key);
    }
    const heard = new Set([...Object.keys(this.ledger.files), ...this.unread.map(({ path }) => path)].map(machineOf));
    this.unheard = machines.filter(({ machine }) => machine !== this.ownFolder && !heard.has(machine));
    this.offloaded = offloaded.flatMap((path) => this.ledger.files[path]?.checksum ?? []);
    const sound = [...new Set(keys)].filter((key) => key !== undefined);
    // Half-copied files are enough to show that nothing may be written unencrypted.
    return sound.length > 0 || this.keys.current ? sound : [...this.doubtfulKeys];
  }

  async readNew(signal: AbortSignal): Promise<void> {
    for (const listed of this.unread.splice(0)) {
      signal.throwIfAborted();
      await this.attempt(listed, async (bytes) =>
        this.note(listed, bytes, await decodePack(bytes, listed.checksum, this.keys)),
      );
    }
  }

  /** Undefined if it has gone or gone bad since the survey. */
  async read(path: string): Promise<Pack | undefined> {
    if (!(path in this.ledger.files)) return undefined;
    const { checksum } = this.ledger.files[path];
    const pack = await this.attempt({ path }, (bytes) => decodePack(bytes, checksum, this.keys));
    if (!pack) delete this.ledger.files[path];
    return pack;
  }

  /** By item, the best first. */
  offers(): Map<string, Offer[]> {
    const offers = new Map<string, Offer[]>();
    for (const [path, { versions }] of this.files) {
      for (const [item, rank, hash] of versions) {
        const [offer, others] = [{ rank, hash, path }, offers.get(item)];
        if (!others) offers.set(item, [offer]);
        else if (isAfter(offer, others[0])) others.unshift(offer);
        else others.push(offer);
      }
    }
    return offers;
  }

  tombstones(): Set<string> {
    return new Set(this.files.flatMap(([, file]) => file.tombstones));
  }

  /** `inPlaceOf` gives it that file's place in the order of reading. */
  async write(pack: Pack, inPlaceOf?: string): Promise<KnownFile> {
    const bytes = await encodePack(pack, this.keys);
    const atMs = inPlaceOf
      ? timeOf(inPlaceOf)
      : (this.lastWrittenAtMs = Math.max(Date.now(), this.lastWrittenAtMs + 1));
    const checksum = checksumOf(bytes);
    const path = `${this.ownFolder}/${atMs}-${checksum}.pack`;
    const [folder, file] = [this.ownFolder, path].map((name) => join(this.ledger.folder, name));
    const explain = (error: unknown): unknown =>
      new RetraceError(
        'file-error',
        `Cannot write in ${this.ledger.folder}: ${messageOf(error)}. Check that it is yours and has room. Memory is intact.`,
      );
    try {
      if (!existsSync(folder)) mkdirSync(folder);
    } catch (error) {
      throw explain(error);
    }
    replaceFile(file, bytes, { durable: true, beforeRename: share, explain });
    const { size, mtimeMs } = statSync(file);
    return this.note({ path, checksum, stamp: `${size}:${mtimeMs}` }, bytes, pack);
  }

  remove(path: string): void {
    try {
      for (const name of [path, placeholderOf(path)]) removePatiently(join(this.ledger.folder, name));
      delete this.ledger.files[path];
      this.listed = this.listed.filter((listed) => listed.path !== path);
    } catch (error) {
      this.report(
        path,
        `It holds what was forgotten or sent again, and cannot be removed: ${messageOf(error)}. Delete it yourself.`,
      );
    }
  }

  private note({ path, checksum, stamp }: Listed, bytes: Buffer, pack: Pack): KnownFile {
    return (this.ledger.files[path] = {
      stamp,
      checksum,
      bytes: bytes.length,
      key: splitPack(bytes, checksum).key,
      versions: versionsIn(pack).map(([item, { rank, hash }]) => [item, rank, hash]),
      tombstones: pack.tombstones,
      machine: pack.machine,
    });
  }

  private async attempt<Result>(
    { path }: Pick<Listed, 'path'>,
    use: (bytes: Buffer) => Result,
  ): Promise<Awaited<Result> | undefined> {
    try {
      return await use(await readFile(join(this.ledger.folder, path)));
    } catch (error) {
      const isSpoilt = error instanceof UnreadablePack && error.fault === 'damaged' && this.isOwn(path);
      if (error instanceof UnreadablePack && error.key) this.doubtfulKeys.add(error.key);
      if (isSpoilt) this.spoilt.push(path);
      const message =
        error instanceof UnreadablePack
          ? error.message
          : `It cannot be read, and will be tried again: ${messageOf(error)}.`;
      this.report(path, isSpoilt ? 'It was damaged, and this machine has sent its content again.' : message);
      return undefined;
    }
  }
}

function machineOf(path: string): string {
  return path.split('/')[0];
}

function timeOf(path: string): number {
  return parseInt(path.slice(path.indexOf('/') + 1), 10);
}

function share(path: string): void {
  try {
    chmodSync(path, SHARED_FILE);
  } catch {
    // Some mounts have no permissions.
  }
}
