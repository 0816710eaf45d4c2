import { RetraceError } from '../core/envelope';
import { Decisions } from './decisions';
import { readBytes, stampOf } from './files';
import type { Layout } from './layout';
import { DamagedFile, readVerified } from './sqlite';

/** No transcript can rebuild the user's decisions, so they are kept twice. */
export class DecisionsFile {
  private loaded?: { stamp: string | undefined; decisions: Decisions };

  constructor(private readonly layout: Layout) {}

  /** The same object for as long as the file does not change. */
  current(): Decisions {
    const stamp = stampOf(this.layout.decisions);
    if (!this.loaded || this.loaded.stamp !== stamp) this.loaded = { stamp, decisions: this.load() };
    return this.loaded.decisions;
  }

  load(): Decisions {
    const { decisions, decisionsCopy } = this.layout;
    const first = this.tryRead(decisions);
    if (first instanceof Decisions) return first;
    const second = this.tryRead(decisionsCopy);
    if (second instanceof Decisions) return second;
    if (!first && !second) return new Decisions();
    throw new RetraceError(
      'store-damaged',
      `${decisions} and its copy are damaged. Restore one from a backup, or move both away to go on without your notes and without the record of what you told Retrace to forget.`,
    );
  }

  damagedCopies(): { path: string; reason: string }[] {
    return [this.layout.decisions, this.layout.decisionsCopy].flatMap((path) => {
      const read = this.tryRead(path);
      return read instanceof DamagedFile ? [{ path, reason: read.message }] : [];
    });
  }

  /** True when one was deleted, or a crash came between the two writes. */
  copiesDiffer(): boolean {
    const [first, second] = [this.layout.decisions, this.layout.decisionsCopy].map(readBytes);
    return first && second ? !first.equals(second) : first !== second;
  }

  private tryRead(path: string): Decisions | DamagedFile | undefined {
    const bytes = readBytes(path);
    try {
      return bytes && readVerified(bytes, path, (tables) => Decisions.read(tables));
    } catch (error) {
      if (error instanceof DamagedFile) return error;
      throw error;
    }
  }
}
