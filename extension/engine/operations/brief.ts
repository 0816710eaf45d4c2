import * as z from 'zod';
import { BriefingDocument, type SectionSize } from '../../core/briefing/document';
import { MAIN_ROLE, rolesOf, type Role, type Shares } from '../../core/briefing/roles';
import { knownModels } from '../../core/briefing/windows';
import { headText } from '../../core/briefing/wording';
import { parseConfig } from '../../core/config';
import type { Context } from '../../core/answers/context';
import { failureOf } from '../../core/envelope';
import { qualityOf } from '../../core/ranking/quality';
import { plural } from '../../core/text/shorten';
import { recordDelivery } from '../briefing/deliveries';
import { BRIEF_INPUT, draftBriefing, type BriefInput, type Draft } from '../briefing/draft';
import { measure, WINDOW_INPUT, type Measured } from '../briefing/measure';
import type { Engine } from '../engine';
import { findSession, notFound } from '../inventory/lookup';
import { PROJECT_SCOPE } from '../scope/scope';
import { workplaceOf } from '../scope/workplace';
import { sessionEntryOf, type SessionEntry } from './listings';
import { defineOperation } from './operation';

/** A session that has been silent for this long is no longer live. */
const LIVE_MS = 30 * 60_000;

export interface Briefing extends Context, Measured {
  role: string;
  group?: string;
  /** The session that it tells of. */
  sessionId?: string;
  /** The role's shares of the remaining tokens. */
  shares: Shares;
  sections: SectionSize[];
  noteIds: string[];
  /** Set when the notes count as delivered to a session. */
  deliveryId?: string;
}

export const brief = defineOperation({
  description: 'Write a briefing for a new chat or another agent, sized for the room left in its context window.',
  input: BRIEF_INPUT,
  async run(engine, input, caller): Promise<Briefing> {
    const draft = await draftBriefing(engine, input, caller).catch((error: unknown) =>
      minimalDraft(engine, input, error),
    );
    const { document, recalled, warnings } = draft;
    if (draft.deliveryId && !caller.isReadOnly) {
      await recordDelivery(engine, caller, draft.deliveryId, draft).catch((error: unknown) =>
        warnings.push(
          `The notes could not be recorded as delivered, and will be sent again. ${failureOf(error).message}`,
        ),
      );
    }
    if (!document.text)
      warnings.push(`Nothing fits in ${plural(document.budget, 'token')}. Raise the budget to 100 or more.`);
    if (draft.measured.isWindowGuess && draft.measured.zone !== 'normal')
      warnings.push(
        `This model's window is not known. If it is not ${plural(draft.measured.windowTokens, 'token')}, set it in zones.modelWindows.`,
      );
    if (draft.measured.isEstimate) warnings.push('The usage is an estimate: the session has no token count to go by.');
    return {
      text: document.text,
      tokens: document.tokens,
      budget: document.budget,
      semantic: recalled?.semantic ?? false,
      quality: recalled?.quality ?? qualityOf(draft.noteIds.length > 0 ? 1 : 0),
      facts: recalled?.facts ?? [],
      items: recalled?.items ?? [],
      dropped: recalled?.dropped ?? [],
      warnings: [
        ...warnings,
        ...(recalled?.warnings.filter((warning) => !/^Nothing (?:fits|in memory is from)/.test(warning)) ?? []),
      ],
      leads: recalled?.leads ?? [],
      chain: recalled?.chain ?? [],
      chains: recalled?.chains ?? [],
      ...draft.measured,
      role: draft.role,
      group: draft.group,
      sessionId: draft.sessionId,
      shares: draft.shares,
      sections: document.sizes,
      noteIds: draft.noteIds,
      deliveryId: draft.deliveryId,
    };
  },
});

export const usage = defineOperation({
  description: "Tell how full a session's context window is. The default is the latest session.",
  input: z.strictObject({
    session: z.string().min(1).optional().describe('The session.'),
    ...WINDOW_INPUT,
    ...PROJECT_SCOPE,
  }),
  run: (engine, input, caller) =>
    engine.read((inventory, store): Measured & { session?: SessionEntry; liveUntilMs: number } => {
      const session =
        input.session === undefined
          ? workplaceOf(inventory, input, caller, engine.environment.homeDir).sessions.at(0)
          : findSession(inventory, input.session);
      if (input.session !== undefined && !session) throw notFound('session', input.session);
      return {
        ...measure(session && { inventory, store, session }, input, engine.config()),
        liveUntilMs: session ? session.endedAtMs + LIVE_MS : 0,
        session: session && sessionEntryOf(session),
      };
    }),
});

export const roles = defineOperation({
  description: 'List the roles and the models that a briefing can be written for.',
  input: z.strictObject({}),
  run(engine): Promise<{ roles: (Role & { name: string })[]; defaultRole: string; models: Record<string, number> }> {
    const config = engine.config();
    const all = Array.from(rolesOf(config), ([name, role]) => ({ name, ...role }));
    return Promise.resolve({ roles: all, defaultRole: config['briefing.role'], models: knownModels(config) });
  },
});

/** A briefing never fails its caller. This needs neither the store nor the configuration, since either may be the fault. */
async function minimalDraft(engine: Engine, input: BriefInput, error: unknown): Promise<Draft> {
  const { code, message } = failureOf(error);
  if (code === 'cancelled' || code === 'invalid-input' || code === 'out-of-scope') throw error;
  const defaults = parseConfig({}, 'the defaults');
  const measured = measure(undefined, input, defaults);
  const document = new BriefingDocument(input.budget ?? defaults.budget, await engine.tokenCounter());
  const role = input.role ?? MAIN_ROLE;
  document.add(
    'head',
    `${headText(measured, false, role)}\nWarning: memory could not be read (${code}). Go on without it.`,
  );
  const shares = { task: 0, specialization: 0, context: 0, errors: 0 };
  return { document, measured, role, shares, noteIds: [], strategyIds: [], warnings: [message] };
}
