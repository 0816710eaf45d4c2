import { RetraceError } from '../core/envelope';
import { Decisions } from './decisions';
import { readBytes, stampOf } from './files';
import { DamagedFile, readVerified } from './sqlite';

/** No transcript can rebuild what the user decided or a model was paid for, so such a file is kept twice. */
export class DecisionsFile {
  private loaded?: { stamp: string; decisions: Decisions };

  constructor(
    readonly paths: [original: string, copy: string],
    /** What it holds, as the user knows it. */
    readonly content: string,
    private readonly factsFile?: DecisionsFile,
  ) {}

  /** The same object for as long as the file does not change. */
  current(): Decisions {
    const { factsFile } = this;
    const stamp = [this, factsFile].map((file) => file && stampOf(file.paths[0])).join();
    if (this.loaded?.stamp !== stamp) {
      this.loaded = { stamp, decisions: this.load() };
      this.loaded.decisions.loadFacts = factsFile && ((): Decisions => factsFile.current());
    }
    return this.loaded.decisions;
  }

  load(): Decisions {
    const { factsFile } = this;
    const decisions = this.readEither();
    decisions.loadFacts = factsFile && ((): Decisions => factsFile.load());
    return decisions;
  }

  release(): void {
    this.loaded = undefined;
  }

  damagedCopies(): { path: string; reason: string }[] {
    return this.paths.flatMap((path) => {
      const read = tryRead(path, () => undefined);
      return read instanceof DamagedFile ? [{ path, reason: read.message }] : [];
    });
  }

  /** True when one was deleted, or a crash came between the two writes. */
  copiesDiffer(): boolean {
    const [first, second] = this.paths.map(readBytes);
    return first && second ? !first.equals(second) : first !== second;
  }

  private readEither(): Decisions {
    let isDamaged = false;
    for (const path of this.paths) {
      const read = tryRead(path, (tables) => Decisions.read(tables));
      if (read instanceof Decisions) return read;
      isDamaged ||= read !== undefined;
    }
    if (!isDamaged) return new Decisions();
    throw new RetraceError(
      'store-damaged',
      `${this.paths[0]} and its copy are damaged. Restore one from a backup, or move both away to go on without ${this.content}.`,
    );
  }
}

function tryRead<Content>(
  path: string,
  read: Parameters<typeof readVerified<Content>>[2],
): Content | DamagedFile | undefined {
  const bytes = readBytes(path);
  try {
    return bytes && readVerified(bytes, path, read);
  } catch (error) {
    if (error instanceof DamagedFile) return error;
    throw error;
  }
}
