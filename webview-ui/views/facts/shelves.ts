import type { FactItem } from '../../../extension/core/facts/factItem';
import type { KnownError, Strategy, SuggestedRule } from '../../../extension/engine/learning';
import type { InputOf } from '../../../extension/engine/operations';
import type { FactShelves, ListedFact } from '../../../extension/engine/operations/browseFacts';
import type { NoteEntry } from '../../../extension/engine/operations/notes';

export type Kind = FactItem['kind'];
export type Show = NonNullable<InputOf<'browseFacts'>['show']>;

export type Entry = { key: string } & (
  | { type: 'fact'; fact: ListedFact }
  | { type: 'note'; note: NoteEntry }
  | { type: 'rule'; rule: SuggestedRule }
  | { type: 'error'; known: KnownError }
  | { type: 'strategy'; strategy: Strategy }
);

export interface Shelf {
  kind: Kind;
  title: string;
  /** Those at hand. `total` also counts the facts that have not been fetched. */
  entries: Entry[];
  total: number;
}

interface Material {
  facts: FactShelves['shelves'];
  notes: NoteEntry[];
  rules: SuggestedRule[];
  errors: KnownError[];
  strategies: Strategy[];
}

const TITLES: Record<Kind, string> = {
  rule: 'Rules and notes',
  decision: 'Decisions',
  fix: 'Fixes',
  procedure: 'How it is done',
  fact: 'Findings',
  deadend: 'Dead ends',
  open: 'Left open',
};

/** Puts what Retrace knows without a model beside the facts of the same kind. The engine has filtered the facts. */
export function shelvesOf({ facts, notes, rules, errors, strategies }: Material, query: string, show: Show): Shelf[] {
  const words = query.toLowerCase().split(/\s+/);
  const has = (...texts: (string | undefined)[]): boolean =>
    words.every((word) => texts.some((text) => text?.toLowerCase().includes(word)));
  const isAll = show === 'all';
  const before: Partial<Record<Kind, Entry[]>> = {
    rule: notes
      .filter(({ text, file }) => (isAll || show === 'kept') && has(text, file))
      .map((note): Entry => ({ key: note.id, type: 'note', note })),
  };
  const learntQuotes = facts
    .flatMap((shelf) => (shelf.kind === 'rule' ? shelf.facts : []))
    .flatMap(({ sources }) => sources);
  const isLearnt = ({ quotations }: SuggestedRule): boolean =>
    quotations.some(({ sessionId, turnKey, text }) =>
      learntQuotes.some(
        (source) =>
          source.sessionId === sessionId &&
          source.turnKey === turnKey &&
          (text.includes(source.quote) || source.quote.includes(text)),
      ),
    );
  const isDoubted = ({ status, staleness }: KnownError): boolean => status === 'observed' || staleness !== undefined;
  const after: Partial<Record<Kind, Entry[]>> = {
    rule: rules
      .filter((rule) => isAll && has(rule.text) && !isLearnt(rule))
      .map((rule) => ({ key: `suggested ${rule.id}`, type: 'rule', rule })),
    fix: errors
      .filter((known) => (isAll || (show === 'doubtful' && isDoubted(known))) && has(known.error, known.solution))
      // Not by confidence, so that a second click on a verdict lands on the same error.
      .sort((a, b) => b.lastSeenAt.localeCompare(a.lastSeenAt) || a.id.localeCompare(b.id))
      .map((known) => ({ key: known.id, type: 'error', known })),
    procedure: strategies
      .filter(({ insight }) => isAll && has(insight))
      .map((strategy) => ({ key: `${strategy.project}\n${strategy.id}`, type: 'strategy', strategy })),
  };
  return (Object.keys(TITLES) as Kind[])
    .map((kind) => {
      const { facts: page = [], total = 0 } = facts.find((shelf) => shelf.kind === kind) ?? {};
      const [first, last] = [before[kind] ?? [], after[kind] ?? []];
      const fetched = page.map((fact): Entry => ({ key: fact.id, type: 'fact', fact }));
      const entries = [...first, ...fetched, ...(page.length === total ? last : [])];
      return { kind, title: TITLES[kind], entries, total: first.length + total + last.length };
    })
    .filter(({ total }) => total > 0);
}
