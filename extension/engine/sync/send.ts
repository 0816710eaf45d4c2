import { charsOf } from '../../core/indexing/buildIndex';
import { turnsOf } from '../inventory/lookup';
import { hashOfDecision, holdingOfTurn, sharedFactsOf } from './holdings';
import { agreedOn } from './ledger';
import { emptyPack, hashOf, itemOf, REMOVED, versionsIn, type Pack, type Version } from '../../core/sync/pack';
import type { Run } from './run';
import { rowOf } from '../../core/records/kinds';
import { versionToSend, type Holding, type SyncPlan } from '../../core/sync/plan';

const PACK_CHARS = 2_000_000;
const REMEMBERED_VERSIONS = 50;

/** Returns the number of changes. */
export async function send(run: Run, { toSend: due, tombstonesToSend }: SyncPlan): Promise<number> {
  const outbox = new Outbox(run);
  for (const sessionId of new Set([...due.values()].flatMap((holding) => holding.sessionId ?? [])))
    await addSession(run, outbox, sessionId, due);
  addDecisions(run, outbox, due);
  // They go with what is left of a turn or after it, never before.
  outbox.pack.tombstones = tombstonesToSend;
  const forgettings = Math.min(1, outbox.pack.tombstones.length);
  await outbox.flush();
  return outbox.changes + forgettings;
}

async function addSession(run: Run, outbox: Outbox, id: string, due: Map<string, Holding>): Promise<void> {
  const stored = await run.engine.read((inventory, store) => {
    const [session, project] = [inventory.sessions.get(id), inventory.catalog.sessions.get(id)?.[0].shard.project];
    if (!session || !project) return undefined;
    const facts = sharedFactsOf(inventory, id);
    return run.gate.excludes(facts, project)
      ? undefined
      : { project, facts, turns: turnsOf(inventory, store, session) };
  });
  if (!stored) return;
  const { project, facts } = stored;
  let entry: Pack['sessions'][number] | undefined;
  const open = (): NonNullable<typeof entry> => {
    if (entry && outbox.pack.sessions.at(-1) === entry) return entry;
    const version = outbox.versionOf(itemOf.session(id), { hash: hashOf(facts) });
    outbox.pack.sessions.push((entry = { version, project, facts, turns: [] }));
    return entry;
  };
  if (due.has(itemOf.session(id))) {
    open();
    outbox.changes++;
  }
  let follows: string | undefined;
  for (const turn of stored.turns.filter((one) => !run.gate.exclusions.hasTurn(one))) {
    const item = itemOf.turn(id, turn);
    if (due.has(item)) {
      open().turns.push({ version: outbox.versionOf(item, holdingOfTurn(id, turn)), follows, turn });
      outbox.changes++;
      await outbox.grow(charsOf(turn));
    }
    follows = turn.key;
  }
}

function addDecisions(run: Run, outbox: Outbox, due: Map<string, Holding>): void {
  const inventory = run.engine.inventoryOf(run.store);
  for (const [item, { hash, decision }] of due) {
    if (hash === REMOVED) outbox.pack.removals.push({ item, version: outbox.versionOf(item, { hash }) });
    if (!decision) continue;
    const { kind, id } = decision;
    const stored = inventory.decisions.of(kind).get(id);
    if (!stored) continue;
    const value =
      'project' in stored && stored.project
        ? { ...stored, repository: stored.repository ?? inventory.repositoryOf(stored.project) }
        : stored;
    const row = rowOf(kind);
    const source = inventory.sessions.get(row.quotesOf(value).at(0)?.sessionId ?? '')?.source;
    if (run.store.retryOnChange(() => run.gate.excludesRecord({ kind, id, value }))) continue;
    const before = agreedOn(run.ledger, item);
    const version = outbox.versionOf(item, { hash: hashOfDecision(value) });
    const made = before && before.hash !== version.hash ? [...(before.earlier ?? []), before.hash] : before?.earlier;
    const earlier = row.merge ? made?.slice(-REMEMBERED_VERSIONS) : undefined;
    Object.assign(run.ledger.agreed[item], { earlier, isUndoable: row.isUndoable });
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

  /** By what is read now, since the store may have changed since the plan was made. */
  versionOf(item: string, holding: Holding): Version {
    const { ledger } = this.run;
    const { rank, hash } = (ledger.agreed[item] = versionToSend(agreedOn(ledger, item), holding));
    return { rank, hash };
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
