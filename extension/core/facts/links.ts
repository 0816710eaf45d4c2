import { saidAtOf, type Fact } from '../records/fact';
import { hash53 } from '../text/hash';
import { differ, gistOf, overlapOf, type Gist } from './likeness';

/** How much of their words two facts share if they say the same: by that alone, and with another sign of it. */
const SAME = { alone: 0.7, withSign: 0.4, onModelsWord: 0.15, cosine: 0.9 };
/** Facts that share 0.7 of their words meet in one of these bands all but once in two hundred times. */
const BANDS = 8;
/** Of the many facts that a bucket or a subject can gather, each is compared with the nearest in time. */
const MOST_COMPARED = 24;

/** Pairs of slots. They hold across projects; a question uses those within one. */
export interface FactLinks {
  twins: Uint32Array;
  /** The later, then the earlier, each with how alike they are. */
  replacements: Uint32Array;
  likenesses: Float32Array;
}

/** `facts` are in the order in which they were said, so the links do not depend on the order of learning. */
export function linksOf(facts: Fact[], cosineOf: (a: number, b: number) => number): FactLinks {
  const gists = facts.map(({ text }) => gistOf(text));
  const bySubject = groupedBy(facts, ({ subject }) => [subjectKeyOf(subject)]);
  const named = (subject: string | undefined): number[] => (subject && bySubject.get(subjectKeyOf(subject))) || [];
  const replacements = facts.flatMap((fact, slot) =>
    replacementsBy(facts, slot, named(fact.replaces), named(fact.replacedBy)),
  );
  const opposed = new Set(replacements.map(String));

  const buckets = groupedBy(facts, (fact, slot) => [
    `subject ${subjectKeyOf(fact.subject)}`,
    ...bandsOf(gists[slot]),
    ...quoteKeysOf(fact),
  ]);
  const twins = new Map<string, number[]>();
  const consider = (later: number, earlier: number, least: number): void => {
    const overlap = overlapOf(gists[later], gists[earlier]);
    const isSameText = facts[later].text === facts[earlier].text;
    if (
      overlap < least ||
      (!isSameText && (differ(gists[later], gists[earlier]) || opposed.has(String([later, earlier]))))
    )
      return;
    const isLoose =
      least === SAME.onModelsWord || quoteKeysOf(facts[later]).some((key) => quoteKeysOf(facts[earlier]).includes(key));
    const isClose = overlap >= SAME.alone || cosineOf(later, earlier) >= SAME.cosine;
    if (isSameText || isLoose || (isClose && !swapsAWord(gists[later], gists[earlier])))
      twins.set(String([later, earlier]), [later, earlier]);
  };
  for (const slots of buckets.values())
    for (const [at, later] of slots.entries())
      for (const earlier of slots.slice(Math.max(0, at - MOST_COMPARED), at)) consider(later, earlier, SAME.withSign);
  for (const [slot, { sameAs }] of facts.entries()) {
    const others = named(sameAs)
      .filter((other) => other !== slot)
      .slice(-MOST_COMPARED);
    const [best] = others.sort((a, b) => overlapOf(gists[slot], gists[b]) - overlapOf(gists[slot], gists[a]));
    if (best !== undefined) consider(Math.max(slot, best), Math.min(slot, best), SAME.onModelsWord);
  }
  return {
    twins: Uint32Array.from([...twins.values()].flat()),
    replacements: Uint32Array.from(replacements.flat()),
    likenesses: Float32Array.from(replacements, ([later, earlier]) => overlapOf(gists[later], gists[earlier])),
  };
}

export function subjectKeyOf(subject: string): string {
  return subject
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** Only time says which of two replaces the other: a model that is shown a later fact may take it for an earlier one. */
function replacementsBy(facts: Fact[], slot: number, replaced: number[], replacing: number[]): number[][] {
  const timeMs = saidAtOf(facts[slot]);
  const earlier = replaced.filter((other) => saidAtOf(facts[other]) < timeMs).slice(-MOST_COMPARED);
  const later = [...replacing, ...(earlier.length === 0 ? replaced : [])].filter(
    (other) => saidAtOf(facts[other]) > timeMs,
  );
  return [...earlier.map((other) => [slot, other]), ...later.slice(0, MOST_COMPARED).map((other) => [other, slot])];
}

/** "The queue runs on Redis" and "The queue runs on Postgres" differ in the one word that matters. */
function swapsAWord(a: Gist, b: Gist): boolean {
  const [ours, theirs] = [
    [a, b],
    [b, a],
  ].map(([one, other]) => [...one.terms].filter((term) => !other.terms.has(term)).length);
  return ours > 0 && theirs > 0 && ours + theirs <= 3;
}

function quoteKeysOf({ sessionId, kind, quotes }: Fact): string[] {
  return quotes.map(({ turnKey, text }) => `${sessionId} ${turnKey} ${kind} ${text.slice(0, 24)}`);
}

/** MinHash, two rows to a band. */
function bandsOf({ terms }: Gist): string[] {
  const least = new Uint32Array(2 * BANDS).fill(2 ** 32 - 1);
  for (const term of terms) {
    const hash = hash53(term) >>> 0;
    for (let row = 0; row < least.length; row++) {
      const mixed = Math.imul(hash ^ Math.imul(row + 1, 0x9e3779b9), 0x85ebca6b);
      least[row] = Math.min(least[row], (mixed ^ (mixed >>> 15)) >>> 0);
    }
  }
  return Array.from({ length: BANDS }, (_, band) => `${band} ${least[2 * band]} ${least[2 * band + 1]}`);
}

function groupedBy(facts: Fact[], keysOf: (fact: Fact, slot: number) => string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [slot, fact] of facts.entries())
    for (const key of new Set(keysOf(fact, slot))) if (!groups.get(key)?.push(slot)) groups.set(key, [slot]);
  return groups;
}
