import type * as vscode from 'vscode';
import type { Zone } from '../../../core/briefing/zones';
import type { ConfinedMemory } from '../memory/confinedMemory';

/** With the question and the tools. Older exchanges are left out beyond it, so that memory always has room. */
const HISTORY_SHARE = 0.7;
const BUDGET_SHARES: Record<Zone, number> = {
  normal: 1,
  'soft-warning': 0.75,
  conservative: 0.5,
  'wrap-up': 0.25,
  emergency: 0.25,
};
const CHARACTERS_PER_TOKEN = 3;

/** What an answer leaves in the chat's history for the next one. */
export interface Exchange {
  prompt: string;
  /** What memory was asked. For a follow-up, it includes the question that went before. */
  query: string;
  /** The answer as a model should see it later: without the account, and with quoted text between the markers. */
  said: string;
  command?: string;
  /** For `/more`: the other wordings that were asked, and the budget to ask with. */
  also?: string[];
  moreBudget?: number;
}

export interface ChatRoom {
  history: Exchange[];
  usedTokens: number;
  zone: Zone;
  budget: number;
  /** The most that the user can ask for. */
  ceiling: number;
}

export async function measureRoom(
  memory: ConfinedMemory,
  model: vscode.LanguageModelChat,
  exchanges: Exchange[],
  fixedText: string,
): Promise<ChatRoom> {
  const window = model.maxInputTokens || undefined;
  const history: Exchange[] = [];
  let usedTokens = await countTokens(model, fixedText);
  for (const exchange of exchanges.toReversed()) {
    const tokens = await countTokens(model, `${exchange.prompt}\n${exchange.said}`);
    if (window && usedTokens + tokens > window * HISTORY_SHARE) break;
    usedTokens += tokens;
    history.unshift(exchange);
  }
  const { zone, remainingTokens } = await memory.run('usage', { window, used: usedTokens });
  // The other half of what remains is for the results of tools.
  const ceiling = Math.floor(remainingTokens / 2);
  const budget = Math.floor(Math.min((await memory.usualBudget()) * BUDGET_SHARES[zone], ceiling));
  return { history, usedTokens, zone, budget, ceiling };
}

/** A model that cannot count must not keep the user from the recalled context. */
export async function countTokens(model: vscode.LanguageModelChat, text: string): Promise<number> {
  try {
    return Math.ceil(await model.countTokens(text));
  } catch {
    return Math.ceil(text.length / CHARACTERS_PER_TOKEN);
  }
}
