import type { Corpus } from '../../core/indexing/corpus';
import type { SessionFilter } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { DAMAGE_WARNING } from '../../store/catalog';
import type { Inventory, Project } from '../inventory/inventory';
import { findSession, notFound } from '../inventory/lookup';
import { stalenessIn } from '../origins/workingTree';
import type { Caller } from '../scope/caller';
import { folderOf, resolveFilter, resolveScope, type FilterInput, type ScopeInput } from '../scope/scope';
import { askingSessionOf } from './askingSession';
import type { FactRequest } from '../../core/facts/chooseFacts';
import { factSourceOf } from '../facts/factSource';

export interface Asked {
  store: Store;
  inventory: Inventory;
  projects: Project[];
  corpus: Corpus;
  filter: SessionFilter;
  stalenessOf: ReturnType<typeof stalenessIn>;
  facts?: FactRequest;
}

/** Opens the scope that the input names, and adds to the answer what the user should know of that scope. */
export async function askInScope<Answer extends { warnings: string[] }>(
  engine: Engine,
  input: ScopeInput & FilterInput & { session?: string },
  caller: Caller,
  ask: (asked: Asked) => Answer,
): Promise<Answer> {
  const filter = await resolveFilter(input, Date.now());
  caller.signal?.throwIfAborted();
  return engine.read((inventory, store) => {
    const session = input.session === undefined ? undefined : findSession(inventory, input.session);
    if (input.session !== undefined && !session) throw notFound('session', input.session);
    const named = session ? { project: session.project, allProjects: false } : input;
    const { projects, whyEmpty } = resolveScope(inventory, named, caller, engine.environment.homeDir);
    const sessionIds = session && new Set(inventory.familyOf(session).map(({ id }) => id));
    const corpus = engine.corpusOf(store, projects);
    const askedFrom = session ? undefined : askingSessionOf(inventory, store, caller.asker);
    const answer = ask({
      store,
      inventory,
      projects,
      corpus,
      stalenessOf: stalenessIn(inventory, folderOf(input, caller), engine.environment.homeDir),
      facts: factSourceOf(inventory, store, folderOf(input, caller), engine.environment.homeDir),
      filter: inventory.narrowed({ ...filter, sessionIds, askedFrom }),
    });
    const damage = inventory.catalog.damaged.length > 0 ? [DAMAGE_WARNING] : [];
    return { ...answer, warnings: [...(whyEmpty ? [whyEmpty] : answer.warnings), ...damage] };
  });
}
