import { isForgotten, tombstoneOf } from '../../core/forgetting/tombstones';
import { count } from '../../core/records/counts';
import { parseRecord, rowOf, type StoredRecord } from '../../core/records/kinds';
import type { ExportRecord } from '../../core/sessions/exportFormat';
import type { Problem } from '../../core/sessions/transcript';
import { hashOf } from '../../core/sync/pack';
import { cleanText } from '../../core/text/cleanText';
import type { Decisions } from '../../store/decisions';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { Gate } from '../gate/gate';
import { Intake } from '../gate/intake';
import { adoptTombstones, forgetAsBackupDid } from './importForgetting';
import { ImportTally } from './importTally';
import { originOf } from './origin';
import { linesOf } from './readExport';

type LineOf<Type> = Extract<ExportRecord, { type: Type }>;
type OpenSession = LineOf<'session'> & { isExcluded: boolean; lastKey: string };

interface Imported {
  /** The sessions that were added or completed. */
  changedSessions: Set<string>;
  /** All that the file holds, subagents aside. */
  sessionCount: number;
  isOwnBackup: boolean;
  tally: ImportTally;
  problems: Problem[];
}

/** Merges an export into the store. It brings back nothing that this store has forgotten. */
export async function importFile(engine: Engine, path: string, signal: AbortSignal): Promise<Imported> {
  const store = await engine.store();
  const [{ record: header }] = linesOf(path, () => undefined);
  const isOwnBackup = 'origin' in header && header.origin === originOf(engine.environment.homeDir);
  const importer = new Importer(engine, store, path, isOwnBackup, signal);
  // First, so that what the backup has left of a turn can take the place of the whole.
  if (isOwnBackup) await importer.forgetAsBackupDid();
  return importer.run();
}

class Importer {
  private readonly gate: Gate;
  private readonly intake: Intake;
  private readonly tally = new ImportTally();
  private readonly problems: Problem[] = [];
  private readonly sessions = new Map<string, OpenSession>();
  private readonly excludedTurns = new Set<string>();
  private offeredTurns = 0;

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly path: string,
    private readonly isOwnBackup: boolean,
    private readonly signal: AbortSignal,
  ) {
    this.gate = new Gate(engine, store, 'import');
    this.intake = new Intake(engine, store, this.gate, signal);
  }

  async forgetAsBackupDid(): Promise<void> {
    const hashes: string[][] = [];
    const periods: StoredRecord<'incognito'>['value'][] = [];
    for (const { record } of linesOf(this.path, () => undefined)) {
      if (record.type === 'tombstones' && !record.isAdopted) hashes.push(record.hashes);
      const value = record.type === 'decision' ? parseRecord(record)?.value : undefined;
      if (value && 'fromMs' in value && value.untilMs !== undefined) periods.push(value);
    }
    if (hashes.length + periods.length === 0) return;
    const { removed } = this.tally;
    await this.store.write(
      (transaction) => forgetAsBackupDid(transaction, hashes.flat(), periods, removed),
      this.signal,
    );
    this.engine.releaseText();
  }

  async run(): Promise<Imported> {
    const { store, tally, intake, sessions, isOwnBackup, problems, signal } = this;
    const decisions: { record: LineOf<'decision'>; line: number }[] = [];
    const foreignTombstones: string[][] = [];
    let isComplete = false;
    for (const { record, line } of linesOf(this.path, (message) => this.skipLine(message))) {
      if (record.type === 'session') this.openSession(record, line);
      else if (record.type === 'turn') await this.addTurn(record, line);
      else if (record.type === 'decision') decisions.push({ record, line });
      else if (record.type === 'tombstones' && (record.isAdopted ?? !isOwnBackup))
        foreignTombstones.push(record.hashes);
      else if (record.type === 'end') isComplete = true;
    }
    await intake.finish();
    this.countSessions();

    const records = decisions.flatMap(
      ({ record, line }) =>
        parseRecord(record) ?? (this.skipLine(`Line ${line} was skipped: this release cannot read it.`), []),
    );
    if (records.length > 0) {
      const outcomes = await store.write(
        (transaction) => transaction.changeDecisions((stored) => records.map((record) => this.restore(stored, record))),
        signal,
      );
      records.forEach(({ kind }, at) =>
        outcomes[at] === 'taken' ? count(tally.taken, kind) : tally.skip(outcomes[at], kind),
      );
    }
    await adoptTombstones(store, foreignTombstones.flat(), tally.forgottenThere, signal);
    this.engine.emit({ type: 'changed' });
    if (!isComplete) this.report('The export ends early. What it holds was imported; export again for the rest.');
    const main = [...sessions.values()].filter(({ session }) => !sessions.has(session.parentId ?? ''));
    return { changedSessions: intake.changedSessions, sessionCount: main.length, isOwnBackup, tally, problems };
  }

  private openSession(stated: LineOf<'session'>, line: number): void {
    const { session } = stated;
    const project = { ...stated.project, path: cleanText(stated.project.path) };
    const isExcluded = this.gate.excludes(session, project);
    if (isExcluded)
      this.report(`The session on line ${line} was skipped: your settings exclude its project or source.`);
    this.sessions.set(session.id, {
      ...stated,
      isExcluded,
      lastKey: '',
      project: this.intake.projectOf(session, project),
    });
  }

  private async addTurn({ sessionId, turn }: LineOf<'turn'>, line: number): Promise<void> {
    const owner = this.sessions.get(sessionId);
    if (!owner) return this.skipLine(`Line ${line} was skipped: no earlier line describes its session.`);
    const turns = [{ ...turn, follows: owner.lastKey }];
    owner.lastKey = turn.key;
    const { sessions, excludedTurns } = this.gate.admitSession({ ...owner.session, turns }, owner.project);
    if (excludedTurns > 0) return void this.excludedTurns.add(tombstoneOf.turn(sessionId, turn));
    this.offeredTurns++;
    await this.intake.add(owner.project, { sessions, manner: 'restore' });
  }

  private countSessions(): void {
    const { tally, intake } = this;
    const { keptOut } = this.store.decisions();
    const stored = this.store.catalog().sessions;
    for (const { session, isExcluded } of this.sessions.values()) {
      if (intake.changedSessions.has(session.id)) count(tally.taken, 'session');
      else if (isExcluded) tally.skip('excluded', 'session');
      else if (isForgotten({ ...session, turns: [] }, keptOut) || !stored.has(session.id))
        tally.skip('forgotten', 'session');
      else tally.skip('known', 'session');
    }
    count(tally.taken, 'turn', intake.changedTurns);
    tally.skip('excluded', 'turn', this.excludedTurns.size);
    tally.skip('forgotten', 'turn', intake.forgottenTurns);
    tally.skip('known', 'turn', this.offeredTurns - intake.changedTurns - intake.forgottenTurns);
  }

  /** What is stored wins, since the export may be older. */
  private restore(stored: Decisions, record: StoredRecord): 'taken' | Parameters<ImportTally['skip']>[0] {
    const { kind, id, value } = record;
    const row = rowOf(kind);
    if (row.travels === 'backup' && !this.isOwnBackup) return 'foreign';
    const mine = stored.of(kind).get(id);
    const merged = mine ? (row.merge?.(mine, value)[0] ?? mine) : value;
    if (mine && hashOf(merged) === hashOf(mine)) return 'known';
    const outcome = this.gate.put(
      stored,
      { kind, id, value: merged },
      {
        wasKeptOut: ({ sessionId, turnKey: key }) =>
          !!this.sessions.get(sessionId)?.isExcluded || this.excludedTurns.has(tombstoneOf.turn(sessionId, { key })),
      },
    );
    return typeof outcome === 'string' ? outcome : 'taken';
  }

  private skipLine(message: string): void {
    this.tally.unreadableLines++;
    this.report(message);
  }

  private report(message: string): void {
    this.problems.push({ file: this.path, message });
  }
}
