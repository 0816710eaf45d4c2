import { messageOf, RetraceError } from '../../core/envelope';
import { sanitizeSession, sanitizeText } from '../../core/redaction/sanitize';
import { isForgotten } from '../../core/forgetting/tombstones';
import type { Problem, TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import { readTranscript } from '../../sources/readTranscript';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { Exclusions } from './exclusions';
import { Intake } from './intake';

const SAVED_PROBLEMS_PER_FILE = 20;

interface Run {
  engine: Engine;
  store: Store;
  intake: Intake;
  exclusions: Exclusions;
  problems: Problem[];
  signal: AbortSignal;
}

interface ReadResult {
  changedSessions: Set<string>;
  problems: Problem[];
  needsRereading: boolean;
}

/** Stores what is new in the files. Keywords find it as soon as this returns. */
export async function readFiles(engine: Engine, files: TranscriptFile[], signal: AbortSignal): Promise<ReadResult> {
  const store = await engine.store();
  const { positions } = store.catalog();
  const exclusions = new Exclusions(engine.config(), engine.environment.homeDir);
  const changed = files.filter(({ path, source, size, mtimeMs }) => {
    const isAsSaved = (saved: SavedPosition | undefined): boolean => saved?.size === size && saved.mtimeMs === mtimeMs;
    if (size === 0 || exclusions.hasSource(source) || isAsSaved(positions.get(path))) return false;
    return !isAsSaved(positions.get(exclusions.aliasOf(path)));
  });
  const intake = new Intake(engine, store, signal);
  const problems: Problem[] = [];
  for (const [done, file] of changed.entries()) {
    refuseInIncognito(engine);
    engine.emit({ type: 'progress', progress: { phase: 'reading', done, total: changed.length } });
    try {
      await readFile({ engine, store, intake, exclusions, problems, signal }, file, positions.get(file.path));
      engine.unreadFiles.delete(file.path);
    } catch (error) {
      if (error instanceof RetraceError || signal.aborted) throw error;
      const problem = { file: file.path, message: messageOf(error) };
      problems.push(problem);
      engine.unreadFiles.set(file.path, problem);
    }
  }
  await intake.finish();
  return { changedSessions: intake.changedSessions, problems, needsRereading: intake.needsRereading };
}

export function refuseInIncognito(engine: Engine): void {
  if (!engine.config().incognito) return;
  throw new RetraceError(
    'incognito',
    'Indexing is paused while incognito is on. Turn the "incognito" setting off to go on.',
  );
}

async function readFile(run: Run, file: TranscriptFile, saved: SavedPosition | undefined): Promise<void> {
  const { engine, store, intake, exclusions, problems, signal } = run;
  const mode = engine.config()['redaction.mode'];
  const messages = new Set(saved?.offset ? saved.problems.filter((message) => isBehind(message, saved)) : []);
  const resumes = saved?.offset ? file.path : undefined;
  let project: ProjectRoot | undefined;
  const positionOf = ({ position }: TranscriptBatch, size: number): Omit<SavedPosition, 'revision'> => ({
    ...position,
    ...file,
    size,
    problems: [...messages].slice(0, SAVED_PROBLEMS_PER_FILE),
  });
  let last: TranscriptBatch | undefined;
  for await (const batch of readTranscript(file, saved)) {
    signal.throwIfAborted();
    last = batch;
    const first = batch.sessions.at(0);
    if (first && !project) {
      project = intake.projectOf(first);
      if (exclusions.hasProject([project.path, first.cwd]) || isForgotten(first, store.decisions().tombstones)) {
        // Noted so that it is not opened again until it changes, under an alias so that not even its name is kept.
        const position = {
          ...file,
          path: exclusions.aliasOf(file.path),
          offset: 0,
          line: 0,
          fingerprint: '',
          problems: [],
        };
        return intake.add(intake.projectOf(undefined), { sessions: [], position });
      }
    }
    for (const problem of batch.problems) {
      problems.push(problem);
      messages.add(problem.message);
    }
    const sessions = batch.sessions.map((session) => sanitizeSession(session, mode));
    const titles = batch.titles?.map(({ turnKey, title }) => ({ turnKey, title: sanitizeText(title, mode) }));
    await intake.add(
      project ?? intake.projectOf(undefined),
      { sessions, position: positionOf(batch, -1), resumes },
      titles,
    );
  }
  if (last)
    await intake.add(project ?? intake.projectOf(undefined), {
      sessions: [],
      position: positionOf(last, file.size),
      resumes,
    });
}

/** A problem past the saved position is reported again by the next read, if it still holds. */
function isBehind(message: string, { line }: SavedPosition): boolean {
  return Number(/\bline (\d+)/i.exec(message)?.[1] ?? 0) <= line;
}
