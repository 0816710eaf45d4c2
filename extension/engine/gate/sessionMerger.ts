import { isDeepStrictEqual } from 'node:util';
import { hash53 } from '../../core/text/hash';
import { identityOf } from '../../core/indexing/buildIndex';
import type { PartSummary } from '../../core/indexing/segment';
import { unsplitKey, type SessionPart, type SessionFacts, type Turn } from '../../core/sessions/session';
import type { ReadSession, ReadTurn } from '../../core/sessions/transcript';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { Catalog } from '../../store/catalog';
import type { ShardSummary } from '../../store/shardSummary';
import type { KnownTurns } from '../../store/knownTurns';
import { isFull, weightOfTurns, type Draft, type ShardDrafts } from './shardDrafts';
import { KINDS } from '../../core/records/kinds';

interface OpenPart {
  draft: Draft;
  part: SessionPart;
  positions: Map<string, number>;
}

/**
 * `restore` only fills gaps, since an export or a damaged shard may be older than what is stored. `reread` corrects
 * what an earlier reader stored, and `receive` takes another machine's word; both put new turns in their place.
 */
export type Manner = 'add' | 'restore' | 'reread' | 'receive';

/** Adds what was read to what is stored. A turn is replaced by its key, and removed only if its reader retracts it. */
export class SessionMerger {
  readonly changedSessions = new Set<string>();
  changedTurns = 0;
  private readonly openParts = new Map<SessionPart, OpenPart>();
  private readonly lastParts = new Map<string, OpenPart>();
  private readonly lostParts = new Map<PartSummary, OpenPart>();
  private readonly addedIdentities = new Map<number, string>();
  private readonly removedIdentities = new Set<number>();
  private readonly addedKeys = new Map<string, OpenPart>();

  constructor(
    private readonly catalog: Catalog,
    private readonly drafts: ShardDrafts,
    private readonly known: KnownTurns,
    private readonly tombstones: ReadonlySet<string>,
  ) {}

  /** Returns the drafts that hold the session's turns. */
  merge({ turns, ...stated }: ReadSession, manner: Manner): Set<Draft> {
    const facts = definedOnly(stated);
    const holders = new Set<Draft>();
    let previous: { open: OpenPart; key: string } | undefined;
    for (const turn of turns) {
      let open = this.partHolding(facts.id, turn.key);
      const isNew = !open;
      if (!open) {
        const owner = this.otherOwnerOf(facts, turn);
        if (owner !== undefined) {
          if (!this.lastPartOf(facts.id)?.part.turns.length)
            Object.assign(facts, { forkedFrom: owner, forkedAfter: turn.key });
          continue;
        }
        const among =
          manner === 'reread'
            ? (previous?.open ?? this.partAt(facts.id, turn.timeMs))
            : manner === 'receive' || turn.follows !== undefined
              ? this.partAround(facts.id, turn)
              : undefined;
        open = among ?? this.lostPartFor(facts, turn) ?? this.partWithRoom(facts);
        if (among) insertInOrder(among, turn, turn.follows ?? previous?.key);
        this.addedKeys.set(`${facts.id}\n${turn.key}`, open);
      }
      this.put(open, turn, isNew && manner === 'restore' ? 'add' : manner);
      holders.add(open.draft);
      previous = { open, key: turn.key };
    }
    // A parent states its subagent's type and title before the subagent's own file is read.
    const isAnnounced = turns.length === 0 && facts.parentId !== undefined;
    const last = this.lastPartOf(facts.id) ?? (isAnnounced ? this.partWithRoom(facts) : undefined);
    if (last) {
      // Where a session came from is settled when it is first stored.
      const { forkedFrom = facts.forkedFrom, forkedAfter = facts.forkedAfter } = last.part;
      const kept = manner === 'restore' ? definedOnly(last.part) : { forkedFrom, forkedAfter };
      this.restate(last, definedOnly({ ...facts, ...kept }));
      holders.add(last.draft);
    }
    return holders;
  }

  /** Gives a title to the session that holds the turn, unless it has one. False when no session does. */
  suggestTitle(turnKey: string, title: string): boolean {
    const added = [...this.openParts.values()].find(({ positions }) => positions.has(turnKey))?.part.id;
    const id = added ?? this.known.ownerOfKey(hash53(turnKey));
    if (id === undefined) return false;
    if (this.catalog.sessions.get(id)?.at(-1)?.summary.title || this.tombstones.has(tombstoneOf.title(id))) return true;
    const last = this.lastPartOf(id);
    if (last && !last.part.title) this.restate(last, { id, source: last.part.source, title });
    return true;
  }

  /** Returns the draft that held the turn. What the user has cut into is theirs, and stays. */
  retract(sessionId: string, key: string): Draft | undefined {
    const open = this.partHolding(sessionId, key);
    const position = open?.positions.get(key);
    if (!open || position === undefined || open.part.turns[position].isPartlyForgotten) return undefined;
    const removed = open.part.turns.splice(position, 1);
    open.positions = positionsIn(open.part);
    this.removedIdentities.add(identityOf(removed[0]));
    this.addedIdentities.delete(identityOf(removed[0]));
    open.draft.chars -= weightOfTurns(removed);
    open.draft.isChanged = true;
    this.changedSessions.add(sessionId);
    return open.draft;
  }

  private partHolding(id: string, key: string): OpenPart | undefined {
    const shard = this.shardHolding(id, key);
    return this.addedKeys.get(`${id}\n${key}`) ?? (shard && this.open(shard, id));
  }

  /** The session from which the turn was copied. An earlier reader may have stored it there in other words. */
  private otherOwnerOf({ id, forkedFrom }: SessionFacts, turn: Turn): string | undefined {
    const identity = identityOf(turn);
    const stored = this.removedIdentities.has(identity) ? undefined : this.known.ownerOfIdentity(identity);
    const owner = this.addedIdentities.get(identity) ?? stored;
    if (owner !== undefined) return owner === id ? undefined : owner;
    const origin = forkedFrom ?? this.catalog.sessions.get(id)?.at(-1)?.summary.forkedFrom;
    return origin !== undefined && this.shardHolding(origin, unsplitKey(turn.key)) ? origin : undefined;
  }

  private partAt(id: string, timeMs: number): OpenPart | undefined {
    const stored = this.catalog.sessions.get(id) ?? [];
    const found = stored.findLast(({ summary }) => summary.startedAtMs <= timeMs) ?? stored.at(0);
    return found && this.open(found.shard, id);
  }

  /** Undefined for a turn that goes at the session's end. The turn that it follows may not have come yet. */
  private partAround(id: string, { follows, timeMs }: ReadTurn): OpenPart | undefined {
    const last = this.lastPartOf(id);
    const tail = last?.part.turns.at(-1);
    if (!tail || tail.key === follows) return undefined;
    const holder = follows === undefined ? undefined : this.partHolding(id, follows);
    if (!holder && follows !== undefined && tail.timeMs <= timeMs) return undefined;
    return holder ?? this.partAt(id, timeMs) ?? last;
  }

  private put({ draft, part, positions }: OpenPart, { isAbridged, follows, ...turn }: ReadTurn, manner: Manner): void {
    const position = positions.get(turn.key) ?? part.turns.length;
    const before = part.turns.at(position);
    if (before && manner === 'restore' && (before.outcome || !turn.outcome || turn.isPartlyForgotten)) return;
    if (isAbridged && before?.output) turn.output = before.output;
    // A transcript that was cut short no longer has the result of its last call; the store still does.
    const isComplete = turn.outcome !== undefined && (manner === 'reread' || turn.kind !== before?.kind);
    const kept = isComplete ? { usage: before?.usage, subagentId: before?.subagentId } : before;
    const joined = before ? { ...definedOnly({ ...kept }), ...definedOnly(turn), timeMs: before.timeMs } : turn;
    const after = manner === 'receive' ? definedOnly(before ? KINDS.turn.merge(turn, before)[0] : turn) : joined;
    this.addedIdentities.set(identityOf(after), part.id);
    if (before && isDeepStrictEqual(definedOnly(before), after)) return;
    part.turns[position] = after;
    positions.set(turn.key, position);
    draft.chars += weightOfTurns([after]) - (before ? weightOfTurns([before]) : 0);
    draft.isChanged = true;
    this.changedSessions.add(part.id);
    this.changedTurns++;
  }

  private restate({ draft, part }: OpenPart, facts: SessionFacts): void {
    if (Object.entries(facts).every(([name, value]) => part[name as keyof SessionFacts] === value)) return;
    Object.assign(part, facts);
    draft.isChanged = true;
  }

  private partWithRoom(facts: SessionFacts): OpenPart {
    const last = this.lastPartOf(facts.id);
    if (last && !isFull(last.draft)) return last;
    const open = this.addPart({ ...last?.part, ...facts, part: last ? last.part.part + 1 : 0, turns: [] });
    this.lastParts.set(facts.id, open);
    return open;
  }

  /** A turn from a part that went with a damaged shard goes back before the parts that were spared. */
  private lostPartFor(facts: SessionFacts, turn: Turn): OpenPart | undefined {
    const stored = this.catalog.sessions.get(facts.id) ?? [];
    const next = stored.find(({ summary }) => summary.startedAtMs >= turn.timeMs);
    if (!next || next.summary.part === 0) return undefined;
    const part = next.summary.part - 1;
    const before = stored.find(({ summary }) => summary.part === part);
    // Only a part that is being put back lies in a later shard than the part after it.
    if (before) return before.shard.name > next.shard.name ? this.open(before.shard, facts.id) : undefined;
    const open = this.lostParts.get(next.summary) ?? this.addPart({ ...facts, part, turns: [] });
    this.lostParts.set(next.summary, open);
    return open;
  }

  private addPart(part: SessionPart): OpenPart {
    const draft = this.drafts.withRoomFor(part.id);
    draft.parts.push(part);
    draft.isChanged = true;
    return this.track(draft, part);
  }

  private lastPartOf(id: string): OpenPart | undefined {
    const stored = this.catalog.sessions.get(id)?.at(-1);
    return this.lastParts.get(id) ?? (stored && this.open(stored.shard, id));
  }

  private open(shard: ShardSummary, id: string): OpenPart | undefined {
    const draft = this.drafts.open(shard);
    const part = draft.parts.find((candidate) => candidate.id === id);
    return part && (this.openParts.get(part) ?? this.track(draft, part));
  }

  private track(draft: Draft, part: SessionPart): OpenPart {
    const open = { draft, part, positions: positionsIn(part) };
    this.openParts.set(part, open);
    return open;
  }

  private shardHolding(id: string, key: string): ShardSummary | undefined {
    const keyHash = hash53(key);
    return this.catalog.sessions.get(id)?.findLast(({ shard, summary }) => this.known.holdsKey(shard, summary, keyHash))
      ?.shard;
  }
}

function positionsIn({ turns }: SessionPart): Map<string, number> {
  return new Map(turns.map(({ key }, position) => [key, position]));
}

/** Holds the turn's place, after the one that was read before it and after all that are older. */
function insertInOrder(open: OpenPart, { key, kind, timeMs }: Turn, previousKey: string | undefined): void {
  const { turns } = open.part;
  let position = (open.positions.get(previousKey ?? '') ?? -1) + 1;
  while (position < turns.length && turns[position].timeMs < timeMs) position++;
  const place = { key, kind, timeMs, text: '' };
  turns.splice(position, 0, place);
  for (let at = position; at < turns.length; at++) open.positions.set(turns[at].key, at);
  open.draft.chars += weightOfTurns([place]);
  open.draft.isChanged = true;
}

function definedOnly<Value extends object>(value: Value): Value {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as Value;
}
