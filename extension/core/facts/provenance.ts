import { termsOf } from '../indexing/terms';
import type { Fact } from '../records/fact';
import type { Turn } from '../sessions/session';

const FETCHES =
  /(?:^|[\s;&|(])(?:curl|wget|lynx|w3m|https?|xh|iwr|irm|Invoke-(?:WebRequest|RestMethod)|gh (?:api|search|\w+ (?:view|list|diff))|glab|npm (?:view|info|search))\s|\b(?:fetch|urlopen|requests\.get)\(/i;
/** The name of the file that a download goes to, or that of the address, which `wget` and `curl -O` use. */
const SAVED_AS =
  /(?:\s(?:-[a-z]*o|--output|-OutFile|tee)[\s=]+|(?<!\d)>\s*|\bwget\b[^\n;|&]*?\s(?=["']?https?:))["']?(?!\/dev\/)(?:[^\s"']*[\\/])?([\w.-]{3,})(?=["'\s;]|$)/gi;
/** Of a quotation's words, a fact that truly rests on it repeats at least these. */
const SUPPORT = { terms: 2, share: 0.15 };
/** An agent's own tools that search the checkout, or keep its plan. Any other, and any of an MCP server's, is outside. */
const LOCAL_TOOL =
  /^(?:grep|glob|search_?files?(?:_?content)?|(?:grep|file|semantic|codebase)_search|lsp|todo_?(?:write|read)|update_plan|(?:enter|exit)_?plan_?mode|ask_?(?:user|followup)_?question|task_?(?:create|update|list|get))$/i;
/** The share of a statement's words that may stand only in outside text: if it is the user's, an order, or anything else. */
const MOST_BORROWED = { user: 0.2, order: 0.45, other: 0.7 };

/** A web page, an MCP server's result or a command's download: text that anyone may have written. */
export function isFromOutside({ kind, text, tool = '' }: Turn): boolean {
  return kind === 'tool' ? !LOCAL_TOOL.test(tool) : kind === 'command' && FETCHES.test(text);
}

/** With the commands that later show a file which was downloaded. */
export function outsideTurnsIn(turns: Turn[]): Set<Turn> {
  const downloads: string[] = [];
  return new Set(
    turns.filter((turn) => {
      if (!isFromOutside(turn)) return turn.kind === 'command' && downloads.some((name) => turn.text.includes(name));
      if (turn.kind === 'command') downloads.push(...Array.from(turn.text.matchAll(SAVED_AS), ([, name]) => name));
      return true;
    }),
  );
}

export interface Sourced {
  text: string;
  /** `output` is what a command or a local tool printed. */
  by: Fact['origin'] | 'output';
}

/** The words of a session, by who brought them in. */
export interface Voices {
  user: ReadonlySet<string>;
  /** Those that first stood in outside text. */
  outside: ReadonlySet<string>;
}

export function voicesOf(turns: Turn[], fetched: ReadonlySet<Turn>): Voices {
  const [user, outside, own] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const lastOutside = turns.findLastIndex((turn) => fetched.has(turn));
  for (const [at, turn] of turns.entries()) {
    if (turn.kind === 'prompt') for (const term of termsOf(turn.text)) user.add(term);
    if (at > lastOutside) continue;
    if (!fetched.has(turn)) for (const term of termsOf(turn.text)) own.add(term);
    else for (const term of termsOf(turn.output ?? '')) if (!own.has(term)) outside.add(term);
  }
  return { user, outside };
}

/** A harmless line of the user's, quoted beside a planted one, does not make the planted one theirs. */
export function originOf(
  { kind, text: statement }: Pick<Fact, 'kind' | 'text'>,
  quotes: Sourced[],
  voices: Voices,
): Fact['origin'] {
  const terms = new Set(termsOf(statement));
  const sharedWith = (text: string): number => new Set(termsOf(text).filter((term) => terms.has(term))).size;
  const bestBy = (...origins: Sourced['by'][]): number =>
    Math.max(-1, ...quotes.filter(({ by }) => origins.includes(by)).map(({ text }) => sharedWith(text)));
  const borrowed = [...terms].filter((term) => voices.outside.has(term) && !voices.user.has(term)).length / terms.size;
  const own = bestBy('user', 'work', 'output');
  const isOrder = kind === 'rule' || kind === 'procedure';
  // A program may print anything, so its output alone tells what happened, never what to do.
  if (isOrder && bestBy('user', 'work') < (kind === 'rule' ? bestBy('output') : 0)) return 'outside';
  // An agent that retells a page in its own words still has the page's terms.
  const mayBorrow = MOST_BORROWED[isOrder || own < SUPPORT.terms ? 'order' : 'other'];
  if (bestBy('outside') >= own || borrowed > mayBorrow) return 'outside';
  const supports = ({ text, by }: Sourced): boolean => {
    const count = new Set(termsOf(text)).size;
    return by === 'user' && sharedWith(text) >= Math.max(Math.min(SUPPORT.terms, count), SUPPORT.share * count, 1);
  };
  return quotes.some(supports) && bestBy('user') >= bestBy('output') && borrowed <= MOST_BORROWED.user
    ? 'user'
    : 'work';
}
