import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { describeFacts, type FactItem } from '../../core/facts/factItem';
import { termsOf } from '../../core/indexing/terms';
import { FACT_KINDS } from '../../core/records/fact';
import { passesFilter } from '../../core/sessions/sessionInfo';
import type { Engine } from '../engine';
import { conflictsIn, type Conflict } from '../facts/kept';
import { factSourceOf } from '../facts/factSource';
import { knowledgeOf } from '../facts/knowledgeOf';
import { putVerdict } from '../facts/verdicts';
import { QUERY } from '../questions/inputs';
import type { Caller } from '../scope/caller';
import { FILTERS, folderOf, PROJECT_SCOPE, resolveFilter, resolveScope } from '../scope/scope';
import { decide } from './decide';
import { defineOperation } from './operation';

const ID = z.string().min(1).describe('The id of a fact, as "facts" lists it.');

export const facts = defineOperation({
  description: 'List the facts that were learnt, the latest first, with the words that each rests on.',
  input: z.strictObject({
    query: QUERY.optional().describe('Only those that have all of these words.'),
    kind: z.enum(FACT_KINDS).optional().describe('Only those of one kind.'),
    dropped: z.boolean().default(false).describe('List those that you dropped instead.'),
    limit: z.int().min(1).optional().describe('The most facts to list.'),
    ...PROJECT_SCOPE,
    ...FILTERS,
  }),
  async run(
    engine,
    input,
    caller,
  ): Promise<{ facts: FactItem[]; total: number; conflicts: Conflict[]; warnings: string[] }> {
    const { homeDir } = engine.environment;
    const filter = await resolveFilter(input, Date.now());
    const wanted = termsOf(input.query ?? '');
    return engine.read((inventory, store) => {
      const { projects, whyEmpty } = resolveScope(inventory, input, caller, homeDir);
      const paths = new Set(projects.map(({ path }) => path));
      const conflicts =
        paths.size > 0 ? conflictsIn(inventory, store, paths.size === 1 ? projects[0].path : undefined) : [];
      const warnings = whyEmpty ? [whyEmpty] : [];
      const source = factSourceOf(inventory, store, folderOf(input, caller), homeDir);
      if (!source) return { facts: [], total: 0, conflicts, warnings };
      const { knowledge } = source;
      const isWanted = (head: number): boolean => {
        const { row, text, session, saidAtMs } = knowledge.knownAt(head);
        const terms = new Set(wanted.length > 0 ? termsOf([row.subject, text, ...row.files].join('\n')) : []);
        const isInTime = passesFilter({ ...session, startedAtMs: saidAtMs, endedAtMs: saidAtMs }, filter);
        return isInTime && row.kind === (input.kind ?? row.kind) && wanted.every((term) => terms.has(term));
      };
      const heads = knowledge.heads
        .filter(
          (head) =>
            paths.has(knowledge.sessionAt(head)?.project ?? '') && knowledge.has(head, 'dropped') === input.dropped,
        )
        .filter(isWanted)
        .sort((a, b) => knowledge.membersOf(b).at(-1)! - knowledge.membersOf(a).at(-1)!);
      return { facts: describeFacts(source, heads.slice(0, input.limit)), total: heads.length, conflicts, warnings };
    });
  },
});

export const keepFact = defineOperation({
  description:
    'Keep a fact as it is, or in your own words. New sessions are then given it, and learning leaves it alone.',
  input: z.strictObject({
    id: ID,
    text: z.string().trim().min(1).max(2000).optional().describe('Your wording, in place of the model’s.'),
  }),
  run: (engine, { id, text }, caller) => judge(engine, caller, id, true, text),
});

export const dropFact = defineOperation({
  description: 'Drop a fact, so that it is given to nobody, even if it is learnt again. Keeping it undoes that.',
  input: z.strictObject({ id: ID }),
  run: (engine, { id }, caller) => judge(engine, caller, id, false),
});

function judge(engine: Engine, caller: Caller, id: string, isKept: boolean, wording?: string): Promise<{ id: string }> {
  return decide(engine, caller, (records, inventory, store) => {
    const knowledge = knowledgeOf(inventory, store);
    const head = knowledge?.find(id);
    if (!knowledge || head === undefined)
      throw new RetraceError('not-found', `No fact has the id ${id}. Take one from "retrace facts".`);
    const known = knowledge.knownAt(head);
    putVerdict(records, inventory.decisions.keptOut, known, isKept, wording);
    return { id: known.id };
  });
}
