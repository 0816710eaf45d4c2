import type { DecisionKind } from '../records/kinds';
import { isAfter, type Version } from './pack';

/** An item as the store has it: a session's facts, a turn (with a `key`), a record, or the removal of one. */
export interface Holding {
  hash: string;
  sessionId?: string;
  key?: string;
  decision?: { kind: DecisionKind; id: string };
  /** Where two machines meet with different versions, a call that has its result wins. */
  lowestRank?: number;
  isUndoable?: boolean;
}

/** The version of an item that this store last sent or took. */
export interface Agreed extends Version {
  /** The hash of what the store made of it. Absent if it was refused. */
  local?: string;
  /** Its absence from the store means that the user undid it. */
  isUndoable?: boolean;
  /** The hashes of the versions that it was made from, and of those that were merged with it. */
  earlier?: string[];
}

export type Offer = Version & { path: string };

/** The store and the folder at one moment. All maps are by item. */
export interface SyncState {
  holdings: ReadonlyMap<string, Holding>;
  /** The best first. */
  offers: ReadonlyMap<string, Offer[]>;
  agreed: Readonly<Partial<Record<string, Agreed>>>;
  tombstones: { inStore: ReadonlySet<string>; inFolder: ReadonlySet<string> };
}

export interface SyncPlan {
  /** What is agreed before anything moves: both sides have it already, or neither has it any more. */
  agreements: Map<string, Agreed | undefined>;
  /** What the store holds and the folder lacks, be it new or lost from there. */
  toSend: Map<string, Holding>;
  tombstonesToSend: string[];
  /** What the folder has newer, and what the store has lost. */
  toTake: Map<string, Offer>;
}

/** What other machines have forgotten. It is carried out first, since it changes what the store holds. */
export function planForgetting({ inStore, inFolder }: SyncState['tombstones']): string[] {
  return [...inFolder].filter((hash) => !inStore.has(hash));
}

export function planExchange({ holdings, offers, agreed, tombstones }: SyncState): SyncPlan {
  const plan: SyncPlan = {
    agreements: new Map(),
    toSend: new Map(),
    tombstonesToSend: [...tombstones.inStore].filter((hash) => !tombstones.inFolder.has(hash)),
    toTake: new Map(),
  };
  for (const [item, holding] of holdings) {
    const offered = offers.get(item) ?? [];
    let mine = agreed[item];
    // Both machines read one transcript, or a run was killed before it had noted what it did.
    const same = offered.find((offer) => offer.hash === holding.hash && !(mine && isAfter(mine, offer)));
    if (mine?.local !== holding.hash && same) {
      mine = { ...mine, rank: same.rank, hash: same.hash, local: same.hash, isUndoable: holding.isUndoable };
      plan.agreements.set(item, mine);
    }
    const best = offered.at(0);
    if (mine?.local !== holding.hash || isAfter(mine, best)) plan.toSend.set(item, holding);
    if (best && isAfter(best, versionToSend(mine, holding))) plan.toTake.set(item, best);
  }
  for (const [item, [best]] of offers) {
    const mine = agreed[item];
    if (!holdings.has(item) && (isAfter(best, mine) || mine?.local !== undefined)) plan.toTake.set(item, best);
  }
  for (const item of Object.keys(agreed))
    if (!holdings.has(item) && !offers.has(item)) plan.agreements.set(item, undefined);
  return plan;
}

/** An item that has not changed keeps the version that it came with, even if it was redacted here. */
export function versionToSend(before: Agreed | undefined, { hash, lowestRank = 1 }: Holding): Agreed {
  return before?.local === hash ? before : { rank: Math.max(lowestRank, (before?.rank ?? 0) + 1), hash, local: hash };
}
