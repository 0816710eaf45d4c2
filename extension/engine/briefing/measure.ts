import * as z from 'zod';
import { usageOf, windowOf, type WindowSource } from '../../core/briefing/usage';
import { roomOf, type Room } from '../../core/briefing/zones';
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
  const own =
    model === usage?.model ? { stated: from?.session.windowTokens, peakPromptTokens: usage?.peakPromptTokens } : {};
  const isOutsideEditor = from && !input.model && !from.session.source.startsWith('copilot');
  const window = windowOf({ ...own, given: input.window, editor: input.editorWindows, isOutsideEditor, model }, config);
  return {
    ...roomOf(input.used ?? usage?.usedTokens ?? 0, window.tokens, config),
    isEstimate: input.used === undefined && (usage?.isEstimate ?? false),
    model,
    windowSource: window.source,
  };
}
