import { stat } from 'node:fs/promises';
import type { Catalog } from '../../store/catalog';
import type { SavedPosition } from '../../store/shardTruth';

const LATEST_FILES = 40;

/** macOS and Windows may report nothing of a file that grows while its writer holds it open, as Codex does. */
export class GrowingFiles {
  private latest?: { catalog: Catalog; positions: SavedPosition[] };
  private sizes = new Map<string, number>();

  /** Whether one of the latest transcripts has a size that was neither read nor told of before. */
  async haveGrown(catalog: Catalog): Promise<boolean> {
    if (this.latest?.catalog !== catalog) {
      const files = [...catalog.positions.values()].filter(({ stamp, exclusionMarks }) => !stamp && !exclusionMarks);
      this.latest = { catalog, positions: files.sort((a, b) => b.mtimeMs - a.mtimeMs).slice(0, LATEST_FILES) };
    }
    const told = this.sizes;
    this.sizes = new Map();
    let hasGrown = false;
    for (const { path, size: readSize } of this.latest.positions) {
      const { size } = await stat(path).catch(() => ({ size: readSize }));
      this.sizes.set(path, size);
      hasGrown ||= size !== readSize && size !== told.get(path);
    }
    return hasGrown;
  }
}
