import type { OutputOf } from '../../../engine/operations';

/** No one click sends more. */
export const BATCH = { sessions: 25, tokens: 150_000 };
/** Of a request: the instructions and the known facts, which come again with each part of a session. */
export const FRAME_TOKENS = 1400;
/** The engine cuts a session no finer. */
const LEAST_PART_TOKENS = 500;
/** The model counts tokens in its own way. */
const USABLE_SHARE = 0.8;

export type PlannedSession = OutputOf<'learn'>['pending'][number];

export interface Plan {
  /** The newest first. */
  sessions: PlannedSession[];
  tokens: number;
}

/** The most tokens of a session that fit in one request. Undefined if the model is too small for any. */
export function partSizeFor(maxInputTokens: number): number | undefined {
  // Some providers state no limit.
  const size = Math.floor((maxInputTokens || Infinity) * USABLE_SHARE) - FRAME_TOKENS;
  return size >= LEAST_PART_TOKENS ? size : undefined;
}

/** As many of the sessions as one batch may send. A first one that is larger is learnt in part. */
export function planOf(pending: PlannedSession[], partSize: number): Plan {
  const plan: Plan = { sessions: [], tokens: 0 };
  for (const session of pending.slice(0, BATCH.sessions)) {
    const parts = Math.ceil((session.tokens - session.requests * FRAME_TOKENS) / partSize);
    const tokens = session.tokens + Math.max(0, parts - session.requests) * FRAME_TOKENS;
    if (plan.sessions.length > 0 && plan.tokens + tokens > BATCH.tokens) break;
    plan.sessions.push({ ...session, tokens });
    plan.tokens = Math.min(BATCH.tokens, plan.tokens + tokens);
  }
  return plan;
}
