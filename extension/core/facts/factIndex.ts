import { PostingsBuilder, type Postings } from '../indexing/postings';
import { cosine, vectorTableOf, type PackedVector, type VectorEntry, type VectorTable } from '../indexing/vectors';
import { saidAtOf, type Fact } from '../records/fact';
import { judgedFactOf, type Judgement } from '../records/judgement';
import { hash53 } from '../text/hash';
import { linksOf, type FactLinks } from './links';

/** Raise it with any change to what `buildFactIndex` gives. */
export const FACT_INDEX_VERSION = 1;

export const FACT_FLAGS = { kept: 1, dropped: 2, user: 4, outside: 8, plan: 16, rule: 32 };

export interface FactRow extends Fact {
  id: string;
  judgement?: Judgement;
}

/** All that is derived from the facts. Each has a slot, in the order in which they were said. */
export interface FactIndex {
  ids: string[];
  sessionIds: string[];
  /** By slot: an index into `sessionIds`. */
  session: Uint32Array;
  saidAtMs: Float64Array;
  judgedAtMs: Float64Array;
  /** Bits of `FACT_FLAGS`. */
  flags: Uint8Array;
  termCounts: Uint16Array;
  postings: Postings;
  links: FactLinks;
  /** A fact's statement, then its questions. `chunks` holds their slots, and `firstVector` where each slot's begin. */
  vectors: VectorTable;
  firstVector: Uint32Array;
  /** The facts that still lack their vectors. */
  pending: number;
}

export interface IndexedFacts {
  index: FactIndex;
  rowAt(slot: number): FactRow;
}

export function factRowsOf(facts: ReadonlyMap<string, Fact>, judgements: ReadonlyMap<string, Judgement>): FactRow[] {
  const byFact = new Map(Array.from(judgements, ([id, judgement]) => [judgedFactOf(id), judgement]));
  return Array.from(facts, ([id, fact]) => ({
    row: { ...fact, id, judgement: byFact.get(id) },
    atMs: saidAtOf(fact),
  }))
    .sort((a, b) => a.atMs - b.atMs || (a.row.id < b.row.id ? -1 : 1))
    .map(({ row }) => row);
}

export function buildFactIndex(rows: FactRow[], vectorsByKey: ReadonlyMap<number, PackedVector>): FactIndex {
  const postings = new PostingsBuilder();
  const sessions = new Map([...new Set(rows.map(({ sessionId }) => sessionId))].map((id, at) => [id, at]));
  const entries: VectorEntry[] = [];
  const firstVector = new Uint32Array(rows.length + 1);
  for (const [slot, row] of rows.entries()) {
    const keys = embeddingInputsOf(row).map(hash53);
    const found = keys.flatMap((key) => {
      const vector = vectorsByKey.get(key);
      return vector ? { key, chunk: slot, values: vector.values, scale: vector.scale } : [];
    });
    if (found.length === keys.length) entries.push(...found);
    firstVector[slot + 1] = entries.length;
  }
  const hasVectors = (slot: number): boolean => firstVector[slot + 1] > firstVector[slot];
  const cosineOf = (a: number, b: number): number =>
    hasVectors(a) && hasVectors(b) ? cosine(entries[firstVector[a]], entries[firstVector[b]]) : 0;
  return {
    ids: rows.map(({ id }) => id),
    sessionIds: [...sessions.keys()],
    session: Uint32Array.from(rows, ({ sessionId }) => sessions.get(sessionId) ?? 0),
    saidAtMs: Float64Array.from(rows, saidAtOf),
    judgedAtMs: Float64Array.from(rows, ({ judgement }) => judgement?.atMs ?? 0),
    flags: Uint8Array.from(rows, flagsOf),
    termCounts: Uint16Array.from(rows, (row) => {
      const text = [...embeddingInputsOf(row), ...row.files.map((file) => file.split('/').at(-1))].join('\n');
      return postings.add(text, 0, text.length);
    }),
    postings: postings.build(),
    links: linksOf(rows, cosineOf),
    vectors: vectorTableOf(entries),
    firstVector,
    pending: rows.filter((_, slot) => !hasVectors(slot)).length,
  };
}

export function embeddingInputsOf(row: FactRow): string[] {
  return [`${row.subject}: ${wordsOfFact(row)}`, ...row.asks];
}

/** As the user kept it, else as it was learnt. */
export function wordsOfFact({ text, judgement }: FactRow): string {
  return judgement?.isKept ? judgement.text : text;
}

function flagsOf({ judgement, origin, isPlan, kind }: FactRow): number {
  const verdict = judgement ? FACT_FLAGS[judgement.isKept ? 'kept' : 'dropped'] : 0;
  return (
    verdict |
    (origin === 'work' ? 0 : FACT_FLAGS[origin]) |
    (isPlan ? FACT_FLAGS.plan : 0) |
    (kind === 'rule' ? FACT_FLAGS.rule : 0)
  );
}
