// Holds the store against tombstones that were made elsewhere.
import type { Purge } from '../../core/forgetting/purge';
import { tombstoneOf, withoutForgotten } from '../../core/forgetting/tombstones';
import { keyOfRecord } from '../../core/records/kinds';
import { unsplitKey, type SessionPart } from '../../core/sessions/session';
import type { StoreReader } from '../../store/storeReader';

/** The purges that would carry them out. */
export function purgesFor(store: StoreReader, tombstones: ReadonlySet<string>): Purge[] {
  const purges: Purge[] = [];
  for (const part of tombstones.size > 0 ? partsIn(store) : []) {
    const left = withoutForgotten([part], tombstones).at(0);
    const kept = new Set(left?.turns);
    const turns = part.turns.flatMap((turn) => (kept.has(turn) ? [] : { key: turn.key, wording: '' }));
    const [dropsTitle, dropsBranch] = [part.title !== left?.title, part.branch !== left?.branch];
    if (!left || turns.length > 0 || dropsTitle || dropsBranch)
      purges.push({ sessionId: part.id, isWhole: !left, dropsTitle, dropsBranch, turns });
  }
  return purges;
}

/** Those that name nothing which is stored, and so could not cost it even when it is read again. */
export function unmetTombstones(store: StoreReader, tombstones: string[]): string[] {
  const unmet = new Set(tombstones);
  for (const part of unmet.size > 0 ? partsIn(store) : []) for (const name of namesOf(part)) unmet.delete(name);
  for (const record of store.decisions().records()) unmet.delete(keyOfRecord(record));
  return [...unmet];
}

function namesOf({ id, parentId = id, title, branch, turns }: SessionPart): string[] {
  return [
    ...[id, parentId].map((one) => tombstoneOf.session(one)),
    ...(title ? [tombstoneOf.title(id)] : []),
    ...(branch ? [tombstoneOf.branch(id)] : []),
    ...turns.flatMap((turn) =>
      turn.isPartlyForgotten
        ? [tombstoneOf.wording(id, turn), tombstoneOf.remainder(id, turn)]
        : [tombstoneOf.copy(turn), tombstoneOf.turn(id, turn), tombstoneOf.turn(id, { key: unsplitKey(turn.key) })],
    ),
  ];
}

function* partsIn(store: StoreReader): Generator<SessionPart> {
  for (const summary of store.catalog().shards) yield* store.withShard(summary, (shard) => shard.content().parts);
}
