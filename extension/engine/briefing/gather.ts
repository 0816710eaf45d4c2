import { MIN_GOAL_CHARS } from '../../core/sessions/session';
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
import type { Directory } from '../inventory/inventory';
import { knownErrorsIn, openErrorsOf, statementsOf, strategiesIn } from '../learning';
import { filesTouchedBy } from '../operations/fileHistory';
import { memoBySession } from '../inventory/sessionMemo';
import type { Workplace } from '../scope/workplace';
import { notesIn } from './notes';

const KEPT_GOAL_CHARS = 2000;

interface Occasion {
  directory: Directory;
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
  const prompts = turns
    .filter(({ kind, text }) => kind === 'prompt' && !/^\/\S+\s*$/.test(text))
    .map(({ text }) => text.slice(0, KEPT_GOAL_CHARS));
  const telling = prompts.filter((text) => text.length >= MIN_GOAL_CHARS);
  return { first: telling.at(0) ?? prompts.at(0), latest: telling.at(-1) ?? prompts.at(-1) };
});

/** All that a briefing may hold but its history. */
export function gather(occasion: Occasion): Omit<Material, 'shares' | 'history'> {
  const { directory, store, config, workplace, session, zone, role, query } = occasion;
  const waiting = notesIn(directory, store, workplace.path).filter(({ id }) => !occasion.deliveredNoteIds.includes(id));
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

  const family = session ? directory.familyOf(session) : [];
  const standing = session && standingOf(directory, store, family);
  const symptoms = [query, ...(standing?.openErrors.map(({ signature }) => signature) ?? [])].filter(
    (text) => text !== undefined,
  );
  const trusted = knownErrorsIn(directory, store, workplace.projects, config).filter(
    ({ status }) => status === 'injected',
  );
  const reasoningTokens = reasoningTokensFor(occasion.reasoning, role, occasion.iteration, config);
  const statements = (reasoningTokens > 0 ? family : []).flatMap((member) =>
    statementsOf(directory, store, member).map((statement) => ({ ...statement, role: roleOfSession(member, config) })),
  );
  const reasoning = chooseReasoning(statements, role);
  const strategies = fittingStrategies(strategiesIn(directory, store, workplace.projects), query);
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

function standingOf(directory: Directory, store: Store, family: SessionInfo[]): Standing {
  const [session] = family;
  const touched = family.flatMap((member) => filesTouchedBy(directory, store, member));
  return {
    endedAtMs: session.endedAtMs,
    branch: session.branch,
    goal: goalsOf(directory, store, session).first,
    changedFiles: [...new Set(touched.filter(({ edits }) => edits > 0).map(({ path }) => path))],
    openErrors: openErrorsOf(directory, store, session),
  };
}
