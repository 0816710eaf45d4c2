import { charsOf } from '../indexing/buildIndex';
import type { Turn } from '../sessions/session';

const CHARS_PER_TOKEN = 4;

export interface UsagePoint {
  timeMs: number;
  tokens: number;
  isCompaction?: boolean;
}

interface SessionUsage {
  /** How full the context was after each call to the model. */
  points: UsagePoint[];
  usedTokens: number;
  /** No token record is as late as the last compaction, so `usedTokens` comes from the length of the text. */
  isEstimate: boolean;
  model?: string;
}

export function usageOf(turns: Turn[]): SessionUsage {
  const model = turns.findLast((turn) => turn.model)?.model;
  const isRecorded = turns.some(({ usage }) => usage?.promptTokens);
  const usage: SessionUsage = { points: [], usedTokens: 0, isEstimate: true, model };
  for (const turn of turns) {
    const { timeMs } = turn;
    if (turn.kind === 'compaction') {
      Object.assign(usage, { usedTokens: 0, isEstimate: true });
      usage.points.push({ timeMs, tokens: 0, isCompaction: true });
    } else if (turn.usage?.promptTokens) {
      Object.assign(usage, { usedTokens: turn.usage.promptTokens + turn.usage.outputTokens, isEstimate: false });
      usage.points.push({ timeMs, tokens: usage.usedTokens });
    } else if (usage.isEstimate) {
      usage.usedTokens += Math.ceil(charsOf(turn) / CHARS_PER_TOKEN);
      if (!isRecorded) usage.points.push({ timeMs, tokens: usage.usedTokens });
    }
  }
  return usage;
}
