import { asString, type JsonObject } from '../core/json';
import type { SessionFacts } from '../core/sessions/session';
import type { ReadPosition, ReadTurn, TranscriptBatch, Unknowns } from '../core/sessions/transcript';
import { holdsWork, withMisread } from './unknowns';

const BATCH_CHARS = 500_000;
const MAX_PROBLEMS = 50;

/** Gathers what a reader found since its last batch. */
export class BatchBuilder {
  /** The agent's working folder, for the turns that are put from now on. */
  folder: string | undefined;
  /** Replaced at each change, so that a checkpoint can keep it. */
  unknowns: Unknowns = { misread: {}, others: 0 };
  private readonly sessions = new Map<SessionFacts, Map<string, ReadTurn>>();
  private retracted: NonNullable<TranscriptBatch['retracted']> = [];
  private titles: NonNullable<TranscriptBatch['titles']> = [];
  private problems: string[] = [];
  private unlistedProblems = 0;
  private chars = 0;

  constructor(private readonly path: string) {}

  get isFull(): boolean {
    return this.chars >= BATCH_CHARS;
  }

  /** Both arguments are copied when the batch is taken. Put a turn again after changing it. */
  put(session: SessionFacts, turn?: ReadTurn & { misreadAs?: string }): void {
    let turns = this.sessions.get(session);
    if (!turns) this.sessions.set(session, (turns = new Map<string, ReadTurn>()));
    if (!turn) return;
    const isNew = !turns.has(turn.key);
    if (turn.misreadAs !== undefined) {
      if (isNew) this.unknowns = withMisread(this.unknowns, turn.misreadAs);
      turn.misreadAs = undefined;
    }
    if (this.folder !== undefined && this.folder !== session.cwd) turn.folder = this.folder;
    this.chars += (isNew ? turn.text.length : 0) + (turn.output?.length ?? 0);
    turns.set(turn.key, turn);
  }

  /** Takes the turn with this key out of the store, if an earlier read or reader put it there. */
  retract(session: SessionFacts, key: string): void {
    this.sessions.get(session)?.delete(key);
    this.retracted.push({ sessionId: session.id, key });
  }

  noteVersion(version: unknown): void {
    const agentVersion = /^v?(\d[\w.+-]{0,30})$/.exec(asString(version) ?? '')?.[1];
    if (agentVersion && agentVersion !== this.unknowns.agentVersion) this.unknowns = { ...this.unknowns, agentVersion };
  }

  /** For a record, or a part of one, of a type that the reader does not know. */
  noteUnknown(type: unknown, record: JsonObject): void {
    const { unknowns } = this;
    this.unknowns = holdsWork(record) ? withMisread(unknowns, type) : { ...unknowns, others: unknowns.others + 1 };
  }

  putTitle(turnKey: string, title: string): void {
    this.titles.push({ turnKey, title });
  }

  readonly report = (message: string): void => {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(message);
    else this.unlistedProblems++;
  };

  take(position: ReadPosition): TranscriptBatch {
    if (this.unlistedProblems > 0) this.problems.push(`${this.unlistedProblems} more problems are not listed.`);
    const batch: TranscriptBatch = {
      sessions: Array.from(this.sessions, ([facts, turns]) => ({
        ...withoutUndefined(facts),
        turns: Array.from(turns.values(), withoutUndefined),
      })),
      retracted: this.retracted,
      titles: this.titles,
      position: { ...position, unknowns: this.unknowns },
      problems: this.problems.map((message) => ({ file: this.path, message })),
    };
    this.sessions.clear();
    this.retracted = [];
    this.titles = [];
    this.problems = [];
    this.unlistedProblems = 0;
    this.chars = 0;
    return batch;
  }
}

/** A fact that is left out keeps its stored value, which an explicit `undefined` could overwrite. */
function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  const copy: Partial<Fields> = {};
  for (const name in fields) if (fields[name] !== undefined) copy[name] = fields[name];
  return copy as Fields;
}
