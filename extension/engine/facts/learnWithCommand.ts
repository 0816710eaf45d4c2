import { failureOf, RetraceError, type Failure } from '../../core/envelope';
import type { FactRefusal } from '../../core/facts/grounding';
import { sanitizeText } from '../../core/redaction/sanitize';
import type { Problem } from '../../core/sessions/transcript';
import { plural } from '../../core/text/shorten';
import type { Engine } from '../engine';
import { viewFor } from '../gate/outgoing';
import { askCommand, type ModelCommand } from './modelCommand';
import { requestsFor, type LearningRequest } from './requests';
import { noteFailure, saveReply, spentToday, type Saved } from './saveReply';

/** So many in a row are a quota or a broken command, and not the sessions' fault. */
const MOST_FAILURES_IN_A_ROW = 5;
/** What is set aside under the daily cap for a reply. */
const USUAL_REPLY_TOKENS = 800;

export interface Learning extends Saved {
  /** Those that a request was sent for. */
  sessions: number;
  requestTokens: number;
  /** `file` is the session's id. */
  problems: Problem[];
}

interface Limits {
  dailyTokens: number;
  goesOn(): boolean;
}

/** Asks the user's command about each session in turn. A request that fails costs its session, and no more. */
export async function learnWithCommand(
  engine: Engine,
  sessionIds: string[],
  model: ModelCommand,
  signal: AbortSignal,
  limits?: Limits,
): Promise<Learning> {
  const store = await engine.store();
  const result: Learning = { sessions: 0, learnt: 0, refused: 0, reasons: {}, requestTokens: 0, problems: [] };
  const job = store.tryTakeJob('learn');
  if (!job)
    throw new RetraceError('store-busy', 'Another Retrace process is learning. Try again when it has finished.');
  const isOverLimit = ({ tokens }: LearningRequest): boolean =>
    !!limits &&
    (!limits.goesOn() ||
      spentToday({ decisions: store.decisions() }) + tokens + USUAL_REPLY_TOKENS > limits.dailyTokens);
  try {
    let failuresInARow = 0;
    for (const [done, sessionId] of sessionIds.entries()) {
      engine.emit({ type: 'progress', progress: { phase: 'learning', done, total: sessionIds.length } });
      const asked = new Set<string>();
      for (;;) {
        // Afresh for each request, since incognito or an exclusion may have begun.
        const view = await viewFor(engine, { confinement: {} });
        const request = (await requestsFor(view, sessionId, 1)).at(0);
        if (!request || asked.has(request.id)) break;
        if (isOverLimit(request)) return result;
        result.sessions += Number(asked.size === 0);
        result.requestTokens += request.tokens;
        asked.add(request.id);
        const outcome = await ask(view, request, model, signal);
        if ('code' in outcome) {
          result.problems.push({
            file: sessionId,
            message: `${outcome.message} The session is tried again next time.`,
          });
          failuresInARow += outcome.code === 'not-found' ? MOST_FAILURES_IN_A_ROW : 1;
          break;
        }
        failuresInARow = 0;
        addTo(result, outcome);
      }
      const left = sessionIds.length - done - 1;
      if (failuresInARow < MOST_FAILURES_IN_A_ROW || left === 0) continue;
      result.problems.push({
        file: sessionIds[done + 1],
        message: `The model keeps failing, so it was not asked about ${plural(left, 'more session')}. Run this again when it works.`,
      });
      break;
    }
    return result;
  } finally {
    job.release();
    engine.emit({ type: 'idle' });
  }
}

async function ask(
  view: Engine,
  request: LearningRequest,
  model: ModelCommand,
  signal: AbortSignal,
): Promise<Saved | Failure> {
  const countTokens = await view.tokenCounter();
  let reply = '';
  try {
    reply = await askCommand(model, request.text, view.storeDir, signal);
    return await saveReply(view, { signal }, request.id, reply, request.tokens + countTokens(reply));
  } catch (error) {
    const { code, message } = failureOf(error);
    if (code === 'cancelled' || code.startsWith('store-')) throw error;
    const spent = code === 'not-found' ? 0 : request.tokens + countTokens(reply);
    // Its session may have been forgotten or excluded meanwhile.
    await noteFailure(view, { signal }, request.id, spent).catch(() => undefined);
    return {
      code: reply && code === 'not-found' ? 'internal' : code,
      message: sanitizeText(message, view.config()['redaction.mode']),
    };
  }
}

function addTo(total: Saved, { learnt, refused, reasons }: Saved): void {
  total.learnt += learnt;
  total.refused += refused;
  for (const [reason, count] of Object.entries(reasons) as [FactRefusal, number][])
    total.reasons[reason] = (total.reasons[reason] ?? 0) + count;
}
