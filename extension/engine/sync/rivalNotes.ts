import { DECISIONS, type Decision } from '../../core/records/kinds';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import { sanitizeNote } from '../../core/redaction/sanitize';
import { hashHex } from '../../core/text/hash';
import type { Offer } from './folder';
import { agreedOn } from './ledger';
import { isAfter, itemOf, type Pack } from '../../core/sync/pack';
import type { Run } from './run';

/**
 * When two machines change a note's text at once, the text that lost is kept as a second note. Any machine does this,
 * under the same id, since the one that lost may never sync again.
 */
export async function keepRivalNotes(run: Run): Promise<void> {
  const { store, ledger, engine } = run;
  const allOffers = run.folder.offers();
  for (const [id, note] of store.decisions().of('note')) {
    const item = itemOf.decision('note', id);
    const agreed = agreedOn(ledger, item);
    const offers = (allOffers.get(item) ?? []).filter((offer) => !isAfter(offer, agreed));
    if (!agreed || offers.every(({ hash }) => hash === agreed.hash || agreed.earlier?.includes(hash))) continue;

    const versions = await versionsOf(run, id, offers);
    const settled = new Set([
      agreed.hash,
      ...(agreed.earlier ?? []),
      ...versions.flatMap(({ earlier = [] }) => earlier),
    ]);
    const rivals = versions.flatMap(({ version: { hash }, value, source }): [string, Decision<'note'>][] => {
      const stated = settled.has(hash) ? undefined : DECISIONS.note.safeParse(value).data;
      const rival =
        stated && !run.excludesDecision(stated, source) && sanitizeNote(stated, engine.config()['redaction.mode']);
      return rival && rival.text !== note.text ? [[hashHex(`${id}\n${hash}`, 10), rival]] : [];
    });
    if (rivals.length > 0) await add(run, id, rivals);
    agreed.earlier = [...new Set([...settled, ...versions.map(({ version }) => version.hash)])].filter(
      (hash) => hash !== agreed.hash,
    );
  }
}

async function versionsOf({ folder }: Run, id: string, offers: Offer[]): Promise<Pack['decisions']> {
  const versions: Pack['decisions'] = [];
  for (const path of new Set(offers.map((offer) => offer.path))) {
    const { decisions = [] } = (await folder.read(path)) ?? {};
    versions.push(
      ...decisions.filter((sent) => sent.id === id && offers.some(({ hash }) => hash === sent.version.hash)),
    );
  }
  return versions;
}

async function add({ store, signal }: Run, besideId: string, rivals: [string, Decision<'note'>][]): Promise<void> {
  await store.write(
    (transaction) =>
      transaction.changeDecisions((decisions) => {
        const notes = decisions.of('note');
        for (const [id, rival] of notes.has(besideId) ? rivals : [])
          if (!notes.has(id) && !decisions.tombstones.has(tombstoneOf.note(id))) notes.set(id, rival);
      }),
    signal,
  );
}
