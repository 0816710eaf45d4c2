import type { Config } from '../config';
import { charsOf } from '../indexing/buildIndex';
import type { Turn } from '../sessions/session';
import { byLongestName } from './longestName';

const CHARS_PER_TOKEN = 4;

/** The most input that a model takes. A transcript's or the editor's own figure comes first. */
const MODEL_WINDOWS: Record<string, number> = {
  claude: 200_000,
  gemini: 1_048_576,
  'gpt-4': 8192,
  'gpt-4-turbo': 128_000,
  'gpt-4o': 128_000,
  'gpt-4.1': 1_047_576,
  'gpt-5': 272_000,
};
const LONG_CONTEXT = { marker: /\[1m\]|-1m\b/i, tokens: 1_000_000 };
const USUAL_WINDOWS = [128_000, 200_000, 400_000, 1_000_000, 2_000_000];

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
  /** The largest prompt that the current model was sent. */
  peakPromptTokens: number;
  model?: string;
}

export function usageOf(turns: Turn[]): SessionUsage {
  const model = turns.findLast((turn) => turn.model)?.model;
  const isRecorded = turns.some(({ usage }) => usage?.promptTokens);
  const usage: SessionUsage = { points: [], usedTokens: 0, isEstimate: true, peakPromptTokens: 0, model };
  for (const turn of turns) {
    const { timeMs } = turn;
    if (turn.kind === 'compaction') {
      Object.assign(usage, { usedTokens: 0, isEstimate: true });
      usage.points.push({ timeMs, tokens: 0, isCompaction: true });
    } else if (turn.usage?.promptTokens) {
      Object.assign(usage, { usedTokens: turn.usage.promptTokens + turn.usage.outputTokens, isEstimate: false });
      if ((turn.model ?? model) === model)
        usage.peakPromptTokens = Math.max(usage.peakPromptTokens, turn.usage.promptTokens);
      usage.points.push({ timeMs, tokens: usage.usedTokens });
    } else if (usage.isEstimate) {
      usage.usedTokens += Math.ceil(charsOf(turn) / CHARS_PER_TOKEN);
      if (!isRecorded) usage.points.push({ timeMs, tokens: usage.usedTokens });
    }
  }
  return usage;
}

export type WindowSource = 'given' | 'transcript' | 'editor' | 'table' | 'default' | 'observed';

interface WindowClues {
  given?: number;
  stated?: number;
  /** The editor's models, by name. */
  editor?: Record<string, number>;
  /** Another agent's program may get a larger window for the same model than the editor does. */
  isOutsideEditor?: boolean;
  model?: string;
  peakPromptTokens?: number;
}

export function windowOf(clues: WindowClues, config: Config): { tokens: number; source: WindowSource } {
  const { given, stated, editor = {}, isOutsideEditor, model, peakPromptTokens = 0 } = clues;
  if (given) return { tokens: given, source: 'given' };
  const builtIn = LONG_CONTEXT.marker.test(model ?? '') ? LONG_CONTEXT.tokens : undefined;
  const listed = builtIn ?? byLongestName({ ...MODEL_WINDOWS, ...config['zones.modelWindows'] }, model);
  const offered = model ? byLongestName(editor, model) : Object.values(editor).at(0);
  const ranked: [WindowSource, number | undefined][] = [
    ['transcript', stated],
    ['editor', builtIn || (isOutsideEditor && listed) ? undefined : offered],
    ['table', listed],
  ];
  const [source, tokens = config['zones.defaultWindow']] = ranked.find(([, known]) => known) ?? ['default'];
  if (peakPromptTokens <= tokens) return { tokens, source };
  // Claude's larger window is five times its usual one, with no size between.
  const sizes = /claude/i.test(model ?? '') ? [200_000, LONG_CONTEXT.tokens] : USUAL_WINDOWS;
  return { tokens: sizes.find((size) => size >= peakPromptTokens) ?? peakPromptTokens, source: 'observed' };
}

export function knownModels(config: Config): Record<string, number> {
  return { ...MODEL_WINDOWS, 'claude[1m]': LONG_CONTEXT.tokens, ...config['zones.modelWindows'] };
}
