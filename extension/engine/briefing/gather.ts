import type { Material } from '../../core/briefing/compose';
import { keptFactsOf, type FactItem, type FactSource } from '../../core/facts/factItem';
import { rankNotes, type Note } from '../../core/briefing/notes';
import { chooseReasoning, reasoningTokensFor, type REASONING_LEVELS } from '../../core/briefing/reasoning';
import { roleOfSession, type Role } from '../../core/briefing/roles';
import type { Zone } from '../../core/briefing/zones';
import type { Config } from '../../core/config';
import { fittingStrategies, matchErrors } from '../../core/learning/matching';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { knownErrorsIn, statementsOf, strategiesIn } from '../learning';
import type { Workplace } from '../scope/workplace';
import { notesIn } from './notes';
import { standingOf } from './standing';
import { overruledIn } from '../facts/kept';

interface Occasion {
  inventory: Inventory;
  store: Store;
  config: Config;
  workplace: Workplace;
  /** The session that is being handed over. */
  session?: SessionInfo;
  zone: Zone;
  roleName: string;
  role: Role;
  group?: string;
  query?: string;
  iteration: number;
  limit?: number;
  reasoning?: (typeof REASONING_LEVELS)[number];
  deliveredNoteIds: string[];
  facts?: FactSource;
}

/** All that a briefing may hold but the recalled passages. */
export function gather(occasion: Occasion): Omit<Material, 'shares' | 'recall'> {
  const { inventory, store, config, workplace, session, zone, role, query } = occasion;
  const overruled = overruledIn(inventory, store, workplace.path);
  const kept = occasion.facts ? keptFactsOf(occasion.facts, workplace.path).map(noteOfFact) : [];
  const waiting = [...notesIn(inventory, store, workplace.path), ...kept].filter(
    ({ id }) => !occasion.deliveredNoteIds.includes(id) && !overruled.has(id),
  );
  const notes = rankNotes(waiting, { role: occasion.roleName, group: occasion.group, nowMs: Date.now() }, zone);
  const basics = {
    zone,
    notes,
    notesLimit: occasion.limit ?? role.notesLimit,
    errors: [],
    reasoning: [],
    reasoningTokens: 0,
    strategies: [],
  };
  if (zone === 'conservative') return basics;

  const family = session ? inventory.familyOf(session) : [];
  const standing = session && standingOf(inventory, store, session);
  const symptoms = [query, ...(standing?.openErrors.map(({ signature }) => signature) ?? [])].filter(
    (text) => text !== undefined,
  );
  const trusted = knownErrorsIn(inventory, store, workplace.projects, config).filter(
    ({ status }) => status === 'injected',
  );
  const reasoningTokens = reasoningTokensFor(occasion.reasoning, role, occasion.iteration, config);
  const statements = (reasoningTokens > 0 ? family : []).flatMap((member) =>
    statementsOf(inventory, store, member).map((statement) => ({ ...statement, role: roleOfSession(member, config) })),
  );
  const reasoning = chooseReasoning(statements, role);
  const strategies = fittingStrategies(strategiesIn(inventory, store, workplace.projects), query);
  return {
    ...basics,
    errors: matchErrors(trusted, symptoms),
    reasoning,
    reasoningTokens,
    strategies: strategies.filter(
      ({ insight }) => !reasoning.some(({ text }) => insight.includes(text) || text.includes(insight)),
    ),
    // What was decided has a section of its own, by the role's rule.
    standing: standing && query === undefined ? { ...standing, decided: [] } : undefined,
  };
}

function noteOfFact({ id, kind, text, project, time }: FactItem): Note {
  return { id, text, project, priority: kind === 'rule' ? 'high' : 'medium', roles: [], createdAtMs: Date.parse(time) };
}
