import { messageOf, RetraceError } from '../../core/envelope';
import type { Problem, TranscriptFile } from '../../core/sessions/transcript';
import type { SavedPosition } from '../../store/shardTruth';
import type { Engine } from '../engine';
import { Intake } from '../gate/intake';
import { isOutdated, readFile, type Run } from './readFile';
import { withoutTwins } from './twins';
import { Gate } from '../gate/gate';

interface ReadResult {
  changedSessions: Set<string>;
  gainedChunks: number;
  problems: Problem[];
  needsRereading: boolean;
}

/** Stores what is new in the files. Keywords find it as soon as this returns. */
export async function readFiles(engine: Engine, files: TranscriptFile[], signal: AbortSignal): Promise<ReadResult> {
  const store = await engine.store();
  const { positions } = store.catalog();
  const gate = new Gate(engine, store, 'transcript');
  const { exclusions } = gate;
  const changed = withoutTwins(files, positions).filter(({ path, source, size, mtimeMs, stamp }) => {
    const isAsSaved = (saved: SavedPosition | undefined): boolean =>
      saved?.size === size && saved.source === source && (stamp ? saved.stamp === stamp : saved.mtimeMs === mtimeMs);
    const saved = positions.get(path);
    if (size === 0 || exclusions.hasSource(source) || (saved && isAsSaved(saved) && !isOutdated(saved, exclusions)))
      return false;
    return !isAsSaved(positions.get(exclusions.aliasOf(path)));
  });
  const intake = new Intake(engine, store, gate, signal);
  const run: Run = { store, gate, intake, problems: [], signal };
  // A later file can show that an earlier one's repository is excluded, so such a file waits for the others.
  const queue = changed.map((file) => ({ file, mayWait: exclusions.hasProjects && changed.length > 1 }));
  let done = 0;
  for (const { file, mayWait } of queue) {
    refuseInIncognito(engine);
    engine.emit({ type: 'progress', progress: { phase: 'reading', done, total: changed.length } });
    const saved = positions.get(file.path);
    try {
      if (await readFile(run, file, saved?.source === file.source ? saved : undefined, mayWait)) done++;
      else queue.push({ file, mayWait: false });
      engine.unreadFiles.delete(file.path);
    } catch (error) {
      if (error instanceof RetraceError || signal.aborted) throw error;
      const problem = { file: file.path, message: messageOf(error) };
      run.problems.push(problem);
      engine.unreadFiles.set(file.path, problem);
      done++;
    }
  }
  await intake.finish();
  const { changedSessions, gainedChunks, needsRereading } = intake;
  return { changedSessions, gainedChunks, problems: run.problems, needsRereading };
}

export function refuseInIncognito(engine: Engine): void {
  if (!engine.config().incognito) return;
  throw new RetraceError(
    'incognito',
    'Indexing is paused while incognito is on. Turn it off with "retrace incognito off".',
  );
}
