import type { Turn } from '../sessions/session';

/** As a symbol it goes along with copies of the turn, and into no file. */
const FORMER = Symbol('former wording');

type Wording = Pick<Turn, 'text' | 'output'>;

/** Earlier releases kept invisible characters, so their tombstones are hashes of the text with those in it. */
export function withFormerWording(turn: Turn, former: Wording): Turn {
  return Object.assign({ [FORMER]: former }, turn);
}

/** The turn, and how an earlier release would have stored it, if that differs. */
export function wordingsOf(turn: Turn & { [FORMER]?: Wording }): Turn[] {
  return turn[FORMER] ? [turn, { ...turn, ...turn[FORMER] }] : [turn];
}
