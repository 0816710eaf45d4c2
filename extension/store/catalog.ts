import { hashHex } from '../core/text/hash';
import type { PartSummary } from '../core/indexing/segment';
import type { SessionFacts } from '../core/sessions/session';
import { projectKeyOf } from '../core/projects';
import type { ShardSummary } from './shardSummary';
import type { SavedPosition } from './shardTruth';

export const SHARD_NAME = /^[\da-f]{12}-\d+\.sqlite$/;

export const DAMAGE_WARNING =
  'Part of the store is damaged and was left out. Index again ("retrace ingest") to set it aside and rebuild it.';

export interface DamagedShard {
  name: string;
  reason: string;
}

interface StoredPart {
  shard: ShardSummary;
  summary: PartSummary;
}

/** What the store held at one moment. A change to the store gives a new one. */
export class Catalog {
  private partsById?: Map<string, StoredPart[]>;
  private positionsByPath?: Map<string, SavedPosition>;

  constructor(
    readonly shards: ShardSummary[],
    readonly damaged: DamagedShard[],
  ) {}

  /** Every session's parts, in order. */
  get sessions(): ReadonlyMap<string, StoredPart[]> {
    if (this.partsById) return this.partsById;
    const sessions = (this.partsById = new Map<string, StoredPart[]>());
    for (const shard of this.shards) {
      for (const summary of shard.parts) {
        // A session that is being moved to another project stands in two shards for a moment.
        const others = (sessions.get(summary.id) ?? []).filter((one) => one.summary.part !== summary.part);
        const parts = [...others, { shard, summary }];
        sessions.set(
          summary.id,
          parts.sort((a, b) => a.summary.part - b.summary.part),
        );
      }
    }
    return sessions;
  }

  get positions(): ReadonlyMap<string, SavedPosition> {
    if (this.positionsByPath) return this.positionsByPath;
    const positions = (this.positionsByPath = new Map<string, SavedPosition>());
    for (const position of this.shards.flatMap((shard) => shard.positions)) {
      if (position.revision > (positions.get(position.path)?.revision ?? 0)) positions.set(position.path, position);
    }
    return positions;
  }

  /** The sessions whose history this one may repeat: the one that it was forked from, its parent, and theirs. */
  originsOf(session: Pick<SessionFacts, 'id' | 'forkedFrom' | 'parentId'>): string[] {
    const ids = new Set([session.id, session.forkedFrom, session.parentId]);
    for (const id of ids) {
      const stored = id === undefined ? undefined : this.sessions.get(id)?.at(-1)?.summary;
      ids.add(stored?.forkedFrom).add(stored?.parentId);
    }
    return [...ids].slice(1).filter((id) => id !== undefined);
  }

  shardsOf(projectPath: string): ShardSummary[] {
    const prefix = shardPrefixOf(projectPath);
    return this.shards.filter(({ name }) => name.startsWith(prefix));
  }

  /** The name for a project's next shard, or for the ones after it. */
  newShardName(projectPath: string, skip: number): string {
    const prefix = shardPrefixOf(projectPath);
    const last = [...this.shards, ...this.damaged]
      .filter(({ name }) => name.startsWith(prefix))
      .reduce((highest, { name }) => Math.max(highest, parseInt(name.slice(prefix.length), 10)), 0);
    return `${prefix}${String(last + 1 + skip).padStart(5, '0')}.sqlite`;
  }
}

function shardPrefixOf(projectPath: string): string {
  return `${hashHex(projectKeyOf(projectPath), 12)}-`;
}
