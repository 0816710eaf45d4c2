import type { TranscriptFile } from '../../core/sessions/transcript';
import { sourceOf } from '../sources';
import { Pacer } from '../files/pacer';

const FILES_PER_EVENT_LOOP_TURN = 500;
/** Also ends a cycle of parents. */
const MAX_DEPTH = 16;

/** Oldest first, a parent before its subagents, and without a `.json` or `.zst` that has a `.jsonl` twin. */
export async function inReadingOrder(files: TranscriptFile[]): Promise<TranscriptFile[]> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const current = files.filter(({ path }) => {
    const twinPath = path.replace(/\.json(l\.zst)?$/, '.jsonl');
    return twinPath === path || !byPath.get(twinPath)?.size;
  });

  const parents = new Map<TranscriptFile, TranscriptFile | undefined>();
  const startTimesMs = new Map<TranscriptFile, number | undefined>();
  const pacer = new Pacer(FILES_PER_EVENT_LOOP_TURN);
  for (const file of current) {
    const reader = sourceOf(file.source);
    startTimesMs.set(file, file.startedAtMs ?? reader?.startTimeMs?.(file.path));
    const parentPath = reader?.parentPath?.(file.path);
    if (parentPath) parents.set(file, byPath.get(parentPath));
    if (pacer.isDue(1)) await pacer.rest();
  }

  const ranked = current.map((file) => {
    let depth = 0;
    let timeMs = startTimesMs.get(file) ?? file.mtimeMs;
    for (let parent = parents.get(file); parent && depth < MAX_DEPTH; parent = parents.get(parent)) {
      depth++;
      timeMs = Math.max(timeMs, parent.mtimeMs);
    }
    return { file, depth, timeMs };
  });
  ranked.sort(
    (a, b) =>
      a.timeMs - b.timeMs ||
      a.depth - b.depth ||
      a.file.mtimeMs - b.file.mtimeMs ||
      (a.file.path < b.file.path ? -1 : 1),
  );
  return ranked.map(({ file }) => file);
}
