import * as z from 'zod';
import { compose, goalLine, type Composed } from '../../core/briefing/compose';
import { BriefingDocument } from '../../core/briefing/document';
import { REASONING_LEVELS } from '../../core/briefing/reasoning';
import { MAIN_ROLE, rolesOf, sharesOf, type Role, type Shares } from '../../core/briefing/roles';
import { headText } from '../../core/briefing/wording';
import type { Context } from '../../core/answers/context';
import { overview } from '../../core/answers/overview';
import { sanitizeText } from '../../core/redaction/sanitize';
import { passesFilter, type SessionFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import { askingSessionOf } from '../questions/askingSession';
import { prepareQuestion } from '../questions/prepareQuestion';
import { BUDGET, QUERY } from '../questions/inputs';
import type { Inventory } from '../inventory/inventory';
import type { Engine } from '../engine';
import { findSession } from '../inventory/lookup';
import { stalenessIn } from '../origins/workingTree';
import type { Caller } from '../scope/caller';
import { DAMAGE_WARNING } from '../../store/catalog';
import { FILTERS, folderOf, PROJECT_SCOPE, resolveFilter } from '../scope/scope';
import { workplaceOf, type Workplace } from '../scope/workplace';
import { deliveredNotesOf, deliveryIdOf } from './deliveries';
import { gather } from './gather';
import { measure, WINDOW_INPUT, type Measured } from './measure';
import { standingOf } from './standing';
import { factSourceOf } from '../facts/factSource';

/** Without a question there is nothing to tell a good passage from a poor one, so only the last exchanges are given. */
const LEFT_OFF_TOKENS = 1200;
const EMPTY_MEMORY = 'Memory holds nothing for this yet.';

export const BRIEF_INPUT = z.strictObject({
  query: QUERY.optional().describe('The task at hand. Without it, the briefing tells where the last session left off.'),
  role: z
    .string()
    .min(1)
    .optional()
    .describe('Who it is for: developer, senior_software_engineer, qa_expert, tech_lead, investigator, or your own.'),
  ...WINDOW_INPUT,
  session: z
    .string()
    .min(1)
    .optional()
    .describe('The session that is briefed or handed over. It is not sent a note twice.'),
  limit: z.int().min(0).optional().describe("The most notes. The default is the role's."),
  ...BUDGET,
  iteration: z.int().min(0).default(0).describe('Which attempt this is, from 0. A retry gets its notes afresh.'),
  group: z.string().optional().describe('The piece of work. The default is the git branch.'),
  reasoning: z
    .enum(REASONING_LEVELS)
    .optional()
    .describe("How much prior reasoning to give, whatever the role's rule."),
  handoff: z
    .boolean()
    .default(false)
    .describe('It is for a fresh chat that takes over: nothing is used yet, and no note counts as delivered.'),
  preview: z.boolean().default(false).describe('Do not record the notes as delivered.'),
  ...PROJECT_SCOPE,
  ...FILTERS,
});

export type BriefInput = z.output<typeof BRIEF_INPUT>;

export interface Draft extends Composed {
  document: BriefingDocument;
  measured: Measured;
  role: string;
  shares: Shares;
  group?: string;
  sessionId?: string;
  deliveryId?: string;
  warnings: string[];
}

interface Setting {
  workplace: Workplace;
  group?: string;
  session?: SessionInfo;
  /** The id that deliveries are recorded under. The store need not know that session yet. */
  target?: string;
  measured: Measured;
}

export async function draftBriefing(engine: Engine, input: BriefInput, caller: Caller): Promise<Draft> {
  const config = engine.config();
  const countTokens = await engine.tokenCounter();
  const filter = await resolveFilter(input, Date.now());
  const query = sanitizeText(input.query ?? '', config['redaction.mode']).trim() || undefined;
  const warnings: string[] = [];
  const [roleName, role] = chooseRole(engine, input.role ?? config['briefing.role'], warnings);
  const settle = (inventory: Inventory, store: Store): Setting =>
    settingOf(engine, inventory, store, { ...input, filter }, caller);
  // The model is loaded only for a zone that recalls.
  const { zone: expected } = (await engine.read(settle)).measured;
  const ask =
    query && (expected === 'normal' || expected === 'soft-warning') ? await prepareQuestion(engine, query) : undefined;

  return engine.read((inventory, store) => {
    const { workplace, group, session, target, measured } = settle(inventory, store);
    const { zone } = measured;
    const isUnknown = input.session !== undefined && !session?.id.startsWith(input.session);
    const unknown = isUnknown ? [`Session ${input.session} is not in memory, so it is taken for a new one.`] : [];
    const shares = sharesOf(role, measured.remainingTokens);
    const document = new BriefingDocument(input.budget ?? config.budget, countTokens);
    const head = headText(measured, measured.isEstimate || measured.isWindowGuess, roleName);
    const damage = inventory.catalog.damaged.length > 0 ? [DAMAGE_WARNING] : [];
    const draft = {
      document,
      measured,
      role: roleName,
      shares,
      group,
      sessionId: session?.id,
      warnings: [...warnings, ...unknown, ...damage],
    };
    const goal = zone === 'wrap-up' ? (query ?? (session && standingOf(inventory, store, session).goal)) : undefined;
    const hasHead = document.add('head', head + goalLine(goal, config)) || document.add('head', head);
    if (!hasHead || zone === 'wrap-up' || zone === 'emergency') return { ...draft, noteIds: [], strategyIds: [] };

    const deliveryId = target && deliveryIdOf({ session: target, group, role: roleName, iteration: input.iteration });
    const deliveredNoteIds = deliveredNotesOf(store, deliveryId);
    const facts = factSourceOf(inventory, store, folderOf(input, caller), engine.environment.homeDir);
    const material = gather({
      ...input,
      inventory,
      store,
      config,
      workplace,
      session,
      zone,
      roleName,
      role,
      group,
      query,
      deliveredNoteIds,
      facts,
    });
    const recall = (budget: number, exclude: string[]): Context | undefined => {
      const { projects } = workplace;
      if (projects.length === 0) return undefined;
      const corpus = engine.corpusOf(store, projects);
      const stalenessOf = stalenessIn(inventory, folderOf(input, caller), engine.environment.homeDir);
      if (ask) {
        const recalled = ask(
          {
            store,
            corpus,
            projects,
            stalenessOf,
            facts,
            filter: inventory.narrowed({ ...filter, askedFrom: askingSessionOf(inventory, store, caller.asker) }),
          },
          { mode: 'recall', budget, isSized: true, exclude },
        );
        return recalled.quality.level === 'low'
          ? { ...recalled, text: '', dropped: [], warnings: ['Nothing in the history answers the question.'] }
          : recalled;
      }
      const only = inventory.narrowed({ ...filter, sessionIds: new Set([session?.id ?? '']) });
      return (
        session &&
        overview(corpus, {
          filter: only,
          focus: 'end',
          omitsGoal: true,
          stalenessOf,
          budget: Math.min(budget, LEFT_OFF_TOKENS),
          countTokens,
        })
      );
    };
    const composed = compose(document, { ...material, shares, recall }, config);
    if (workplace.projects.length + material.notes.length === 0) {
      document.add('history', EMPTY_MEMORY);
      draft.warnings.push(`${EMPTY_MEMORY} Index your transcripts, or add a note.`);
    } else if (document.sizes.length === 1 && zone !== 'conservative')
      document.add('history', 'Nothing in memory bears on this, or fits.');
    return { ...draft, ...composed, deliveryId: input.preview || zone === 'conservative' ? undefined : deliveryId };
  });
}

function settingOf(
  engine: Engine,
  inventory: Inventory,
  store: Store,
  input: BriefInput & { filter: SessionFilter },
  caller: Caller,
): Setting {
  const named = input.session === undefined ? undefined : findSession(inventory, input.session);
  const scope =
    named && input.project === undefined && !input.allProjects ? { project: named.project, allProjects: false } : input;
  const workplace = workplaceOf(inventory, scope, caller, engine.environment.homeDir);
  const group = input.group ?? named?.branch ?? workplace.branch;
  const sessions = workplace.sessions.filter((one) => passesFilter(one, input.filter));
  const worked = sessions.filter(({ turnCount }) => turnCount > 1);
  const session = named ?? worked.find(({ branch }) => branch === group) ?? worked.at(0) ?? sessions.at(0);
  const live = named ?? sessions.at(0);
  const used = input.used ?? (input.handoff ? 0 : undefined);
  const measured = measure(live && { inventory, store, session: live }, { ...input, used }, engine.config());
  return { workplace, group, session, target: input.handoff ? undefined : (named?.id ?? input.session), measured };
}

function chooseRole(engine: Engine, name: string, warnings: string[]): [string, Role] {
  const roles = rolesOf(engine.config());
  const role = roles.get(name);
  if (role) return [name, role];
  warnings.push(`No role named ${name}, so this is for ${MAIN_ROLE}. Known: ${[...roles.keys()].join(', ')}.`);
  return chooseRole(engine, MAIN_ROLE, warnings);
}
