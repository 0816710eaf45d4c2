import * as z from 'zod';
import { describeFacts, type FactItem, type FactSource } from '../../core/facts/factItem';
import type { Knowledge } from '../../core/facts/knowledge';
import { subjectKeyOf } from '../../core/facts/links';
import { FACT_KINDS } from '../../core/records/fact';
import { conflictsIn, type Conflict } from '../facts/kept';
import { factSourceOf } from '../facts/factSource';
import { QUERY } from '../questions/inputs';
import { folderOf, PROJECT_SCOPE } from '../scope/scope';
import { workplaceOf } from '../scope/workplace';
import { defineOperation } from './operation';

const MOST_HISTORY = 20;
const SHOWS = ['all', 'new', 'doubtful', 'kept', 'dropped'] as const;

export interface ListedFact extends FactItem {
  /** What it replaced, the latest first. */
  history: FactItem[];
}

export interface FactShelves {
  /** One for each kind that has a match. Facts on one subject stand together, and the latest subject first. */
  shelves: { kind: FactItem['kind']; total: number; facts: ListedFact[] }[];
  /** These three ignore `query` and `show`. */
  total: number;
  newCount: number;
  lastLearntAtMs: number;
  conflicts: Record<keyof Conflict, Conflict['later'] & { isNote: boolean }>[];
}

interface Card {
  head: number;
  kind: FactItem['kind'];
  subjectKey: string;
  /** In lower case, with those of its history. */
  words: string;
  learntAtMs: number;
  replaced: number[];
}

const cardsByKnowledge = new WeakMap<Knowledge, Card[]>();

export const browseFacts = defineOperation({
  description: 'Give the first few present facts of each kind, with what each replaced.',
  input: z.strictObject({
    query: QUERY.default('').describe('Only those in which each of these words, or parts of words, stands.'),
    show: z.enum(SHOWS).default('all').describe('Which facts to give.'),
    seenAtMs: z.number().optional().describe('A fact that was learnt after this time is new.'),
    limit: z.int().min(1).default(5).describe('The most facts of a kind.'),
    limits: z.partialRecord(z.enum(FACT_KINDS), z.int().min(1)).default({}).describe('Other limits, by kind.'),
    ...PROJECT_SCOPE,
  }),
  run: (engine, input, caller) =>
    engine.read((inventory, store): FactShelves => {
      const { homeDir } = engine.environment;
      const { path } = workplaceOf(inventory, input, caller, homeDir);
      const source = factSourceOf(inventory, store, folderOf(input, caller), homeDir);
      const sideOf = (side: Conflict['later']): FactShelves['conflicts'][number]['later'] => ({
        ...side,
        isNote: source?.knowledge.find(side.id) === undefined,
      });
      const conflicts = conflictsIn(inventory, store, path).map(({ earlier, later }) => ({
        earlier: sideOf(earlier),
        later: sideOf(later),
      }));
      if (!source) return { shelves: [], total: 0, newCount: 0, lastLearntAtMs: 0, conflicts };

      const { knowledge } = source;
      const cards = cardsOf(knowledge).filter(({ head }) => !path || knowledge.sessionAt(head)?.project === path);
      const present = cards.filter(({ head }) => !knowledge.has(head, 'dropped'));
      const fresh = present.filter(({ learntAtMs }) => learntAtMs > (input.seenAtMs ?? Infinity));
      const wanted = input.query.toLowerCase().split(/\s+/);
      const matching = (some: Card[]): Card[] =>
        some.filter(({ words }) => wanted.every((word) => words.includes(word)));
      const shown = {
        all: (): Card[] => matching(present),
        new: (): Card[] => matching(fresh),
        doubtful: (): Card[] => doubtfulAmong(matching(present), source),
        kept: (): Card[] => matching(present).filter(({ head }) => knowledge.has(head, 'kept')),
        dropped: (): Card[] => matching(cards).filter(({ head }) => knowledge.has(head, 'dropped')),
      }[input.show]();
      return {
        shelves: shelvesOf(shown, source, (kind) => input.limits[kind] ?? input.limit),
        total: present.length,
        newCount: fresh.length,
        lastLearntAtMs: cardsOf(knowledge).reduce((latest, { learntAtMs }) => Math.max(latest, learntAtMs), 0),
        conflicts,
      };
    }),
});

/** The latest first. Reading every row takes too long to do at each key that is typed. */
function cardsOf(knowledge: Knowledge): Card[] {
  const cached = cardsByKnowledge.get(knowledge);
  if (cached) return cached;
  const lastSlotOf = (head: number): number => knowledge.membersOf(head).at(-1) ?? head;
  const cards = new Map<number, Card>();
  // A fact is later than those that it replaced, so its card is there before they come.
  for (const head of knowledge.heads.sort((a, b) => lastSlotOf(b) - lastSlotOf(a))) {
    const { row, text, sources, verdict } = knowledge.knownAt(head);
    const words = [row.subject, text, ...row.files].join('\n').toLowerCase();
    const successor = verdict === 'dropped' ? undefined : cards.get(knowledge.presentOf(head));
    if (successor) {
      successor.replaced.push(head);
      successor.words += `\n${words}`;
      continue;
    }
    const learntAtMs = Math.max(...sources.map((source) => source.learntAtMs));
    cards.set(head, { head, kind: row.kind, subjectKey: subjectKeyOf(row.subject), words, learntAtMs, replaced: [] });
  }
  const all = [...cards.values()];
  cardsByKnowledge.set(knowledge, all);
  return all;
}

function doubtfulAmong(cards: Card[], source: FactSource): Card[] {
  const checks = source.check(cards.map(({ head }) => source.knowledge.knownAt(head)));
  return cards.filter((_, at) => checks[at].gone);
}

function shelvesOf(cards: Card[], source: FactSource, limitOf: (kind: Card['kind']) => number): FactShelves['shelves'] {
  const shelves = FACT_KINDS.map((kind) => {
    const ofKind = cards.filter((card) => card.kind === kind);
    return { kind, total: ofKind.length, page: bySubject(ofKind).slice(0, limitOf(kind)) };
  }).filter(({ total }) => total > 0);
  // In one call, so that the working tree is searched once.
  const heads = shelves.flatMap(({ page }) => page.flatMap((card) => [card.head, ...historyOf(card)]));
  const described = new Map(describeFacts(source, heads).map((fact, at) => [heads[at], fact]));
  return shelves.map(({ kind, total, page }) => ({
    kind,
    total,
    facts: page.map((card) => ({
      ...described.get(card.head)!,
      history: historyOf(card).map((head) => described.get(head)!),
    })),
  }));
}

function historyOf({ replaced }: Card): number[] {
  return replaced.slice(0, MOST_HISTORY);
}

function bySubject(cards: Card[]): Card[] {
  const groups = new Map<string, Card[]>();
  for (const card of cards) if (!groups.get(card.subjectKey)?.push(card)) groups.set(card.subjectKey, [card]);
  return [...groups.values()].flat();
}
