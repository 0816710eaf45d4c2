import * as z from 'zod';
import { usageOf } from '../../core/briefing/usage';
import { windowOf, type WindowSource } from '../../core/briefing/windows';
import { roomOf, withoutAlarm, type Room } from '../../core/briefing/zones';
import type { Config } from '../../core/config';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { memoBySession } from '../inventory/sessionMemo';

export const WINDOW_INPUT = {
  model: z.string().min(1).optional().describe("The model, which gives the window. The default is the session's."),
  window: z.int().min(1).optional().describe("The model's context window, in tokens."),
  used: z.int().min(0).optional().describe("The tokens in use. The default is the session's own count."),
  editorWindows: z
    .record(z.string(), z.int().min(1))
    .optional()
    .describe("The windows of the editor's models, by name."),
};

export interface Measured extends Room {
  /** The session has no token record to go by, so its usage comes from the length of its text. */
  isEstimate: boolean;
  model?: string;
  windowSource: WindowSource;
  /** Nothing that is stored or known settles the session's window. */
  isWindowGuess: boolean;
}

export const sessionUsageOf = memoBySession((_session, turns) => usageOf(turns));

/** How full the session's context is, except where the input says otherwise. */
export function measure(
  from: { inventory: Inventory; store: Store; session: SessionInfo } | undefined,
  input: z.output<z.ZodObject<typeof WINDOW_INPUT>>,
  config: Config,
): Measured {
  const usage = from && sessionUsageOf(from.inventory, from.store, from.session);
  const model = input.model ?? usage?.model;
  // What the session says of its window is about its own model.
  const stated = model === usage?.model ? from?.session.windowTokens : undefined;
  const learnt = from && model ? learntOf(model, from.inventory, from.session, stated !== undefined) : {};
  const isOutsideEditor = from && !input.model && !from.session.source.startsWith('copilot');
  const window = windowOf(
    { ...learnt, stated, given: input.window, editor: input.editorWindows, isOutsideEditor, model },
    config,
  );
  const room = roomOf(input.used ?? usage?.usedTokens ?? 0, window.tokens, config);
  const isEstimate = input.used === undefined && (usage?.isEstimate ?? false);
  // A caller that gives the tokens itself has chosen what they are measured against.
  const isWindowGuess = window.isGuess && input.used === undefined && from !== undefined;
  return {
    ...(isWindowGuess || isEstimate ? withoutAlarm(room, config) : room),
    isEstimate,
    isWindowGuess,
    model,
    windowSource: window.source,
  };
}

/** From the sessions of the same program, since another may be given another window for the same model. */
function learntOf(
  model: string,
  { catalog }: Inventory,
  session: SessionInfo,
  isOwnOnly: boolean,
): { peakPromptTokens: number; statedElsewhere?: number } {
  const parts = catalog.shards
    .flatMap((shard) => shard.parts)
    .filter(({ id, source }) => (isOwnOnly ? id === session.id : source === session.source))
    .flatMap((part) => part.promptPeaks.flatMap(([name, peak]) => (name === model ? { part, peak } : [])))
    .sort((a, b) => a.part.endedAtMs - b.part.endedAtMs);
  return {
    peakPromptTokens: parts.reduce((highest, { peak }) => Math.max(highest, peak), 0),
    statedElsewhere: parts.findLast(({ part }) => part.windowTokens && part.promptPeaks.length === 1)?.part
      .windowTokens,
  };
}
