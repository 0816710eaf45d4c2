import * as z from 'zod';
import type { Context } from '../../core/answers/context';
import { RetraceError } from '../../core/envelope';
import { latestSession, overview } from '../../core/answers/overview';
import type { Request } from '../../core/answers/rankedAnswer';
import { prepareQuestion } from '../questions/prepareQuestion';
import { askInScope } from '../questions/askInScope';
import { BUDGET, QUERY, SESSION_SCOPE } from '../questions/inputs';
import type { Engine } from '../engine';
import { FILTERS, PROJECT_SCOPE } from '../scope/scope';
import { defineOperation } from './operation';
import type { Caller } from '../scope/caller';

const MAX_IDS = 200;
const MAX_WORDINGS = 4;

const SEARCH = z.strictObject({
  query: QUERY.describe('A question, an error message or a few keywords. Quote an exact phrase.'),
  also: z
    .array(QUERY)
    .max(MAX_WORDINGS, `Give at most ${MAX_WORDINGS} other wordings`)
    .optional()
    .describe('Another wording of the same question, to be ranked together with it. Up to four.'),
  budget: BUDGET.budget.describe(
    'The most tokens that the text may take. Without it, the answer is as long as the question needs, within the setting.',
  ),
  sized: z
    .boolean()
    .optional()
    .describe('Stop when the rest is unlikely to add anything, even though a budget is given.'),
  related: z.boolean().optional().describe("Also suggest words of the project's own to ask with."),
  ...PROJECT_SCOPE,
  ...FILTERS,
  ...SESSION_SCOPE,
  pin: z.array(z.string()).max(MAX_IDS).optional().describe('The ids of passages that must be included.'),
  exclude: z.array(z.string()).max(MAX_IDS).optional().describe('The ids of passages to leave out.'),
});

const CHAIN = SEARCH.extend({
  chain: z.int().min(0).optional().describe('Which of the candidate chains to tell. The default, 0, is the best.'),
});

export const search = defineOperation({
  description: 'Find the passages of past agent sessions that best match a question, within a token budget.',
  input: SEARCH,
  run: (engine, input, caller) => answer(engine, 'search', input, caller),
});

export const recall = defineOperation({
  description: 'Tell how something was worked out, as a chain from problem to solution, within a token budget.',
  input: CHAIN,
  run: (engine, input, caller) => answer(engine, 'recall', input, caller),
});

export const predict = defineOperation({
  description: 'Tell what came next the last time that things stood like this, within half the usual budget.',
  input: CHAIN,
  run: (engine, input, caller) => answer(engine, 'predict', input, caller),
});

export const reconstruct = defineOperation({
  description:
    'Tell a session or a period from start to finish, within a token budget. The default is the latest session.',
  input: z.strictObject({ ...SESSION_SCOPE, ...BUDGET, ...PROJECT_SCOPE, ...FILTERS }),
  async run(engine, input, caller): Promise<Context> {
    const countTokens = await engine.tokenCounter();
    const budget = input.budget ?? engine.config().budget;
    return askInScope(engine, input, caller, ({ corpus, filter, stalenessOf }) => {
      const isOpenEnded = [input.session, input.since, input.until].every((bound) => bound === undefined);
      const sessionIds = isOpenEnded ? new Set([latestSession(corpus, filter)?.info.id ?? '']) : filter.sessionIds;
      return overview(corpus, { filter: { ...filter, sessionIds }, focus: 'whole', budget, countTokens, stalenessOf });
    });
  },
});

export const warmUp = defineOperation({
  description: 'Load what a question needs, so that the first one is answered as quickly as the rest.',
  input: z.strictObject(PROJECT_SCOPE),
  async run(engine, input, caller): Promise<{ semantic: boolean }> {
    const { semantic } = await answer(engine, 'recall', { ...input, query: 'why did the test fail' }, caller);
    return { semantic };
  },
});

async function answer(
  engine: Engine,
  mode: Request['mode'],
  input: z.output<typeof CHAIN>,
  caller: Caller,
): Promise<Context> {
  const text = input.query.trim();
  if (!text) {
    throw new RetraceError(
      'empty-query',
      'The question is empty. Type what you are looking for, such as "why did we drop the cache?".',
    );
  }
  const { budget: usual } = engine.config();
  const budget = input.budget ?? (mode === 'predict' ? usual >> 1 : usual);
  const ask = await prepareQuestion(engine, text, input.also);
  const isSized = input.sized ?? input.budget === undefined;
  return askInScope(engine, input, caller, (asked) => ask(asked, { ...input, mode, budget, isSized }));
}
