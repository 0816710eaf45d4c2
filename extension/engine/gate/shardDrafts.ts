import { charsOf } from '../../core/indexing/buildIndex';
import type { SessionPart } from '../../core/sessions/session';
import type { PackedVector } from '../../core/indexing/vectors';
import type { Catalog } from '../../store/catalog';
import type { ShardSummary } from '../../store/shardSummary';
import type { ProjectRoot, ShardContent } from '../../store/shardTruth';
import type { Transaction } from '../../store/transaction';
import { rememberTurns } from '../../store/knownTurns';

/** Of text. With its index and vectors, that makes a file of about 4 MB. */
export const SHARD_CHARS = 1_200_000;
/** What a turn weighs besides its text, so that a shard of tiny turns stays small too. */
const TURN_OVERHEAD_CHARS = 100;

export interface Draft extends ShardContent {
  name: string;
  vectors: Map<number, PackedVector>;
  chars: number;
  isChanged: boolean;
}

/** The shards of one project that a commit has opened for change. */
export class ShardDrafts {
  private readonly drafts = new Map<string, Draft>();
  private receiving?: Draft;
  private created = 0;

  constructor(
    private readonly transaction: Transaction,
    private readonly catalog: Catalog,
    private readonly project: ProjectRoot,
    /** The sets of rules that the text to be added has been through. */
    private readonly redactedBy: string[],
  ) {}

  open(summary: ShardSummary): Draft {
    let draft = this.drafts.get(summary.name);
    if (!draft) {
      draft = this.transaction.store.withShard(summary, (shard) => ({
        ...shard.content(),
        redactedBy: shard.redactedBy.filter((ruleSet) => this.redactedBy.includes(ruleSet)),
        name: summary.name,
        vectors: shard.vectorsByKey(),
        chars: weightOf(summary),
        isChanged: false,
      }));
      this.drafts.set(summary.name, draft);
    }
    return draft;
  }

  /** The shard that takes new sessions: the project's last one while it has room, else a new one. */
  withRoom(): Draft {
    if (this.receiving && !isFull(this.receiving)) return this.receiving;
    const last = this.catalog.shardsOf(this.project.path).at(-1);
    if (!this.receiving && last && weightOf(last) < SHARD_CHARS && !isFull(this.open(last))) {
      return (this.receiving = this.open(last));
    }
    return this.create();
  }

  /** A shard holds at most one part of a session. */
  withRoomFor(sessionId: string): Draft {
    const draft = this.withRoom();
    return draft.parts.some(({ id }) => id === sessionId) ? this.create() : draft;
  }

  private create(): Draft {
    const name = this.catalog.newShardName(this.project.path, this.created++);
    const { project, redactedBy } = this;
    this.receiving = {
      name,
      project,
      redactedBy,
      parts: [],
      positions: [],
      vectors: new Map(),
      chars: 0,
      isChanged: false,
    };
    this.drafts.set(name, this.receiving);
    return this.receiving;
  }

  /** In order of name, so that a position in a later shard is never saved before the turns that it stands for. Returns the number of chunks gained. */
  save(): number {
    let gained = 0;
    for (const [name, draft] of [...this.drafts].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (!draft.isChanged) continue;
      const { turns, chunks } = this.transaction.writeShard(name, draft, draft.vectors);
      gained += chunks.turn.length - (this.catalog.shards.find((shard) => shard.name === name)?.chunkCount ?? 0);
      const saved = this.transaction.store.catalog().shards.find((shard) => shard.name === name);
      if (saved) rememberTurns(saved, turns);
    }
    return gained;
  }
}

/** Twice the usual size, so that a session can go on growing where it started. */
export function isFull(draft: Draft): boolean {
  return draft.chars >= 2 * SHARD_CHARS;
}

export function weightOfTurns(turns: SessionPart['turns']): number {
  return turns.reduce((sum, turn) => sum + charsOf(turn) + TURN_OVERHEAD_CHARS, 0);
}

function weightOf({ parts }: ShardSummary): number {
  return parts.reduce((sum, part) => sum + part.chars + part.turnCount * TURN_OVERHEAD_CHARS, 0);
}
