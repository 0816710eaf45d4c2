import { termsOf } from '../indexing/terms';
import { identifiersIn } from './names';

const NEGATION = /\b(?:never|not|no|without|avoid|stop|skip|cannot|disabled?|off)\b|n['’]t\b/gi;
const ATTITUDE = new Set(
  termsOf(
    "always never not no don't dont must should avoid stop skip please user want ask rule from now enable disable off",
  ),
);
/** "Step 2:" gives no value. */
const NUMBERING = /^(?:\p{L}+ )?#?\d+[:.)] /u;
/** Two statements are about one thing when they share this much of their words. */
const ONE_MATTER = 0.6;

/** What two statements are compared by. */
export interface Gist {
  terms: ReadonlySet<string>;
  numbers: string;
  names: string;
  isNegated: boolean;
}

export function gistOf(text: string): Gist {
  return {
    terms: new Set(termsOf(text).filter((term) => !ATTITUDE.has(term) && !/^\d+$/.test(term))),
    numbers: String([...new Set(text.match(/\d+(?:\.\d+)*/g))].sort()),
    names: String(identifiersIn(text).sort()),
    isNegated: (text.match(NEGATION)?.length ?? 0) % 2 === 1,
  };
}

/** The share of their words that both have. */
export function overlapOf(a: Gist, b: Gist): number {
  let shared = 0;
  for (const term of a.terms) if (b.terms.has(term)) shared++;
  return shared / (a.terms.size + b.terms.size - shared || 1);
}

/** However alike they are otherwise, these are not the same statement. */
export function differ(a: Gist, b: Gist): boolean {
  const clash = (field: 'numbers' | 'names'): boolean => {
    const [ours, theirs] = [a, b].map((gist) => gist[field].split(',').filter(Boolean));
    return ours.some((one) => !theirs.includes(one)) && theirs.some((one) => !ours.includes(one));
  };
  return a.isNegated !== b.isNegated || clash('numbers') || clash('names');
}

/** The pairs, by their places, of which one denies what the other says, or gives it another value. Words tell no more. */
export function contradictionsAmong(statements: string[]): [earlier: number, later: number][] {
  const texts = statements.map((text) => text.replace(NUMBERING, ''));
  const clauses = texts.map((text) =>
    [text, ...text.split(/[.;,:] | because | since /)].map(gistOf).filter(({ terms }) => terms.size > 0),
  );
  const sides = texts.map(sidesOf);
  return texts.flatMap((_, later) =>
    [...Array(later).keys()]
      .filter((earlier) => isSwapped(sides[earlier], sides[later]) || deny(clauses[earlier], clauses[later]))
      .map((earlier): [number, number] => [earlier, later]),
  );
}

function deny(ours: Gist[], theirs: Gist[]): boolean {
  if (ours.length === 0 || theirs.length === 0 || overlapOf(ours[0], theirs[0]) === 0) return false;
  const isOpposed = (a: Gist, b: Gist): boolean =>
    a.isNegated !== b.isNegated
      ? a.numbers === b.numbers
      : a.numbers !== b.numbers && a.numbers !== '' && b.numbers !== '';
  // Their closest clauses decide, so that "lint, but not the tests" agrees with itself.
  const closest = ours
    .flatMap((a) => theirs.map((b) => ({ overlap: overlapOf(a, b), isOpposed: isOpposed(a, b), size: a.terms.size })))
    .filter(
      ({ overlap, size }) => overlap >= ONE_MATTER && 3 * size >= Math.min(ours[0].terms.size, theirs[0].terms.size),
    )
    .sort((a, b) => b.overlap - a.overlap || b.size - a.size);
  return closest.at(0)?.isOpposed ?? false;
}

/** The few words that it prefers, and those that it sets them against, within one sentence. */
function sidesOf(text: string): string[][] {
  const [before, after = ''] = text.split(/\b(?:not|never|instead of|rather than|over)\b/i, 2);
  return [termsOf(before.split(/[.;:] /).at(-1) ?? '').slice(-4), termsOf(after.split(/[.;:] /)[0])];
}

/** "Use pnpm, not npm" against "Use npm instead of pnpm". */
function isSwapped([wanted, shunned = []]: string[][], [otherWanted, otherShunned = []]: string[][]): boolean {
  const prefers = (liked: string[], disliked: string[], term?: string): boolean =>
    !!term && liked.includes(term) && !disliked.includes(term);
  return prefers(otherWanted, otherShunned, shunned.at(0)) && prefers(wanted, shunned, otherShunned.at(0));
}
