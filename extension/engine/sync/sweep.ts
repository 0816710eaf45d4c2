// Carries out in this store what other machines have forgotten.
import type { Decision } from '../../core/records/kinds';
import type { Purge } from '../../core/forgetting/purge';
import { tombstoneOf, withoutForgotten } from '../../core/forgetting/tombstones';
import { bodyOf } from '../../core/sessions/session';
import type { Store } from '../../store/store';
import { finishForgetting } from '../forget/purgeShards';
import { setAsideFilesOf } from '../forget/setAside';
import type { Inventory } from '../inventory/inventory';
import { turnsOf } from '../inventory/lookup';
import type { Run } from './run';

/** Returns the number of turns and sessions that it changed. */
export async function sweepSessions({ engine, store, folder, ledger, signal }: Run): Promise<number> {
  const known = store.decisions().tombstones;
  const arrived = [...folder.tombstones()].filter((hash) => !known.has(hash));
  if (arrived.length > 0)
    await store.write((transaction) => transaction.changeDecisions((all) => all.addTombstones(arrived)), signal);
  const { tombstones } = store.decisions();
  if (ledger.sweptAt === tombstones.size && arrived.length === 0) return 0;

  const purges = store.retryOnChange(() => purgesFor(store, tombstones));
  if (purges.length > 0) {
    await store.write((transaction) => {
      finishForgetting(transaction);
      transaction.markForgetting();
      for (const path of setAsideFilesOf(
        store,
        purges.map(({ sessionId }) => sessionId),
        false,
      ))
        transaction.remove(path);
      transaction.changeDecisions((decisions) => (decisions.purges = purges));
      finishForgetting(transaction);
    }, signal);
    engine.releaseText();
    engine.emit({ type: 'changed' });
  }
  ledger.sweptAt = tombstones.size;
  return purges.reduce((sum, { turns }) => sum + Math.max(1, turns.length), 0);
}

/** The machine that forgot a passage may not have known of a pin on it. Returns the number of notes removed. */
export async function sweepNotes({ engine, store, signal }: Run): Promise<number> {
  const ids = await engine.read((inventory) =>
    [...inventory.decisions.of('note')].flatMap(([id, { pin }]) =>
      inventory.decisions.tombstones.has(tombstoneOf.note(id)) || (pin && isUnpinned(inventory, store, pin)) ? id : [],
    ),
  );
  if (ids.length === 0) return 0;
  await store.write((transaction) => {
    for (const path of setAsideFilesOf(store, [], true)) transaction.remove(path);
    transaction.changeDecisions((decisions) => {
      decisions.addTombstones(ids.map(tombstoneOf.note));
      for (const id of ids) decisions.of('note').delete(id);
    });
  }, signal);
  engine.emit({ type: 'changed' });
  return ids.length;
}

function purgesFor(store: Store, tombstones: ReadonlySet<string>): Purge[] {
  const purges = new Map<string, Purge>();
  for (const summary of store.catalog().shards) {
    for (const part of store.withShard(summary, (shard) => shard.content().parts)) {
      const left = withoutForgotten([part], tombstones).at(0);
      const kept = new Set(left?.turns);
      const turns = part.turns.flatMap((turn) => (kept.has(turn) ? [] : { key: turn.key, wording: '' }));
      const [dropsTitle, dropsBranch] = [part.title !== left?.title, part.branch !== left?.branch];
      if (left && turns.length === 0 && !dropsTitle && !dropsBranch) continue;
      const earlier = purges.get(part.id);
      purges.set(part.id, {
        sessionId: part.id,
        isWhole: !left,
        dropsTitle: dropsTitle || !!earlier?.dropsTitle,
        dropsBranch: dropsBranch || earlier?.dropsBranch,
        turns: left ? [...(earlier?.turns ?? []), ...turns] : [],
      });
    }
  }
  return [...purges.values()];
}

function isUnpinned(inventory: Inventory, store: Store, pin: NonNullable<Decision<'note'>['pin']>): boolean {
  const { tombstones } = inventory.decisions;
  if (tombstones.has(tombstoneOf.session(pin.sessionId))) return true;
  if (!tombstones.has(tombstoneOf.turn(pin.sessionId, { key: pin.turnKey }))) return false;
  const session = inventory.sessions.get(pin.sessionId);
  const turn = session && turnsOf(inventory, store, session).find(({ key }) => key === pin.turnKey);
  // What is left of the turn may be on its way, or excluded here.
  if (!turn) return tombstones.has(tombstoneOf.remainder(pin.sessionId, { key: pin.turnKey }));
  return !bodyOf(turn).includes(pin.text ?? '');
}
