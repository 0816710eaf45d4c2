import { MIN_GOAL_CHARS } from '../../core/sessions/session';
import { requestsIn, subjectOf } from '../../core/sessions/titles';
import type { Material } from '../../core/briefing/compose';
import { rankNotes } from '../../core/briefing/notes';
import { chooseReasoning, reasoningTokensFor, type REASONING_LEVELS } from '../../core/briefing/reasoning';
import { roleOfSession, type Role } from '../../core/briefing/roles';
import type { Standing } from '../../core/briefing/wording';
import type { Zone } from '../../core/briefing/zones';
import type { Config } from '../../core/config';
import { fittingStrategies, matchErrors } from '../../core/learning/matching';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { knownErrorsIn, openErrorsOf, statementsOf, strategiesIn } from '../learning';
import { filesTouchedBy } from '../operations/fileHistory';
import { memoBySession } from '../inventory/sessionMemo';
import type { Workplace } from '../scope/workplace';
import { notesIn } from './notes';

const KEPT_GOAL_CHARS = 2000;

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
}

export const goalsOf = memoBySession((_session, turns): { first?: string; latest?: string } => {
  const prompts = requestsIn(turns)
    .filter(({ kind }) => kind === 'prompt')
    .map(({ text }) => subjectOf(text).slice(0, KEPT_GOAL_CHARS));
  const telling = prompts.filter((text) => text.length >= MIN_GOAL_CHARS);
  return { first: telling.at(0) ?? prompts.at(0), latest: telling.at(-1) ?? prompts.at(-1) };
});

/** All that a briefing may hold but the recalled passages. */
export function gather(occasion: Occasion): Omit<Material, 'shares' | 'recall'> {
  const { inventory, store, config, workplace, session, zone, role, query } = occasion;
  const waiting = notesIn(inventory, store, workplace.path).filter(({ id }) => !occasion.deliveredNoteIds.includes(id));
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
  const standing = session && standingOf(inventory, store, family);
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
    standing: query === undefined ? standing : undefined,
  };
}

function standingOf(inventory: Inventory, store: Store, family: SessionInfo[]): Standing {
  const [session] = family;
  const touched = family.flatMap((member) => filesTouchedBy(inventory, store, member));
  return {
    endedAtMs: session.endedAtMs,
    branch: session.branch,
    goal: goalsOf(inventory, store, session).first,
    changedFiles: [...new Set(touched.filter(({ edits }) => edits > 0).map(({ path }) => path))],
    openErrors: openErrorsOf(inventory, store, session),
  };
}
