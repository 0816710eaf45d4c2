import type { Context, DroppedItem } from '../../../extension/core/answers/context';
import type { Mode } from '../../../extension/surfaces/vscode/explorer/protocol';

/** A passage brings a label and perhaps a header with it. */
const FRAME_TOKENS = 50;
const BUDGET_STEP = 50;

export interface Question {
  query: string;
  mode: Mode;
  /** Absent until the user sets one. */
  budget?: number;
  /** Set by Show more, for this question only. */
  moreBudget?: number;
  /** Other wordings, once the user has had the question reworded. */
  also?: string[];
  session?: string;
  /** `FILE:LINE`, whose origin is told while nothing is typed. */
  place?: string;
  source?: string;
  since?: string;
  until?: string;
  chain: number;
  pin: string[];
  exclude: string[];
}

export type Revise = (change: Partial<Question>) => void;

/** What was chosen about one answer means nothing for the next. */
export const FRESH_ANSWER = { chain: 0, pin: [], exclude: [], moreBudget: undefined } satisfies Partial<Question>;
export const NO_FILTERS = { source: undefined, since: undefined, until: undefined };
export const BLANK: Question = { query: '', mode: 'recall', ...FRESH_ANSWER };

export function filtersOf({ source, since, until }: Question): Pick<Question, keyof typeof NO_FILTERS> {
  const entries = Object.entries({ source, since, until }).map(([name, value]) => [name, value?.trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value) as [string, string][]);
}

/** Makes a passage pinned, excluded or neither. */
export function marking(
  { pin, exclude }: Question,
  id: string,
  mark?: 'pin' | 'exclude',
): Pick<Question, 'pin' | 'exclude'> {
  const listed = (ids: string[], isIn: boolean): string[] => [
    ...ids.filter((other) => other !== id),
    ...(isIn ? [id] : []),
  ];
  return { pin: listed(pin, mark === 'pin'), exclude: listed(exclude, mark === 'exclude') };
}

/** Holds the passage beside all that is in already. */
export function budgetToFit({ tokens, budget }: Context, passage: Pick<DroppedItem, 'tokens'>): number {
  return Math.ceil(Math.max(budget + 1, tokens + passage.tokens + FRAME_TOKENS) / BUDGET_STEP) * BUDGET_STEP;
}
