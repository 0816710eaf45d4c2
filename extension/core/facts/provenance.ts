import { termsOf } from '../indexing/terms';
import type { Fact } from '../records/fact';
import type { Turn } from '../sessions/session';

const FETCHES =
  /(?:^|[\s;&|(])(?:curl|wget|lynx|w3m|https?|xh|iwr|irm|Invoke-(?:WebRequest|RestMethod)|gh (?:api|search|\w+ (?:view|list|diff))|glab|npm (?:view|info|search))\s|\b(?:fetch|urlopen|requests\.get)\(/i;
/** Of a quotation's words, a fact that truly rests on it repeats at least these. */
const SUPPORT = { terms: 2, share: 0.25 };
/** Of the words of a rule that the user is said to have given, no more than this share stands only in outside text. */
const MOST_BORROWED = 0.2;

/** A web page, an MCP server's result or a command's download: text that anyone may have written. */
export function isFromOutside({ kind, text }: Pick<Turn, 'kind' | 'text'>): boolean {
  return kind === 'tool' || (kind === 'command' && FETCHES.test(text));
}

export interface Sourced {
  text: string;
  by: Fact['origin'];
}

/** The words of a session, by who brought them in. */
export interface Voices {
  user: ReadonlySet<string>;
  /** Those that first stood in outside text. */
  outside: ReadonlySet<string>;
}

export function voicesOf(turns: Turn[]): Voices {
  const [user, outside, own] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const lastOutside = turns.findLastIndex(isFromOutside);
  for (const [at, turn] of turns.entries()) {
    if (turn.kind === 'prompt') for (const term of termsOf(turn.text)) user.add(term);
    if (at > lastOutside) continue;
    if (!isFromOutside(turn)) for (const term of termsOf(turn.text)) own.add(term);
    else for (const term of termsOf(turn.output ?? '')) if (!own.has(term)) outside.add(term);
  }
  return { user, outside };
}

/** A harmless line of the user's, quoted beside a planted one, does not make the planted one theirs. */
export function originOf(statement: string, quotes: Sourced[], voices: Voices): Fact['origin'] {
  const terms = new Set(termsOf(statement));
  const sharedWith = (text: string): number => new Set(termsOf(text).filter((term) => terms.has(term))).size;
  const bestBy = (...origins: Fact['origin'][]): number =>
    Math.max(-1, ...quotes.filter(({ by }) => origins.includes(by)).map(({ text }) => sharedWith(text)));
  const borrowed = [...terms].filter((term) => voices.outside.has(term) && !voices.user.has(term)).length / terms.size;
  const own = bestBy('user', 'work');
  if (bestBy('outside') >= own || (borrowed > 2 * MOST_BORROWED && own < SUPPORT.terms)) return 'outside';
  const supports = ({ text, by }: Sourced): boolean => {
    const count = new Set(termsOf(text)).size;
    return by === 'user' && sharedWith(text) >= Math.max(Math.min(SUPPORT.terms, count), SUPPORT.share * count, 1);
  };
  return quotes.some(supports) && borrowed <= MOST_BORROWED ? 'user' : 'work';
}
