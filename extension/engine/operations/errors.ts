import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { errorsPrintedIn, matchErrors } from '../../core/learning/matching';
import { stalenessOfSolution } from '../../core/origins/staleness';
import type { Store } from '../../store/store';
import { QUERY } from '../questions/inputs';
import type { Inventory } from '../inventory/inventory';
import type { Engine } from '../engine';
import { knownErrorsIn, type KnownError } from '../learning';
import { workingTreeOf } from '../origins/workingTree';
import { folderOf, PROJECT_SCOPE, resolveScope } from '../scope/scope';
import { defineOperation } from './operation';
import type { Caller } from '../scope/caller';
import { decide } from './decide';

const PATTERN_ID = z.strictObject({ id: z.string().min(1).describe('The id of a known error, as "errors" lists it.') });

export const errors = defineOperation({
  description: 'List the errors that were solved before, with their solutions, or look one up.',
  input: z.strictObject({
    query: QUERY.optional().describe('An error message or a question. Only what matches it is listed.'),
    exact: z
      .boolean()
      .optional()
      .describe("The query is a command's output. Only an error that is one of its lines is listed."),
    ...PROJECT_SCOPE,
  }),
  async run(engine, input, caller): Promise<{ patterns: KnownError[]; warnings: string[] }> {
    return engine.read((inventory, store) => {
      const { projects, whyEmpty } = resolveScope(inventory, input, caller, engine.environment.homeDir);
      const known = knownErrorsIn(inventory, store, projects, engine.config());
      const read = workingTreeOf(inventory, folderOf(input, caller), engine.environment.homeDir);
      const matching = !input.query?.trim()
        ? known
        : input.exact
          ? errorsPrintedIn(input.query, known)
          : matchErrors(known, [input.query]);
      return {
        patterns: matching.map((one) => ({ ...one, staleness: stalenessOfSolution(one.solution, one.project, read) })),
        warnings: whyEmpty ? [whyEmpty] : [],
      };
    });
  },
});

export const confirmError = defineOperation({
  description: "Confirm that a known error's solution works, which raises its confidence by 0.1.",
  input: PATTERN_ID,
  run: (engine, { id }, caller) => recordVerdict(engine, id, true, caller),
});

export const rejectError = defineOperation({
  description: "Mark a known error's solution as wrong, which lowers its confidence by 0.2.",
  input: PATTERN_ID,
  run: (engine, { id }, caller) => recordVerdict(engine, id, false, caller),
});

async function recordVerdict(
  engine: Engine,
  patternId: string,
  isRight: boolean,
  caller: Caller,
): Promise<{ pattern: KnownError }> {
  const find = (inventory: Inventory, store: Store): KnownError => {
    const found = knownErrorsIn(inventory, store, inventory.projects, engine.config()).find(
      ({ id }) => id === patternId,
    );
    if (found) return found;
    throw new RetraceError('not-found', `No known error has the id ${patternId}. Take one from "retrace errors".`);
  };
  const { lastSeenAt } = await engine.read(find);
  await decide(engine, caller, (records, { decisions }) => {
    // The order matters at the bounds, so a verdict follows all that it judged, whatever the clocks say.
    const earlier = [...decisions.of('verdict').values()].filter((verdict) => verdict.patternId === patternId);
    const atMs = Math.max(Date.now(), Date.parse(lastSeenAt) + 1, ...earlier.map((verdict) => verdict.atMs + 1));
    records.put('verdict', randomUUID(), { patternId, isRight, atMs });
  });
  return { pattern: await engine.read(find) };
}
