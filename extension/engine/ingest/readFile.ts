import { isForgotten, withoutForgotten } from '../../core/forgetting/tombstones';
import type { Problem, ReadSession, TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import { readTranscript } from '../../sources/readTranscript';
import { sourceOf } from '../../sources/sources';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Exclusions } from '../gate/exclusions';
import { extendForgetting } from './extendForgetting';
import type { Intake } from '../gate/intake';
import { misreadingOf } from './misreadings';
import { projectFolderNameOf } from '../../sources/finding/projectFolder';
import type { Gate } from '../gate/gate';
import type { Admitted } from '../gate/ways';
import { isLearningFolder } from '../../core/facts/learningFolder';
import { isRequest } from '../../core/facts/request';

const SAVED_PROBLEMS_PER_FILE = 20;

export interface Run {
  store: Store;
  intake: Intake;
  gate: Gate;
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
  const { store, gate, intake, problems, signal } = run;
  const { exclusions, unremembered } = gate;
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
  // Its path and its project may be named only once a turn of it is stored.
  let mayBeNamed = saved !== undefined;
  let last: TranscriptBatch | undefined;
  const sessionIds = new Set(Object.keys(saved?.unremembered ?? {}));
  for await (const batch of readTranscript(file, from)) {
    signal.throwIfAborted();
    last = batch;
    const read = batch.sessions.map((session) => ({ ...session, repository: intake.repositoryOf(session) }));
    const first = read.at(0);
    if (first && !project) {
      const marks = exclusionMarksOf(run, first, file);
      if (marks) return passOver(run, file, marks).then(() => true);
      if (mayWait && !saved && (first.repository ?? !intake.rootOf(first).isRoot)) return false;
      project = intake.projectOf(first);
    }
    for (const problem of batch.problems) {
      problems.push(problem);
      messages.add(problem.message);
    }
    const sessions: Admitted[] = [];
    for (const stated of read) {
      hasTurns ||= stated.turns.length > 0;
      sessionIds.add(stated.id);
      const admitted = await gate.admitRead(stated, project ?? intake.projectOf(stated), { file, saved }, signal);
      if (admitted.excludedTurns > 0) excludedBy = exclusions.stamp;
      sessions.push(...admitted.sessions);
    }
    mayBeNamed ||= withoutForgotten(sessions, store.decisions().keptOut).some(({ turns }) => turns.length > 0);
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
      { ...reading, sessions, retracted: batch.retracted, position: mayBeNamed ? position : undefined },
      batch.titles,
    );
  }
  if (!last) return true;

  const { unknowns } = last.position;
  const misreading = misreadingOf(file.source, unknowns);
  const holdsSomething = messages.size > 0 || misreading !== undefined;
  const stretches = unremembered.stretchesOf(sessionIds);
  if (!mayBeNamed && !holdsSomething && !unknowns?.others) return passOver(run, file, [], stretches).then(() => true);
  const isUnread = (!hasTurns && holdsSomething) || undefined;
  if (misreading && JSON.stringify(unknowns?.misread) !== JSON.stringify(saved?.unknowns?.misread))
    problems.push({ file: file.path, message: misreading });
  const ending = { readerVersion: readerVersionOf(file.source), excludedBy, isUnread, problems: firstOf(messages) };
  await intake.add(project ?? intake.projectOf(undefined), {
    ...reading,
    sessions: [],
    position: { ...last.position, ...file, ...ending, unremembered: stretches },
  });
  return true;
}

function exclusionMarksOf(
  { store, intake, gate }: Run,
  session: ReadSession,
  file: TranscriptFile,
): string[] | undefined {
  const { exclusions } = gate;
  if (isForgotten(session, store.decisions().keptOut) || isLeftByLearning(session)) return [];
  if (!exclusions.hasProjects) return undefined;
  const stored = store
    .catalog()
    .sessions.get(session.parentId ?? session.id)
    ?.at(0)?.shard.project;
  const folderName = session.cwd ? undefined : projectFolderNameOf(file.path);
  return (
    exclusions.marksOf(session, intake.rootOf(session)) ??
    (stored && exclusions.marksOf(session, stored)) ??
    (folderName === undefined ? undefined : exclusions.marksOfFolderName(folderName))
  );
}

/** Noted so that it is not opened again until it changes, under an alias so that not even its name is kept. */
function passOver(
  { intake, gate: { exclusions } }: Run,
  file: TranscriptFile,
  exclusionMarks: string[],
  unremembered?: SavedPosition['unremembered'],
): Promise<void> {
  const position = {
    ...file,
    path: exclusions.aliasOf(file.path),
    offset: 0,
    line: 0,
    fingerprint: '',
    problems: [],
    exclusionMarks,
    unremembered,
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

/** By its folder, or by its first words if the model's command went elsewhere. */
function isLeftByLearning({ cwd, turns }: ReadSession): boolean {
  const opening = turns.find(({ kind }) => kind === 'prompt');
  return isLearningFolder(cwd) || (opening !== undefined && isRequest(opening));
}
