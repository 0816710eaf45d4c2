import { charsOf } from '../../core/indexing/buildIndex';
import { turnsOf } from '../inventory/lookup';
import { hashOfDecision, isUndoable, sharedFactsOf, type Holding } from './holdings';
import { agreedOn } from './ledger';
import { emptyPack, hashOf, isAfter, itemOf, REMOVED, versionsIn, type Pack, type Version } from '../../core/sync/pack';
import type { Run } from './run';

const PACK_CHARS = 2_000_000;
const REMEMBERED_VERSIONS = 50;

/** Writes what the store holds and the folder lacks, be it new or lost from there. Returns the number of changes. */
export async function send(run: Run): Promise<number> {
  const due = dueItems(run, await run.holdings());
  const outbox = new Outbox(run);
  for (const sessionId of new Set([...due.values()].flatMap((holding) => holding.sessionId ?? [])))
    await addSession(run, outbox, sessionId, due);
  addDecisions(run, outbox, due);
  // They go with what is left of a turn or after it, never before.
  const offered = run.folder.tombstones();
  outbox.pack.tombstones = [...run.store.decisions().tombstones].filter((hash) => !offered.has(hash));
  const forgettings = Math.min(1, outbox.pack.tombstones.length);
  await outbox.flush();
  return outbox.changes + forgettings;
}

function dueItems({ ledger, folder }: Run, holdings: Map<string, Holding>): Map<string, Holding> {
  const allOffers = folder.offers();
  const due = new Map<string, Holding>();
  for (const [item, holding] of holdings) {
    const offers = allOffers.get(item) ?? [];
    let agreed = agreedOn(ledger, item);
    // Both machines read one transcript, or a run was killed before it had noted what it did.
    const same = offers.find((offer) => offer.hash === holding.hash && !(agreed && isAfter(agreed, offer)));
    if (agreed?.local !== holding.hash && same) {
      const undoable = holding.decision && isUndoable(holding.decision.kind);
      agreed = ledger.agreed[item] = {
        ...agreed,
        rank: same.rank,
        hash: same.hash,
        local: same.hash,
        isUndoable: undoable,
      };
    }
    if (agreed?.local !== holding.hash || isAfter(agreed, offers.at(0))) due.set(item, holding);
  }
  for (const item of Object.keys(ledger.agreed))
    if (!holdings.has(item) && !allOffers.has(item)) delete ledger.agreed[item];
  return due;
}

async function addSession(run: Run, outbox: Outbox, id: string, due: Map<string, Holding>): Promise<void> {
  const stored = await run.engine.read((inventory, store) => {
    const [session, project] = [inventory.sessions.get(id), inventory.catalog.sessions.get(id)?.[0].shard.project];
    if (!session || !project) return undefined;
    const facts = sharedFactsOf(inventory, id);
    return run.excludesSession(facts, project)
      ? undefined
      : { project, facts, turns: turnsOf(inventory, store, session) };
  });
  if (!stored) return;
  const { project, facts } = stored;
  let entry: Pack['sessions'][number] | undefined;
  const open = (): NonNullable<typeof entry> => {
    if (entry && outbox.pack.sessions.at(-1) === entry) return entry;
    const version = outbox.versionOf(itemOf.session(id), hashOf(facts));
    outbox.pack.sessions.push((entry = { version, project, facts, turns: [] }));
    return entry;
  };
  if (due.has(itemOf.session(id))) {
    open();
    outbox.changes++;
  }
  let follows: string | undefined;
  for (const turn of stored.turns.filter((one) => !run.exclusions.hasTurn(one))) {
    const item = itemOf.turn(id, turn);
    if (due.has(item)) {
      // Where two machines meet with different versions, a call that has its result wins.
      open().turns.push({ version: outbox.versionOf(item, hashOf(turn), turn.outcome ? 2 : 1), follows, turn });
      outbox.changes++;
      await outbox.grow(charsOf(turn));
    }
    follows = turn.key;
  }
}

function addDecisions(run: Run, outbox: Outbox, due: Map<string, Holding>): void {
  const inventory = run.engine.inventoryOf(run.store);
  for (const [item, { hash, decision }] of due) {
    if (hash === REMOVED) outbox.pack.removals.push({ item, version: outbox.versionOf(item, hash) });
    if (!decision) continue;
    const { kind, id } = decision;
    const stored = inventory.decisions.of(kind).get(id);
    if (!stored) continue;
    const value =
      'createdAtMs' in stored && stored.project
        ? { ...stored, repository: stored.repository ?? inventory.repositoryOf(stored.project) }
        : stored;
    const source = 'createdAtMs' in value ? inventory.sessions.get(value.pin?.sessionId ?? '')?.source : undefined;
    if (run.excludesDecision(value, source)) continue;
    const before = agreedOn(run.ledger, item);
    const version = outbox.versionOf(item, hashOfDecision(value));
    const made = before && before.hash !== version.hash ? [...(before.earlier ?? []), before.hash] : before?.earlier;
    const earlier = kind === 'note' ? made?.slice(-REMEMBERED_VERSIONS) : undefined;
    Object.assign(run.ledger.agreed[item], { earlier, isUndoable: isUndoable(kind) });
    outbox.pack.decisions.push({ version, kind, id, value, source, earlier });
  }
  outbox.changes += outbox.pack.decisions.length + outbox.pack.removals.length;
}

/** What is agreed here and then not written stays due, since the folder lacks it. */
class Outbox {
  pack = emptyPack();
  changes = 0;
  private chars = 0;

  constructor(private readonly run: Run) {}

  /** An item that has not changed keeps the version that it came with, even if it was redacted here. */
  versionOf(item: string, hash: string, lowestRank = 1): Version {
    const { agreed } = this.run.ledger;
    const before = agreedOn(this.run.ledger, item);
    if (before?.local !== hash)
      agreed[item] = { rank: Math.max(lowestRank, (before?.rank ?? 0) + 1), hash, local: hash };
    return { rank: agreed[item].rank, hash: agreed[item].hash };
  }

  async grow(chars: number): Promise<void> {
    if ((this.chars += chars) > PACK_CHARS) await this.flush();
  }

  async flush(): Promise<void> {
    const { pack, run } = this;
    run.signal.throwIfAborted();
    const isFull = this.chars > PACK_CHARS;
    [this.pack, this.chars] = [emptyPack(), 0];
    if (versionsIn(pack).length + pack.tombstones.length === 0) return;
    (await run.folder.write(pack)).redactedBy = run.redactedBy;
    // A first sync would otherwise hold every shard.
    if (isFull) run.store.cache.clear();
  }
}
