import type { Config } from '../config';
import { byLongestName } from './longestName';

const LONG_CONTEXT = { marker: /\[1m\]|-1m\b/i, tokens: 1_000_000 };
const USUAL_WINDOWS = [128_000, 200_000, 400_000, 1_000_000, 2_000_000];

/** The most input that a model takes. A transcript's or the editor's own figure comes first. */
const MODEL_WINDOWS: Record<string, number> = {
  claude: 200_000,
  'claude-opus-4-7': LONG_CONTEXT.tokens,
  'claude-opus-4-8': LONG_CONTEXT.tokens,
  'claude-opus-5': LONG_CONTEXT.tokens,
  'claude-sonnet-5': LONG_CONTEXT.tokens,
  'claude-fable': LONG_CONTEXT.tokens,
  gemini: 1_048_576,
  'gpt-4': 8192,
  'gpt-4-turbo': 128_000,
  'gpt-4o': 128_000,
  'gpt-4.1': 1_047_576,
  'gpt-5': 272_000,
};
/** Claude's 4.6 models have either window, by plan, and of later ones the table may know nothing. */
const SURELY_SMALL_CLAUDE = /claude-(?:3|[a-z]+-4(?:[-.][015](?!\d)|-\d{8}|$))/i;

export type WindowSource = 'given' | 'transcript' | 'editor' | 'table' | 'default' | 'observed';

interface WindowClues {
  given?: number;
  stated?: number;
  /** The editor's models, by name. */
  editor?: Record<string, number>;
  /** Another agent's program may get a larger window for the same model than the editor does. */
  isOutsideEditor?: boolean;
  model?: string;
  /** From all of the store: the largest prompt that the model was sent, and the window that a session last stated for it. */
  peakPromptTokens?: number;
  statedElsewhere?: number;
}

interface Window {
  tokens: number;
  source: WindowSource;
  /** The window may well be larger. */
  isGuess: boolean;
}

export function windowOf(clues: WindowClues, config: Config): Window {
  const { given, stated, editor = {}, isOutsideEditor, model, peakPromptTokens = 0, statedElsewhere } = clues;
  if (given) return { tokens: given, source: 'given', isGuess: false };
  const builtIn = LONG_CONTEXT.marker.test(model ?? '') ? LONG_CONTEXT.tokens : undefined;
  const listed = builtIn ?? byLongestName({ ...MODEL_WINDOWS, ...config['zones.modelWindows'] }, model);
  const isUsers = byLongestName(config['zones.modelWindows'], model) === listed && listed !== undefined;
  const offered = model ? byLongestName(editor, model) : Object.values(editor).at(0);
  const ranked: [WindowSource, number | undefined][] = [
    ['transcript', stated],
    ['editor', builtIn || (isOutsideEditor && listed) ? undefined : offered],
    ['observed', isUsers || builtIn ? undefined : statedElsewhere],
    ['table', listed],
  ];
  const [source, tokens = config['zones.defaultWindow']] = ranked.find(([, known]) => known) ?? ['default'];
  const isClaude = /claude/i.test(model ?? '');
  if (peakPromptTokens <= tokens) {
    const isUnsure =
      source === 'table' &&
      !isUsers &&
      isClaude &&
      tokens < LONG_CONTEXT.tokens &&
      !SURELY_SMALL_CLAUDE.test(model ?? '');
    return { tokens, source, isGuess: source === 'default' || isUnsure };
  }
  // Claude's larger window is five times its usual one, with no size between.
  const sizes = isClaude ? [200_000, LONG_CONTEXT.tokens] : USUAL_WINDOWS;
  return {
    tokens: sizes.find((size) => size >= peakPromptTokens) ?? peakPromptTokens,
    source: 'observed',
    isGuess: !isClaude,
  };
}

export function knownModels(config: Config): Record<string, number> {
  return { ...MODEL_WINDOWS, 'claude[1m]': LONG_CONTEXT.tokens, ...config['zones.modelWindows'] };
}
