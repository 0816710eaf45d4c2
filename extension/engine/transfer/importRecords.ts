import { cleanText } from '../../core/text/cleanText';
import { describeIssues } from '../../core/config';
import { DECISIONS, isDecisionKind } from '../../core/records/kinds';
import { messageOf, RetraceError } from '../../core/envelope';
import { EXPORT_RECORD, EXPORT_TYPE, EXPORT_VERSION, type ExportRecord } from '../../core/sessions/exportFormat';
import type { RedactionMode } from '../../core/redaction/redact';
import { sanitizeNote, sanitizeSession } from '../../core/redaction/sanitize';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { Problem } from '../../core/sessions/transcript';
import { jsonLines } from '../../sources/files/jsonLines';
import { TextFile } from '../../sources/files/textFile';
import type { Decisions } from '../../store/decisions';
import type { Engine } from '../engine';
import { Exclusions } from '../gate/exclusions';
import { Intake } from '../gate/intake';

type RecordOf<Type> = Extract<ExportRecord, { type: Type }>;

interface Imported {
  /** The sessions that were added or completed. */
  changedSessions: Set<string>;
  /** All that the file holds, subagents aside. */
  sessionCount: number;
  problems: Problem[];
}

/** Merges an export into the store. It removes nothing, and brings back nothing that this store has forgotten. */
export async function importFile(engine: Engine, path: string, signal: AbortSignal): Promise<Imported> {
  const store = await engine.store();
  const intake = new Intake(engine, store, signal);
  const { mode } = intake;
  const problems: Problem[] = [];
  const report = (message: string): void => void problems.push({ file: path, message });
  const sessions = new Map<string, RecordOf<'session'> & { isExcluded: boolean }>();
  const exclusions = new Exclusions(engine.config(), engine.environment.homeDir, store.catalog());
  const decisions: RecordOf<'decision'>[] = [];
  const tombstones: string[][] = [];
  let isComplete = false;

  for (const { record, line } of recordsOf(path, report)) {
    if (record.type === 'session') {
      const { session, project } = record;
      const isExcluded = exclusions.hasSource(session.source) || exclusions.marksOf(session, project) !== undefined;
      if (isExcluded) report(`The session on line ${line} was skipped: your settings exclude its project or source.`);
      sessions.set(session.id, {
        ...record,
        isExcluded,
        project: intake.projectOf(session, { ...project, path: cleanText(project.path) }),
      });
    } else if (record.type === 'decision') decisions.push(record);
    else if (record.type === 'tombstones') tombstones.push(record.hashes);
    else if (record.type === 'end') isComplete = true;
    else if (record.type === 'turn') {
      const owner = sessions.get(record.sessionId);
      if (!owner) {
        report(`Line ${line} was skipped: no earlier line describes its session.`);
        continue;
      }
      if (owner.isExcluded || exclusions.hasTurn(record.turn)) continue;
      const session = sanitizeSession({ ...owner.session, turns: [record.turn] }, mode);
      await intake.add(owner.project, { sessions: [session], manner: 'restore' });
    }
  }
  await intake.finish();
  if (decisions.length + tombstones.length > 0) {
    await store.write(
      (transaction) =>
        transaction.changeDecisions((stored) => {
          for (const decision of decisions) restoreDecision(stored, decision, mode, report);
          stored.addTombstones(tombstones.flat());
        }),
      signal,
    );
    engine.emit({ type: 'changed' });
  }
  if (!isComplete) report('The export ends early. What it holds was imported; export again for the rest.');
  const main = [...sessions.values()].filter(({ session }) => !sessions.has(session.parentId ?? ''));
  return { changedSessions: intake.changedSessions, sessionCount: main.length, problems };
}

function restoreDecision(
  stored: Decisions,
  { kind, id, value }: RecordOf<'decision'>,
  mode: RedactionMode,
  report: (message: string) => void,
): void {
  const parsed = isDecisionKind(kind) ? DECISIONS[kind].safeParse(value) : undefined;
  if (!isDecisionKind(kind) || !parsed?.success) report('A decision was skipped: this release cannot read it.');
  else if (!stored.of(kind).has(id) && !stored.tombstones.has(tombstoneOf.note(id))) {
    const { data } = parsed;
    // Nothing would tell when it ended.
    if ('fromMs' in data && data.untilMs === undefined) return;
    stored.of(kind).set(id, 'createdAtMs' in data ? sanitizeNote(data, mode) : data);
  }
}

function* recordsOf(
  path: string,
  report: (message: string) => void,
): Generator<{ record: ExportRecord; line: number }> {
  const file = openExport(path);
  const notAnExport = new RetraceError(
    'file-error',
    `${path} is not a Retrace export. For a transcript, use "retrace ingest".`,
  );
  let isFirst = true;
  try {
    for (const { record, number } of jsonLines(file, { offset: 0, line: 0 }, report)) {
      if (!record) continue;
      if (isFirst && record.type !== EXPORT_TYPE) throw notAnExport;
      isFirst = false;
      if (record.type === EXPORT_TYPE && Number(record.version) > EXPORT_VERSION) {
        throw new RetraceError('newer-format', `${path} was exported by a newer Retrace. Update Retrace to import it.`);
      }
      const parsed = EXPORT_RECORD.safeParse(record);
      if (parsed.success) yield { record: parsed.data, line: number };
      else report(`Line ${number} was skipped: ${describeIssues(parsed.error)}.`);
    }
    if (isFirst) throw notAnExport;
  } finally {
    file.close();
  }
}

function openExport(path: string): TextFile {
  try {
    return new TextFile(path);
  } catch (error) {
    throw new RetraceError('file-error', `${path}: ${messageOf(error)}`);
  }
}
