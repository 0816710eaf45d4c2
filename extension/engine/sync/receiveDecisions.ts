import { parseRecord, rowOf } from '../../core/records/kinds';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { Decisions } from '../../store/decisions';
import { hashOfDecision, SYNCED_KINDS } from './holdings';
import type { Agreed, Holding } from '../../core/sync/plan';
import type { Provenance } from '../gate/gate';
import { itemOf, REMOVED, type Pack } from '../../core/sync/pack';
import type { Run } from './run';
import { plural } from '../../core/text/shorten';

/** `before` is what the store held when these were chosen. One that the user has changed since waits for the next run. */
export async function receiveDecisions(
  run: Run,
  packs: Pick<Pack, 'decisions' | 'removals'>[],
  before: Map<string, Holding>,
): Promise<number> {
  const unknown = packs.flatMap(({ decisions }) => decisions).filter((sent) => !parseRecord(sent)).length;
  if (unknown > 0)
    run.folder.report(
      '',
      `${plural(unknown, 'record')} came from a newer Retrace. Update this one, and its next sync takes them.`,
    );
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
  const { version, earlier } = sent;
  const item = itemOf.decision(sent.kind, sent.id);
  const record = parseRecord(sent);
  // As refused, which lasts only until the release or the exclusions change.
  if (!record || !SYNCED_KINDS.includes(record.kind)) return [[item, version]];
  const mine = stored.of(record.kind).get(record.id);
  const local = mine && hashOfDecision(mine);
  if ((local ?? REMOVED) !== (before.get(item)?.hash ?? REMOVED)) return [];
  const taken = run.gate.put(stored, record, provenanceOf(run, sent));
  if (typeof taken === 'string') return [[item, { ...version, local }]];
  return [
    [item, { ...version, local: hashOfDecision(taken.value), earlier, isUndoable: rowOf(record.kind).isUndoable }],
  ];
}

export function provenanceOf({ ledger, gate }: Run, { source }: Pack['decisions'][number]): Provenance {
  const wasRefused = (item: string): boolean => item in ledger.agreed && ledger.agreed[item].local === undefined;
  return {
    source,
    wasKeptOut: ({ sessionId, turnKey: key }) =>
      gate.exclusions.hasProjects && wasRefused(tombstoneOf.turn(sessionId, { key })),
  };
}

function undo(
  stored: Decisions,
  { item, version }: Pack['removals'][number],
  before: Map<string, Holding>,
): [string, Agreed][] {
  const { decision, hash } = before.get(item) ?? {};
  if (decision) {
    const mine = stored.of(decision.kind).get(decision.id);
    if (!rowOf(decision.kind).isUndoable || (mine && hashOfDecision(mine) !== hash)) return [];
    stored.remove(decision.kind, decision.id);
  }
  return [[item, { ...version, local: REMOVED }]];
}
