import type { SessionFacts, Turn } from '../core/sessions/session';
import type { ReadPosition, TranscriptBatch } from '../core/sessions/transcript';

const BATCH_CHARS = 500_000;
const MAX_PROBLEMS = 50;

/** Gathers what a reader found since its last batch. */
export class BatchBuilder {
  private readonly sessions = new Map<SessionFacts, Map<string, Turn>>();
  private titles: NonNullable<TranscriptBatch['titles']> = [];
  private problems: string[] = [];
  private unlistedProblems = 0;
  private chars = 0;

  constructor(private readonly path: string) {}

  get isFull(): boolean {
    return this.chars >= BATCH_CHARS;
  }

  /** Both arguments are copied when the batch is taken. Put a turn again after changing it. */
  put(session: SessionFacts, turn?: Turn): void {
    let turns = this.sessions.get(session);
    if (!turns) this.sessions.set(session, (turns = new Map<string, Turn>()));
    if (!turn) return;
    this.chars += (turns.has(turn.key) ? 0 : turn.text.length) + (turn.output?.length ?? 0);
    turns.set(turn.key, turn);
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
      titles: this.titles,
      position,
      problems: this.problems.map((message) => ({ file: this.path, message })),
    };
    this.sessions.clear();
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
