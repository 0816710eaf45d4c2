import type { FactItem } from '../facts/factItem';
import type { LinkType } from '../indexing/links';
import type { Staleness } from '../origins/staleness';
import type { Speaker, TurnKind } from '../sessions/session';

/** The answer to a question: text that fits a budget, and an account of how it was chosen. */
export interface Context {
  /** What is pasted or sent. Empty when nothing was found or nothing fits; `warnings` then says what to do. */
  text: string;
  /** The o200k_base count of `text`, never above `budget`. */
  tokens: number;
  budget: number;
  /** False when it was ranked by keywords alone. */
  semantic: boolean;
  quality: Quality;
  /** Those that `text` leads with. */
  facts: FactItem[];
  /** In the order of `text`. There may be none where facts answer. */
  items: ContextItem[];
  dropped: DroppedItem[];
  /** The budget to ask again with for more. Absent when there is no more. */
  moreBudget?: number;
  /** Other sessions that may bear on the question, each by its best passage. */
  leads: Lead[];
  /** When asked for: words of the project's own that the question may be missing. */
  relatedTerms?: string[];
  warnings: string[];
  /** The chain that `text` opens with, oldest first, with what was walked through on the way. */
  chain: ChainNode[];
  /** Every chain that was found, best first. The `chain` input picks another. */
  chains: ChainSummary[];
  /** Why `recall` or `predict` answered as `search` does. */
  fallback?: Fallback;
}

export type Fallback = 'nothing-in-memory' | 'no-edges' | 'chains-too-short';

export interface Lead {
  /** Of a passage, for `show`. */
  id: string;
  sessionId: string;
  time: string;
  preview: string;
}

/** What a step does in its chain. `next` is for `predict`, and `detail` is any other step. */
export type StepRole = 'problem' | 'failure' | 'cause' | 'remedy' | 'proof' | 'outcome' | 'next' | 'detail';

export type PassReason = 'filler' | 'other-agent' | DropReason;

export interface ChainNode {
  /** Of the chunk; for a run of filler, of its first. */
  id: string;
  sessionId: string;
  agent: string;
  /** How the node before leads to this one. */
  via: LinkType | 'next';
  /** Set on a node that is in the text. */
  step?: number;
  /** Set on one that is not. */
  passed?: PassReason;
  /** How many chunks the node stands for. */
  count: number;
  tokens: number;
}

export interface ChainSummary {
  sessionId: string;
  sessionTitle: string;
  /** The start of the passage that the walk began from. */
  seed: string;
  steps: number;
  tokens: number;
  /** The chance that its steps hold the answer. */
  score: number;
  isChosen: boolean;
}

export interface Quality {
  level: 'high' | 'medium' | 'low';
  /** The estimated chance that memory holds an answer. */
  topScore: number;
}

export interface ContextItem {
  id: string;
  sessionId: string;
  sessionTitle: string;
  project: string;
  source: string;
  /** `main`, or the subagent's type. */
  agent: string;
  speaker: Speaker;
  kind: TurnKind;
  time: string;
  tokens: number;
  /** From 0 to 1. */
  score: number;
  text: string;
  /** The place in the chain, from 1. Absent on evidence outside the chain. */
  step?: number;
  role?: StepRole;
  /** What the text gives before it so that it can be understood: a command line, a table's header, a list's heading. */
  leadIn?: string;
  /** It follows the answer, under "Also relevant". */
  isFurther?: boolean;
  /** The item that speaks of the same matter later, and so may have replaced what this one says. */
  laterId?: string;
  /** Set on an edit that the working tree no longer has. */
  staleness?: Staleness;
  /** Those that its turn edited or read, from the project's root where they are inside it. */
  files?: string[];
  why: Why;
}

export interface Why {
  /** One sentence. */
  summary: string;
  /** From 1. Absent when it is not among the leaders. */
  keywordRank?: number;
  vectorRank?: number;
  cosine?: number;
  /** The words of the passage that match the question, as the passage spells them. */
  words: string[];
  /** What raised or lowered it besides its own match, in natural logarithms of its odds. */
  boosts: { name: string; value: number }[];
  /** Set when it joined the candidates as a sibling in this topic. */
  topic?: string;
}

export type DropReason = 'oversized' | 'over-budget' | 'duplicate' | 'excluded';

export interface DroppedItem {
  id: string;
  tokens: number;
  reason: DropReason;
  /** One sentence. */
  why: string;
  score: number;
  preview: string;
}
