import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { describeRefusals } from '../../core/facts/grounding';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import { plural } from '../../core/text/shorten';
import { indexingStepsOf } from '../background/indexerClient';
import type { Engine } from '../engine';
import { embedFacts } from '../facts/embedFacts';
import { learnWithCommand, type Learning } from '../facts/learnWithCommand';
import { withWholePaths } from '../facts/modelCommand';
import { DIGEST_TOKENS, requestsFor, sessionsToLearn, type LearningRequest } from '../facts/requests';
import { noteFailure, saveFromSessions, saveReply, type Saved } from '../facts/saveReply';
import { viewFor } from '../gate/outgoing';
import { findSession, notFound } from '../inventory/lookup';
import { askingSessionOf } from '../questions/askingSession';
import type { Caller } from '../scope/caller';
import { FILTERS, PROJECT_SCOPE, resolveFilter, resolveScope } from '../scope/scope';
import { defineOperation, signalOf } from './operation';

/** "Remember this" is said in a session that is running, and the store may not know which one asks. */
const RUNNING = { withinMs: 3_600_000, most: 5 };

const SCOPE = z.object({
  ...PROJECT_SCOPE,
  ...FILTERS,
  session: z.string().min(1).optional().describe('Only this session.'),
});

interface LearnResult extends Learning {
  /** Nothing was sent: `sessions` and `requestTokens` are what it would take. */
  isEstimate: boolean;
  model: string;
  /** Of an estimate, the newest first. */
  pending: { id: string; title: string; requests: number; tokens: number }[];
  summary: string;
  warnings: string[];
}

export const learn = defineOperation({
  description: 'Learn facts from your sessions, by giving a redacted digest of each to a model of your own.',
  input: z.strictObject({
    model: z
      .string()
      .trim()
      .min(1)
      .optional()
      .describe('A command that reads a request and prints the reply. The default is the setting learn.command.'),
    yes: z.boolean().default(false).describe('Ask the model. Without it, this is an estimate.'),
    limit: z.int().min(1).optional().describe('The most sessions to learn, from the newest.'),
    timeout: z
      .number()
      .positive()
      .max(7200)
      .optional()
      .describe('The seconds to wait for each reply. The default is 300, or the setting.'),
    ...SCOPE.shape,
  }),
  async run(engine, input, caller): Promise<LearnResult> {
    const config = engine.config();
    const command = input.model ?? config['learn.command'].trim();
    if (input.yes && !command)
      throw new RetraceError(
        'invalid-input',
        'Name your model: --model COMMAND, for any command that reads a request on its standard input and prints the reply.',
      );
    const { view, sessions, warnings } = await unlearnt(engine, input, caller);
    const pending: LearnResult['pending'] = [];
    for (const { id, title } of sessions) {
      if (pending.length === input.limit) break;
      const requests = await requestsFor(view, id, input.yes ? 1 : Infinity);
      if (requests.length > 0) pending.push({ id, title, requests: requests.length, tokens: sumOf(requests) });
    }
    if (!input.yes || pending.length === 0) {
      const estimate = {
        sessions: pending.length,
        requestTokens: sumOf(pending),
        learnt: 0,
        refused: 0,
        reasons: {},
        problems: [],
      };
      const summary =
        pending.length === 0
          ? 'There is nothing new to learn.'
          : `Learning would send ${plural(pending.length, 'session')}, in about ${plural(estimate.requestTokens, 'token')}.`;
      if (input.yes) await embedFacts(engine, signalOf(engine, caller));
      return { ...estimate, isEstimate: !input.yes, model: command, pending, summary, warnings };
    }
    const signal = signalOf(engine, caller);
    const model = {
      command: input.model && caller.cwd ? withWholePaths(command, caller.cwd) : command,
      timeoutSeconds: input.timeout ?? config['learn.timeout'],
    };
    const result = await learnWithCommand(
      engine,
      pending.map(({ id }) => id),
      model,
      signal,
    );
    await embedFacts(engine, signal);
    const summary = `${summaryOf(result)} That took ${plural(result.sessions, 'session')}, in ${plural(result.requestTokens, 'token')}.`;
    return { ...result, isEstimate: false, model: command, pending: [], summary, warnings };
  },
});

export const nextToLearn = defineOperation({
  description: 'Give the next request for a model: the digest of the newest session that has not been learnt.',
  input: z.strictObject({
    ...SCOPE.shape,
    skip: z.array(z.string()).max(5000).default([]).describe('The ids of sessions to pass over.'),
    size: z
      .int()
      .min(500)
      .max(DIGEST_TOKENS)
      .default(DIGEST_TOKENS)
      .describe('The most tokens of a session in one request.'),
  }),
  async run(engine, input, caller): Promise<{ request?: LearningRequest; warnings: string[] }> {
    const { view, sessions, warnings } = await unlearnt(engine, input, caller);
    for (const { id } of sessions.filter((session) => !input.skip.includes(session.id))) {
      const request = (await requestsFor(view, id, 1, input.size)).at(0);
      if (request) return { request, warnings };
    }
    return { warnings };
  },
});

export const saveFacts = defineOperation({
  description: 'Store the facts of a model’s reply whose quotations really stand in the session.',
  input: z.strictObject({
    request: z
      .string()
      .min(1)
      .optional()
      .describe('The id of the request that it answers. Without it, the facts are of the running session.'),
    reply: z.string().max(4_000_000).describe('The reply: {"facts": […]}.'),
    session: z.string().min(1).optional().describe('Without a request: the session that the facts are of.'),
    spentTokens: z
      .int()
      .min(0)
      .default(0)
      .describe('What the request and the reply cost, for the count that Status shows.'),
    embed: z.boolean().default(true).describe('Make the vectors too, and return when they are done.'),
    ...PROJECT_SCOPE,
  }),
  async run(engine, input, caller): Promise<Saved & { summary: string }> {
    const view = await viewFor(engine, asAgent(caller));
    const { request, reply, spentTokens } = input;
    const saved = request
      ? await saveReply(view, caller, request, reply, spentTokens).catch(async (error: unknown) => {
          await noteFailure(view, caller, request, spentTokens).catch(() => undefined);
          throw error;
        })
      : await saveFromSessions(view, caller, await runningSessions(view, input, caller), reply);
    if (input.embed) await embedFacts(engine, signalOf(engine, caller));
    return { ...saved, summary: summaryOf(saved) };
  },
});

/** Whoever runs it, what it gives is for a model. */
function asAgent(caller: Caller): Caller {
  return { ...caller, confinement: { ...caller.confinement, isOwners: false } };
}

async function unlearnt(
  engine: Engine,
  input: z.output<typeof SCOPE>,
  caller: Caller,
): Promise<{ view: Engine; sessions: SessionInfo[]; warnings: string[] }> {
  // The owner may learn other projects from a terminal that stands in an excluded one.
  const isElsewhere = !caller.confinement && (input.allProjects || input.project !== undefined);
  const view = await viewFor(engine, { ...asAgent(caller), cwd: isElsewhere ? undefined : caller.cwd });
  const filter = await resolveFilter(input, Date.now());
  return view.read((inventory) => {
    const session = input.session === undefined ? undefined : findSession(inventory, input.session);
    if (input.session !== undefined && !session) throw notFound('session', input.session);
    const scope = session ? { project: session.project, allProjects: false } : input;
    const { projects, whyEmpty } = resolveScope(inventory, scope, caller, engine.environment.homeDir);
    const sessions = sessionsToLearn(inventory, projects, { ...filter, sessionIds: session && new Set([session.id]) });
    return { view, sessions, warnings: whyEmpty ? [whyEmpty] : [] };
  });
}

async function runningSessions(view: Engine, input: z.output<typeof SCOPE>, caller: Caller): Promise<string[]> {
  // What was said a moment ago may not have been read yet.
  if (input.session === undefined) await indexingStepsOf(view.whole).read([], signalOf(view, caller));
  return view.read((inventory, store) => {
    if (input.session !== undefined) {
      const session = findSession(inventory, input.session);
      if (session) return [session.id];
      throw notFound('session', input.session);
    }
    const paths = resolveScope(inventory, input, caller, view.environment.homeDir).projects.map(({ path }) => path);
    const lately = inventory.mainSessions
      .filter(({ project, endedAtMs }) => paths.includes(project) && Date.now() - endedAtMs < RUNNING.withinMs)
      .sort((a, b) => b.endedAtMs - a.endedAtMs);
    const ids = [
      askingSessionOf(inventory, store, caller.asker) ?? [],
      lately.slice(0, RUNNING.most).map(({ id }) => id),
    ].flat();
    if (ids.some((id) => inventory.sessions.has(id))) return [...new Set(ids)];
    throw new RetraceError(
      'not-found',
      'No running session of this project is in memory yet, so nothing was saved. Try again after the next turn, or save a note.',
    );
  });
}

function summaryOf({ learnt, refused, reasons }: Saved): string {
  const why = describeRefusals(reasons);
  return `Learnt ${plural(learnt, 'fact')}${refused > 0 ? `, and refused ${refused}${why && ` (${why})`}` : ''}.`;
}

function sumOf(parts: { tokens: number }[]): number {
  return parts.reduce((sum, { tokens }) => sum + tokens, 0);
}
