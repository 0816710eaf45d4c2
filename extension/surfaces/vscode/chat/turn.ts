import type * as vscode from 'vscode';
import type { ConfinedMemory } from '../memory/confinedMemory';
import type { Reply } from './reply';
import type { Exchange } from './room';

/** One request to `@retrace`, with all that is needed to answer it. */
export interface ChatTurn {
  request: vscode.ChatRequest;
  prompt: string;
  /** The chat's earlier exchanges with `@retrace`, the oldest first. */
  exchanges: Exchange[];
  memory: ConfinedMemory;
  reply: Reply;
  token: vscode.CancellationToken;
}

export type Answer = Pick<Exchange, 'query' | 'said' | 'also' | 'moreBudget'>;
