// Bringing a store's own lines in the marked part up to date, and no others.
import { hashHex } from '../text/hash';
import { markedPartOf, textOfPart, type Written } from './markedPart';

const BULLET = /^\s*[-*+]\s/;

export interface TeamLine {
  /** Of all its sources, since the one that names it may change. The first names it now. */
  factIds: string[];
  line: string;
}

export interface Sharing {
  /** Tells this store's lines from a teammate's. */
  writer: string;
  /** In the order in which they should stand. */
  wanted: TeamLine[];
  /** Of facts that are not wanted now and may be again. What people did to their lines is remembered. */
  restingIds: ReadonlySet<string>;
  /** Of this store's other projects, which may write to the same file. */
  otherIds: ReadonlySet<string>;
}

export interface Update {
  text: string;
  added: number;
  changed: number;
  removed: number;
  /** The facts whose line someone has edited or deleted. */
  overriddenIds: string[];
}

/** A line, with those that a formatter has wrapped it into. `rank` is its place among the wanted. */
interface Item {
  text: string;
  rank?: number;
}

export function updatePart(original: string, { writer, wanted, restingIds, otherIds }: Sharing): Update {
  const part = markedPartOf(original);
  const items = itemsOf(part.lines);
  const byHash = new Map(items.map((item) => [hashOf(item.text), item]));
  const update: Update = { text: original, added: 0, changed: 0, removed: 0, overriddenIds: [] };
  const unclaimed = new Set(part.ledgers.get(writer));
  const theirs = [...part.ledgers].flatMap(([id, written]) => (id === writer ? [] : written));
  const ledger: Written[] = [];
  const fresh: Required<Item>[] = [];
  for (const [rank, { factIds, line }] of wanted.entries()) {
    const hash = hashOf(line);
    const isOfFact = (one: Written): boolean => factIds.includes(one.factId) || one.hash === hash;
    const candidates = [...unclaimed].filter(isOfFact);
    const written = candidates.find((one) => byHash.has(one.hash)) ?? candidates.at(0);
    if (!written) {
      if (byHash.has(hash) || [...theirs, ...ledger].some(isOfFact)) continue;
      fresh.push({ text: line + part.lineEnd, rank });
      ledger.push({ factId: factIds[0], hash });
      continue;
    }
    unclaimed.delete(written);
    const item = byHash.get(written.hash);
    const factId = factIds.includes(written.factId) ? written.factId : factIds[0];
    ledger.push({ factId, hash: item ? hash : written.hash });
    if (!item) update.overriddenIds.push(factIds[0]);
    else if (written.hash === hash) item.rank = rank;
    else {
      Object.assign(item, { rank, text: line + part.lineEnd });
      update.changed++;
    }
  }
  for (const written of unclaimed) {
    const item = byHash.get(written.hash);
    if (otherIds.has(written.factId) || (!item && restingIds.has(written.factId))) ledger.push(written);
    else if (item && item.rank === undefined && items.includes(item)) {
      items.splice(items.indexOf(item), 1);
      update.removed++;
    }
  }
  for (const item of fresh) items.splice(placeFor(item.rank, items), 0, item);
  update.added = fresh.length;
  const keysOf = (all: Written[] = []): string =>
    all
      .map(({ factId, hash }) => factId + hash)
      .sort()
      .join();
  if (keysOf(ledger) === keysOf(part.ledgers.get(writer))) return update;
  part.ledgers.set(writer, ledger);
  return { ...update, text: textOfPart({ ...part, lines: items.map(({ text }) => text) }) };
}

function itemsOf(lines: string[]): Item[] {
  const items: Item[] = [];
  for (const text of lines) {
    const last = items.at(-1);
    if (last && BULLET.test(last.text) && /^\s+\S/.test(text) && !BULLET.test(text)) last.text += text;
    else items.push({ text });
  }
  return items;
}

/** Blind to what a Markdown formatter changes: the bullet, white space, escapes and the marks of emphasis. */
function hashOf(item: string): string {
  return hashHex(
    item
      .replace(BULLET, '')
      .replace(/[\s\\*_]/g, '')
      .normalize(),
    6,
  );
}

/** Lines never move, so a new one goes before the first of ours that should follow it, or else to the end. */
function placeFor(rank: number, items: Item[]): number {
  const next = items.findIndex((item) => item.rank !== undefined && item.rank > rank);
  if (next >= 0) return next;
  const last = items.findLastIndex(({ text }) => text.trim() !== '');
  return last >= 0 && BULLET.test(items[last].text) ? last + 1 : Math.min(last + 2, items.length);
}
