import { RetraceError } from '../../core/envelope';
import { rowOf, type StoredRecord } from '../../core/records/kinds';
import { textsOf, type Quote } from '../../core/records/recordKind';
import type { RedactionMode } from '../../core/redaction/redact';
import { sanitizeRecord, sanitizeSession, sanitizeText } from '../../core/redaction/sanitize';
import type { SessionFacts } from '../../core/sessions/session';
import type { ReadSession, TranscriptFile } from '../../core/sessions/transcript';
import type { Decisions } from '../../store/decisions';
import { storedTurn } from '../../store/knownTurns';
import type { ProjectRoot, SavedPosition } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { isLost } from '../forget/lostRecords';
import { Unremembered } from '../incognito/unremembered';
import type { Exclusions } from './exclusions';
import { WAYS, type Admitted, type Refusal, type Way } from './ways';

const REFUSALS: Record<Refusal, ConstructorParameters<typeof RetraceError>> = {
  excluded: ['excluded', 'That belongs to a project or an agent that your settings exclude, so it was not saved.'],
  incognito: ['incognito', 'Incognito is on, so nothing is remembered. Turn it off, and save this again.'],
  forgotten: ['not-found', 'That rests on something that was forgotten, so it was not saved.'],
};

/** What a record's sender tells of the sessions that it quotes, which may not be stored here. */
export interface Provenance {
  source?: string;
  wasKeptOut?(quote: Quote): boolean;
}

/** All that enters the store passes here: exclusions, incognito, tombstones and redaction. */
export class Gate {
  readonly mode: RedactionMode;
  readonly exclusions: Exclusions;
  private readonly isIncognito: boolean;
  private readonly excludedSessions = new Map<string, boolean>();
  private periods?: Unremembered;

  constructor(
    engine: Engine,
    private readonly store: Store,
    readonly way: Way,
  ) {
    const config = engine.config();
    this.mode = config['redaction.mode'];
    this.isIncognito = config.incognito;
    this.exclusions = engine.whole.exclusionsOf(store);
  }

  get unremembered(): Unremembered {
    return (this.periods ??= new Unremembered(this.store));
  }

  excludes(session: SessionFacts, project: ProjectRoot): boolean {
    if (WAYS[this.way].wasStoredHere) return false;
    const isExcluded = this.excludedSessions.get(session.id) ?? this.exclusions.hasSession(session, project);
    this.excludedSessions.set(session.id, isExcluded);
    return isExcluded;
  }

  /** What may be stored of a session. Its tombstones are applied when it is written, since a forget may come between. */
  admitSession(session: ReadSession, project: ProjectRoot): { sessions: Admitted[]; excludedTurns: number } {
    if (this.excludes(session, project)) return { sessions: [], excludedTurns: session.turns.length };
    const turns = session.turns.filter((turn) => WAYS[this.way].wasStoredHere || !this.exclusions.hasTurn(turn));
    return {
      sessions: [sanitizeSession({ ...session, turns }, this.mode) as Admitted],
      excludedTurns: session.turns.length - turns.length,
    };
  }

  /** For one of this machine's transcripts, to which its periods of incognito apply too. */
  async admitRead(
    session: ReadSession,
    project: ProjectRoot,
    transcript: { file: TranscriptFile; saved?: SavedPosition },
    signal: AbortSignal,
  ): Promise<ReturnType<Gate['admitSession']>> {
    return this.admitSession(
      await this.unremembered.leaveOut(session, transcript.file, transcript.saved, signal),
      project,
    );
  }

  admitTitle(title: string): string {
    return sanitizeText(title, this.mode);
  }

  /** The record as it would be stored, or why it may not be. */
  admitRecord(decisions: Decisions, record: StoredRecord, provenance: Provenance = {}): StoredRecord | Refusal {
    const { isSaidNow, wasStoredHere, heeds } = WAYS[this.way];
    if (isSaidNow && this.isIncognito && textsOf(rowOf(record.kind), record.value).length > 0) return 'incognito';
    if (!wasStoredHere && this.excludesRecord(record, provenance)) return 'excluded';
    if (!wasStoredHere && isLost(this.store, record, decisions[heeds])) return 'forgotten';
    return sanitizeRecord(record, this.mode);
  }

  put(decisions: Decisions, record: StoredRecord, provenance?: Provenance): StoredRecord | Refusal {
    const admitted = this.admitRecord(decisions, record, provenance);
    if (typeof admitted !== 'string') decisions.put(admitted.kind, admitted.id, admitted.value);
    return admitted;
  }

  /** For a caller who waits to hear why. */
  putOrExplain(decisions: Decisions, record: StoredRecord): void {
    const admitted = this.put(decisions, record);
    if (typeof admitted === 'string') throw new RetraceError(...REFUSALS[admitted]);
  }

  /** What this machine excludes neither enters it nor leaves it. */
  excludesRecord(record: StoredRecord, provenance: Provenance = {}): boolean {
    const { exclusions, store } = this;
    if (exclusions.isEmpty) return false;
    const isExcluded = (quote: Quote): boolean => {
      const turn = exclusions.hasProjects ? storedTurn(store, quote.sessionId, quote.turnKey) : undefined;
      return turn ? exclusions.hasTurn(turn) : (provenance.wasKeptOut?.(quote) ?? false);
    };
    return (
      exclusions.hasSource(provenance.source ?? '') ||
      exclusions.hasRecord(record) ||
      rowOf(record.kind).quotesOf(record.value).some(isExcluded)
    );
  }
}
