import { failureOf, messageOf, RetraceError } from '../../../core/envelope';
import { asObject } from '../../../core/json';
import { shorten } from '../../../core/text/shorten';
import type { LearningRequest } from '../../../engine/facts/requests';
import type { EngineClient } from '../child/engineClient';
import { BATCH, FRAME_TOKENS, type PlannedSession } from './plan';

/** So many are the model's fault, and not the sessions'. */
const MOST_FAILURES_IN_A_ROW = 3;
const REASON_CHARACTERS = 200;

/** By an error's code or name. No other session would fare better. */
const REFUSALS = new Map<unknown, string>([
  ['NoPermissions', 'Retrace may not use the model. Allow it when VS Code asks, or in the Accounts menu.'],
  ['Blocked', 'The model’s provider has blocked the requests. Try later, or choose another model.'],
  ['NotFound', 'The model is no longer available. Choose another.'],
  ['ChatQuotaExceeded', 'The model’s quota is used up. Try later, or choose another model.'],
  ['ChatRateLimited', 'The model’s rate limit was reached. Try again in a few minutes.'],
]);

export interface Learner {
  ask(prompt: string): Promise<string>;
  countTokens(text: string): Promise<number>;
  partSize: number;
}

export interface Outcome {
  /** Those that were learnt to their end. */
  sessions: number;
  learnt: number;
  refused: number;
  tokens: number;
  failures: { session: PlannedSession; message: string }[];
  /** Why it ended early. */
  halt?: { isFault: boolean; message: string };
}

/** Learns the sessions that the user was shown, in turn. Each reply is saved as it comes. */
export class Batch {
  private readonly outcome: Outcome = { sessions: 0, learnt: 0, refused: 0, tokens: 0, failures: [] };
  private sentTokens = 0;

  constructor(
    private readonly client: Pick<EngineClient, 'run'>,
    private readonly learner: Learner,
    private readonly isStopped: () => boolean,
  ) {}

  async run(sessions: PlannedSession[], onSession: (done: number, outcome: Outcome) => void): Promise<Outcome> {
    const { outcome } = this;
    let failuresInARow = 0;
    for (const [done, session] of sessions.entries()) {
      if (failuresInARow === MOST_FAILURES_IN_A_ROW)
        return { ...outcome, halt: { isFault: true, message: 'The model keeps failing, so Retrace stopped.' } };
      onSession(done, outcome);
      try {
        const message = await this.learnSession(session.id);
        if (message) outcome.failures.push({ session, message });
        failuresInARow = message ? failuresInARow + 1 : 0;
      } catch (error) {
        const { code, message } = failureOf(error);
        return { ...outcome, halt: { isFault: code !== 'cancelled', message } };
      }
    }
    return outcome;
  }

  /** Resolves with why the session failed, if it did. What ends the batch is thrown. */
  private async learnSession(sessionId: string): Promise<string | undefined> {
    const asked = new Set<string>();
    for (;;) {
      const request = await this.nextRequest(sessionId);
      if (!request || asked.has(request.id)) break;
      if (this.isStopped()) throw new RetraceError('cancelled', 'Stopped.');
      if ((this.sentTokens += request.tokens) > BATCH.tokens)
        throw new RetraceError('cancelled', 'That is as much as one batch may send.');
      asked.add(request.id);
      const failure = await this.learnRequest(request);
      if (failure) return failure;
    }
    this.outcome.sessions += Number(asked.size > 0);
    return undefined;
  }

  /** Afresh each time, since the session may have been forgotten or excluded, or incognito begun. */
  private async nextRequest(session: string, size?: number): Promise<LearningRequest | undefined> {
    const reply = await this.client.run('nextToLearn', { session, size });
    if (!reply.ok && reply.error.code === 'not-found') return undefined;
    if (!reply.ok) throw new RetraceError(reply.error.code, reply.error.message);
    const { request } = reply.data;
    const { partSize } = this.learner;
    const isTooLarge = request && !size && request.tokens > partSize + FRAME_TOKENS;
    return isTooLarge ? this.nextRequest(session, partSize) : request;
  }

  private async learnRequest({ id, text }: LearningRequest): Promise<string | undefined> {
    const { learner, outcome } = this;
    let reply = '';
    let failure: string | undefined;
    try {
      reply = await learner.ask(text);
    } catch (error) {
      if (this.isStopped()) throw new RetraceError('cancelled', 'Stopped.');
      const refusal = refusalIn(error);
      if (refusal) throw new RetraceError('out-of-scope', refusal);
      failure = shorten(messageOf(error), REASON_CHARACTERS) || 'The model failed.';
    }
    const spentTokens = (await learner.countTokens(text)) + (reply ? await learner.countTokens(reply) : 0);
    outcome.tokens += spentTokens;
    // An empty reply is refused, which notes the failure and what it cost.
    const saved = await this.client.run('saveFacts', { request: id, reply, spentTokens });
    if (saved.ok) {
      outcome.learnt += saved.data.learnt;
      outcome.refused += saved.data.refused;
      return undefined;
    }
    const { code, message } = saved.error;
    if (code !== 'invalid-input' && code !== 'not-found') throw new RetraceError(code, message);
    return failure ?? message;
  }
}

/** VS Code may wrap the provider's error in one of its own. */
function refusalIn(error: unknown): string | undefined {
  const { code, name, cause } = asObject(error);
  return REFUSALS.get(code) ?? REFUSALS.get(name) ?? (cause ? refusalIn(cause) : undefined);
}
