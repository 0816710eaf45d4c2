// The measures of an answer, as ../shared/bench/score.mjs defines them.
import { decode, encode } from 'gpt-tokenizer/encoding/o200k_base';
import type { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';

const EARLY_TOKENS = 500;

export interface Question {
  project?: string;
  /** The start of the id of the session that holds its first quote, where the set tells. */
  session?: string;
  kind: string;
  question: string;
  /** For each part of the answer, the quotes of which any one gives it. Empty if memory has no answer. */
  quotes: string[][];
  outdated?: string;
  /** The facts that state the outdated answer. */
  outdatedFacts?: string[];
  wordings?: string[];
}

export interface Asking {
  mode: 'search' | 'recall';
  budget?: number;
  isReworded?: boolean;
}

export const squeeze = (text: string) => text.replace(/\s+/g, ' ').trim();
export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const isAnswerable = ({ quotes }: Question) => quotes.length > 0;

export async function judge(engine: Engine, asked: Question, { mode, budget, isReworded }: Asking) {
  const { question, project, quotes, outdated, outdatedFacts = [], wordings } = asked;
  const scope = project ? { project } : { allProjects: true };
  const reply = await runOperation(engine, mode, {
    query: squeeze(question),
    also: isReworded ? wordings : undefined,
    budget,
    ...scope,
  });
  if (!reply.ok) throw new Error(reply.error.message);
  const { text, quality } = reply.data;
  const tokens = encode(text, { disallowedSpecial: new Set() });
  if (tokens.length > reply.data.budget) throw new Error(`Over budget: ${question}`);
  const shareIn = (part: string) =>
    mean(quotes.map((some) => Number(some.some((quote) => part.includes(squeeze(quote))))));
  const recall = shareIn(squeeze(text));
  return {
    asked,
    recall,
    early: shareIn(squeeze(decode(tokens.slice(0, EARLY_TOKENS)))),
    tokens: tokens.length,
    doubted: Number(quality.level === 'low'),
    misled: Number(
      !!outdated && [outdated, ...outdatedFacts].some((one) => squeeze(text).includes(squeeze(one))) && recall < 1,
    ),
  };
}

export type Judged = Awaited<ReturnType<typeof judge>>;

export function summarise(rows: Judged[]) {
  const meanOf = (field: Exclude<keyof Judged, 'asked'>, includes = isAnswerable) => {
    const values = rows.filter(({ asked }) => includes(asked)).map((row) => row[field]);
    return values.length === 0 ? '' : mean(values).toFixed(field === 'tokens' ? 0 : 3);
  };
  return {
    recall: meanOf('recall'),
    early: meanOf('early'),
    tokens: meanOf('tokens'),
    misled: meanOf('misled', ({ outdated }) => !!outdated),
    doubted: meanOf('doubted'),
    doubtedUnanswerable: meanOf('doubted', (asked) => !isAnswerable(asked)),
  };
}

export function printRow(...cells: unknown[]) {
  console.log(`| ${cells.join(' | ')} |`);
}
