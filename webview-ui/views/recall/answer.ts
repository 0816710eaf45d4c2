import type { Context } from '../../../extension/core/answers/context';
import type { Question, Revise } from './question';

/** What every part of a drawn answer is given. */
export interface Answer {
  context: Context;
  question: Question;
  revise: Revise;
  /** An overview of a session takes no pins or exclusions. */
  canMark: boolean;
  /** The passage under the pointer or the focus, in the list or in the budget bar. */
  linkedId?: string;
  link: (id?: string) => void;
  /** Whether what follows the answer is shown. */
  isUnfolded: boolean;
  unfold: (isUnfolded: boolean) => void;
}

export function linkHandlers(
  { link }: Answer,
  id: string,
): Record<'onMouseEnter' | 'onMouseLeave' | 'onFocus' | 'onBlur', () => void> {
  return { onMouseEnter: () => link(id), onMouseLeave: () => link(), onFocus: () => link(id), onBlur: () => link() };
}
