import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { tombstoneOf } from '../../core/forgetting/tombstones';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { turnsOf } from '../inventory/lookup';
import { suggestedRulesIn, type SuggestedRule } from '../learning';
import { PROJECT_SCOPE, resolveScope } from '../scope/scope';
import { decide } from './decide';
import { defineOperation } from './operation';

const RULE_ID = z.strictObject({ id: z.string().min(1).describe('The id of a suggested rule, as "rules" lists it.') });

export const rules = defineOperation({
  description: 'List the standing rules that you have given your agents. None is passed on until you accept it.',
  input: z.strictObject(PROJECT_SCOPE),
  run: (engine, input, caller) =>
    engine.read((inventory, store): { rules: SuggestedRule[]; warnings: string[] } => {
      const { projects, whyEmpty } = resolveScope(inventory, input, caller, engine.environment.homeDir);
      return { rules: suggestedRulesIn(inventory, store, projects), warnings: whyEmpty ? [whyEmpty] : [] };
    }),
});

export const acceptRule = defineOperation({
  description: 'Make a suggested rule a note, which each new session of a connected agent is given.',
  input: RULE_ID,
  run: (engine, { id }, caller) =>
    decide(engine, caller, (records, inventory, store) => {
      const { text, project, quotations } = ruleWith(id, inventory, store);
      const [{ sessionId, turnKey }] = quotations;
      const session = inventory.sessions.get(sessionId);
      const prompt = (session && turnsOf(inventory, store, session).find(({ key }) => key === turnKey)?.text) ?? '';
      // As a pin, it goes when the words that it quotes are forgotten.
      const start = prompt.indexOf(text);
      const span = start < 0 ? { start: 0, end: prompt.length } : { start, end: start + text.length };
      const pin = { sessionId, turnKey, text, ...span };
      records.put('note', id, {
        text: '',
        project,
        repository: inventory.repositoryOf(project),
        priority: 'high',
        roles: [],
        createdAtMs: Date.now(),
        pin,
      });
      return { id };
    }),
});

export const dismissRule = defineOperation({
  description: 'Stop suggesting a rule.',
  input: RULE_ID,
  run: (engine, { id }, caller) =>
    decide(engine, caller, (records, inventory, store) => {
      records.refuse(tombstoneOf.note(ruleWith(id, inventory, store).id));
      return { id };
    }),
});

function ruleWith(id: string, inventory: Inventory, store: Store): SuggestedRule {
  const rule = suggestedRulesIn(inventory, store, inventory.projects).find((one) => one.id === id);
  if (rule) return rule;
  throw new RetraceError('not-found', `No suggested rule has the id ${id}. Take one from "retrace rules".`);
}
