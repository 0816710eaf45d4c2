import { DECISIONS } from '../../core/records/kinds';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import { sanitizeNote } from '../../core/redaction/sanitize';
import type { Decisions } from '../../store/decisions';
import { hashOfDecision, isUndoable, SYNCED_KINDS, type Holding } from './holdings';
import type { Agreed } from './ledger';
import { itemOf, REMOVED, type Pack } from '../../core/sync/pack';
import type { Run } from './run';

/** `before` is what the store held when these were chosen. One that the user has changed since waits for the next run. */
export async function receiveDecisions(
  run: Run,
  packs: Pick<Pack, 'decisions' | 'removals'>[],
  before: Map<string, Holding>,
): Promise<number> {
  if (packs.every(({ decisions, removals }) => decisions.length + removals.length === 0)) return 0;
  const agreed = await run.store.write(
    (transaction) =>
      transaction.changeDecisions((stored) =>
        packs.flatMap(({ decisions, removals }) => [
          ...decisions.flatMap((sent) => take(run, stored, sent, before)),
          ...removals.flatMap((removal) => undo(stored, removal, before)),
        ]),
      ),
    run.signal,
  );
  Object.assign(run.ledger.agreed, Object.fromEntries(agreed));
  run.engine.emit({ type: 'changed' });
  return agreed.filter(([item, { local }]) => (local ?? REMOVED) !== (before.get(item)?.hash ?? REMOVED)).length;
}

function take(
  run: Run,
  stored: Decisions,
  sent: Pack['decisions'][number],
  before: Map<string, Holding>,
): [string, Agreed][] {
  const { id, version, earlier } = sent;
  const kind = SYNCED_KINDS.find((known) => known === sent.kind);
  const parsed = kind && DECISIONS[kind].safeParse(sent.value).data;
  const item = itemOf.decision(sent.kind, id);
  if (!kind || !parsed) return [[item, version]];
  const mine = stored.of(kind).get(id);
  const local = mine && hashOfDecision(mine);
  if ((local ?? REMOVED) !== (before.get(item)?.hash ?? REMOVED)) return [];
  if (run.excludesDecision(parsed, sent.source) || (kind === 'note' && stored.tombstones.has(tombstoneOf.note(id))))
    return [[item, { ...version, local }]];

  const value = 'createdAtMs' in parsed ? sanitizeNote(parsed, run.engine.config()['redaction.mode']) : parsed;
  stored.of(kind).set(id, value);
  return [[item, { ...version, local: hashOfDecision(value), earlier, isUndoable: isUndoable(kind) }]];
}

function undo(
  stored: Decisions,
  { item, version }: Pack['removals'][number],
  before: Map<string, Holding>,
): [string, Agreed][] {
  const { decision, hash } = before.get(item) ?? {};
  if (decision) {
    const mine = stored.of(decision.kind).get(decision.id);
    if (!isUndoable(decision.kind) || (mine && hashOfDecision(mine) !== hash)) return [];
    stored.of(decision.kind).delete(decision.id);
  }
  return [[item, { ...version, local: REMOVED }]];
}
