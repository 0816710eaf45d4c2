/** What every reader yields and the store keeps. All else is derived from it. */
export interface Session extends SessionFacts {
  turns: Turn[];
}

/** The turns of a session that one shard holds. Only a very long session has more than part 0. */
export interface SessionPart extends Session {
  part: number;
}

export interface SessionFacts {
  /** The agent's own id. A subagent's is `<parent id>/<its own id>`, unless its own is unique. */
  id: string;
  source: string;
  /** The folder the agent was started in, as the transcript spells it. */
  cwd?: string;
  /** Where `cwd` is inside a container: the folder outside it that is mounted there. */
  hostFolder?: string;
  /** The repository's remote, as `host/owner/name`, where the transcript or the checkout stated it. */
  repository?: string;
  /** A title that the transcript states. Without one, the first prompt serves. */
  title?: string;
  branch?: string;
  /** Set on a subagent: the session that started it. */
  parentId?: string;
  /** Set on a subagent, where known: the key of the parent's `task` turn. */
  parentTurnKey?: string;
  agentType?: string;
  /** The session whose history this one copied before it went on. */
  forkedFrom?: string;
  /** The key of the last turn that it shares with that session. Set when it is stored. */
  forkedAfter?: string;
  /** The model's context window, where the transcript states it. */
  windowTokens?: number;
}

export const TURN_KINDS = [
  'prompt', // Typed by the person.
  'reply', // The agent's prose.
  'command', // A shell command, with its output.
  'edit', // A change to files; the output is the diff.
  'read', // A file read or a listing. Its content is noise, so it has an output only when it failed.
  'tool', // Any other tool call, with its result.
  'task', // Instructions to a subagent.
  'report', // A subagent's answer, as its parent received it.
  'summary', // The agent's summary of earlier turns.
  'compaction', // The point where the context was compacted. It has no text.
  'error', // A request to the model that failed.
] as const;

export type TurnKind = (typeof TURN_KINDS)[number];

export const OUTCOMES = ['ok', 'failed', 'refused'] as const;

export interface Turn {
  /**
   * The same on every read, and unique in the session: a turn read again replaces the one with its key.
   * A turn with the same key and text in another session is copied history, and is stored once.
   * Tombstones and pins rest on it, so a later reader must give the same. One that it splits off takes `splitKey`.
   */
  key: string;
  kind: TurnKind;
  timeMs: number;
  /** The prose, the command line, or a line that names the call (`Edit src/app.ts`). */
  text: string;
  output?: string;
  /** What was cut from the end of a long edit's diff. It tells who wrote a line, and is neither searched nor quoted. */
  diffRest?: string;
  /** The agent's name for the tool. */
  tool?: string;
  /** Absent while a call has no result. */
  outcome?: (typeof OUTCOMES)[number];
  exitCode?: number;
  files?: string[];
  /** Where the agent was working, if it had left the session's `cwd`. That folder may be excluded later. */
  folder?: string;
  model?: string;
  /** On one turn for each call to the model. */
  usage?: TokenUsage;
  /** After a rewind: the key of the turn that this one follows, in place of the turn before it. */
  after?: string;
  /** On a `task` or `report`: the subagent's session id. */
  subagentId?: string;
  /** The user had some of its text removed. */
  isPartlyForgotten?: boolean;
}

export interface TokenUsage {
  /** All that the model was sent, cached tokens included. */
  promptTokens: number;
  outputTokens: number;
}

/** Shorter than this, a prompt is a "yes" or a "go on", and the goal was stated before it. */
export const MIN_GOAL_CHARS = 25;

export type Speaker = 'user' | 'assistant' | 'tool';

export function speakerOf(kind: TurnKind): Speaker {
  if (kind === 'prompt') return 'user';
  return kind === 'reply' || kind === 'task' || kind === 'report' || kind === 'summary' ? 'assistant' : 'tool';
}

/** The text of which a chunk is a span. */
export function bodyOf(turn: Pick<Turn, 'text' | 'output'>): string {
  return turn.output ? `${turn.text}\n${turn.output}` : turn.text;
}

const SPLIT_MARK = '#';

/** For a turn whose content an earlier reader kept in the turn with `key`. What forgot that one keeps this one out. */
export function splitKey(key: string, suffix: string | number): string {
  return `${key}${SPLIT_MARK}${suffix}`;
}

export function unsplitKey(key: string): string {
  return key.split(SPLIT_MARK, 1)[0];
}

/** Stands in an output where some of it was left out. */
export const CUT_NOTICE = /\[… \d+ characters cut …\]/;
