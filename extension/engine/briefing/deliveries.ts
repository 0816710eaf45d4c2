import { createHash } from 'node:crypto';
import type { Composed } from '../../core/briefing/compose';
import type { Store } from '../../store/store';
import { KINDS } from '../../core/records/kinds';
import { readActivity } from '../../store/activityLog';
import type { Engine } from '../engine';
import { decide } from '../operations/decide';
import type { Caller } from '../scope/caller';

interface Target {
  session: string;
  group?: string;
  role: string;
  iteration: number;
}

export function deliveryIdOf({ session, group = '', role, iteration }: Target): string {
  return createHash('sha256').update([session, group, role, iteration].join('\0')).digest('hex').slice(0, 24);
}

export function deliveredNotesOf(store: Store, id: string | undefined): string[] {
  if (!id) return [];
  const byTools = readActivity(store.layout).flatMap(({ deliveryId, given }) => (deliveryId === id ? given : []));
  return [...(store.decisions().of('delivery').get(id)?.noteIds ?? []), ...byTools.map((one) => one.id)];
}

export async function recordDelivery(engine: Engine, caller: Caller, id: string, sent: Composed): Promise<void> {
  const { noteIds, strategyIds } = sent;
  const known = (await engine.store()).decisions().of('delivery').get(id);
  if (noteIds.length === 0 && strategyIds.every((strategy) => known?.strategyIds.includes(strategy))) return;
  await decide(engine, caller, (records, { decisions }) => {
    const [before, now] = [decisions.of('delivery').get(id), { noteIds, strategyIds, atMs: Date.now() }];
    records.put('delivery', id, (before && KINDS.delivery.merge?.(before, now)[0]) ?? now);
  });
}
