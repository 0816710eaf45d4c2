import { isForgotten } from '../../core/forgetting/tombstones';
import { sanitizeSession, sanitizeText } from '../../core/redaction/sanitize';
import type { Problem, ReadSession, TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import { readTranscript } from '../../sources/readTranscript';
import { sourceOf } from '../../sources/sources';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Unremembered } from '../incognito/unremembered';
import type { Exclusions } from '../gate/exclusions';
import { extendForgetting } from './extendForgetting';
import type { Intake } from '../gate/intake';
import { misreadingOf } from './misreadings';

const SAVED_PROBLEMS_PER_FILE = 20;

export interface Run {
  store: Store;
  intake: Intake;
  exclusions: Exclusions;
  unremembered: Unremembered;
  problems: Problem[];
  signal: AbortSignal;
}

/** Whether a better reader, or a lifted exclusion, would make something else of what has been read. */
export function isOutdated({ source, readerVersion = 0, excludedBy }: SavedPosition, exclusions: Exclusions): boolean {
  return readerVersion < readerVersionOf(source) || (excludedBy !== undefined && excludedBy !== exclusions.stamp);
}

/** Hands what is new in the file to the intake. False if it `mayWait` and has to. */
export async function readFile(
  run: Run,
  file: TranscriptFile,
  saved: SavedPosition | undefined,
  mayWait: boolean,
): Promise<boolean> {
  const { store, intake, exclusions, unremembered, problems, signal } = run;
  const isReread = saved !== undefined && isOutdated(saved, exclusions);
  // A format that is always read whole keeps in its state what its keys rest on.
  const from = isReread && saved.offset > 0 ? undefined : saved;
  const resumed = from?.offset ? from : undefined;
  if (isReread) await extendForgetting(store, readTranscript(file, from), saved.mtimeMs, signal);

  const messages = new Set(resumed?.problems.filter((message) => isBehind(message, resumed)));
  const reading = { manner: isReread ? 'reread' : 'add', resumes: resumed?.path } as const;
  let project: ProjectRoot | undefined;
  let excludedBy = resumed?.excludedBy;
  let hasTurns = resumed !== undefined && !resumed.isUnread;
  let last: TranscriptBatch | undefined;
  const sessionIds = new Set(Object.keys(saved?.unremembered ?? {}));
  for await (const batch of readTranscript(file, from)) {
    signal.throwIfAborted();
    last = batch;
    const read = batch.sessions.map((session) => ({ ...session, repository: intake.repositoryOf(session) }));
    const first = read.at(0);
    if (first && !project) {
      const marks = exclusionMarksOf(run, first);
      if (marks) return passOver(run, file, marks).then(() => true);
      if (mayWait && !saved && (first.repository ?? !intake.rootOf(first).isRoot)) return false;
      project = intake.projectOf(first);
    }
    for (const problem of batch.problems) {
      problems.push(problem);
      messages.add(problem.message);
    }
    const sessions: ReadSession[] = [];
    for (const stated of read) {
      hasTurns ||= stated.turns.length > 0;
      sessionIds.add(stated.id);
      const session = await unremembered.leaveOut(stated, file, saved, signal);
      const turns = session.turns.filter((turn) => !exclusions.hasTurn(turn));
      if (turns.length < session.turns.length) excludedBy = exclusions.stamp;
      sessions.push(sanitizeSession({ ...session, turns }, intake.mode));
    }
    const titles = batch.titles?.map(({ turnKey, title }) => ({ turnKey, title: sanitizeText(title, intake.mode) }));
    // Until its end, a file that is read again keeps what made it due, so that a kill has it start over.
    const standing = isReread
      ? { readerVersion: saved.readerVersion, excludedBy: saved.excludedBy, mtimeMs: saved.mtimeMs }
      : { readerVersion: readerVersionOf(file.source), excludedBy };
    const position = {
      ...batch.position,
      ...file,
      ...standing,
      size: -1,
      problems: firstOf(messages),
      unremembered: unremembered.stretchesOf(sessionIds),
    };
    await intake.add(
      project ?? intake.projectOf(undefined),
      { ...reading, sessions, retracted: batch.retracted, position },
      titles,
    );
  }
  if (!last) return true;

  const { unknowns } = last.position;
  const misreading = misreadingOf(file.source, unknowns);
  const holdsSomething = messages.size > 0 || misreading !== undefined;
  const isUnread = (!hasTurns && holdsSomething) || undefined;
  if (misreading && JSON.stringify(unknowns?.misread) !== JSON.stringify(saved?.unknowns?.misread))
    problems.push({ file: file.path, message: misreading });
  const ending = { readerVersion: readerVersionOf(file.source), excludedBy, isUnread, problems: firstOf(messages) };
  await intake.add(project ?? intake.projectOf(undefined), {
    ...reading,
    sessions: [],
    position: { ...last.position, ...file, ...ending, unremembered: unremembered.stretchesOf(sessionIds) },
  });
  return true;
}

function exclusionMarksOf({ store, intake, exclusions }: Run, session: ReadSession): string[] | undefined {
  if (isForgotten(session, store.decisions().tombstones)) return [];
  if (!exclusions.hasProjects) return undefined;
  const stored = store
    .catalog()
    .sessions.get(session.parentId ?? session.id)
    ?.at(0)?.shard.project;
  return exclusions.marksOf(session, intake.rootOf(session)) ?? (stored && exclusions.marksOf(session, stored));
}

/** Noted so that it is not opened again until it changes, under an alias so that not even its name is kept. */
function passOver({ intake, exclusions }: Run, file: TranscriptFile, exclusionMarks: string[]): Promise<void> {
  const position = {
    ...file,
    path: exclusions.aliasOf(file.path),
    offset: 0,
    line: 0,
    fingerprint: '',
    problems: [],
    exclusionMarks,
  };
  return intake.add(intake.projectOf(undefined), { sessions: [], position });
}

function readerVersionOf(source: string): number {
  return sourceOf(source)?.version ?? 0;
}

function firstOf(messages: Set<string>): string[] {
  return [...messages].slice(0, SAVED_PROBLEMS_PER_FILE);
}

/** A problem past the saved position is reported again by the next read, if it still holds. */
function isBehind(message: string, { line }: SavedPosition): boolean {
  return Number(/\bline (\d+)/i.exec(message)?.[1] ?? 0) <= line;
}
