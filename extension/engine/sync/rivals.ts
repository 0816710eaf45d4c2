import { parseRecord, rowOf, type StoredRecord } from '../../core/records/kinds';
import { hashOf, isAfter, itemOf, type Pack } from '../../core/sync/pack';
import type { Offer } from '../../core/sync/plan';
import { hashHex } from '../../core/text/hash';
import { SYNCED_KINDS } from './holdings';
import { agreedOn } from './ledger';
import { provenanceOf } from './receiveDecisions';
import type { Run } from './run';

/**
 * When two machines change a record at once, its kind says what is kept of the version that lost. Any machine does
 * this, under the same ids, since the one that lost may never sync again.
 */
export async function mergeRivals(run: Run): Promise<void> {
  const { store, ledger } = run;
  const mergeable = store.decisions().records(SYNCED_KINDS.filter((kind) => 'merge' in rowOf(kind)));
  const allOffers = mergeable.length > 0 ? run.folder.offers() : undefined;
  for (const record of mergeable) {
    const item = itemOf.decision(record.kind, record.id);
    const agreed = agreedOn(ledger, item);
    const offers = (allOffers?.get(item) ?? []).filter((offer) => !isAfter(offer, agreed));
    if (!agreed || offers.every(({ hash }) => hash === agreed.hash || agreed.earlier?.includes(hash))) continue;

    const versions = await versionsOf(run, record, offers);
    const settled = new Set([
      agreed.hash,
      ...(agreed.earlier ?? []),
      ...versions.flatMap(({ earlier = [] }) => earlier),
    ]);
    for (const rival of versions.filter(({ version }) => !settled.has(version.hash))) await merge(run, record, rival);
    agreed.earlier = [...new Set([...settled, ...versions.map(({ version }) => version.hash)])].filter(
      (hash) => hash !== agreed.hash,
    );
  }
}

async function versionsOf({ folder }: Run, { kind, id }: StoredRecord, offers: Offer[]): Promise<Pack['decisions']> {
  const versions: Pack['decisions'] = [];
  for (const path of new Set(offers.map((offer) => offer.path))) {
    const { decisions = [] } = (await folder.read(path)) ?? {};
    versions.push(
      ...decisions.filter(
        (sent) => sent.kind === kind && sent.id === id && offers.some(({ hash }) => hash === sent.version.hash),
      ),
    );
  }
  return versions;
}

async function merge(run: Run, { kind, id }: StoredRecord, sent: Pack['decisions'][number]): Promise<void> {
  const { store, gate, signal } = run;
  const stated = parseRecord(sent);
  if (!stated) return;
  await store.write(
    (transaction) =>
      transaction.changeDecisions((decisions) => {
        const mine = decisions.of(kind).get(id);
        const rival = gate.admitRecord(decisions, stated, provenanceOf(run, sent));
        if (!mine || typeof rival === 'string') return;
        const [merged = mine, beside] = rowOf(kind).merge?.(mine, rival.value) ?? [];
        if (hashOf(merged) !== hashOf(mine)) gate.put(decisions, { kind, id, value: merged });
        const besideId = hashHex(`${id}\n${sent.version.hash}`, 10);
        if (beside && !decisions.of(kind).has(besideId)) gate.put(decisions, { kind, id: besideId, value: beside });
      }),
    signal,
  );
}
