import type { PartSummary } from '../indexing/segment';
import { withoutInvisible } from '../text/invisibleText';
import type { SessionFacts, Turn } from './session';
import { isTellingTitle } from './titles';

const MAIN_ACTOR = 'main';

/** A whole session, put together from its parts. */
export interface SessionInfo extends SessionFacts {
  title: string;
  /** False when the start of the first prompt stands in for one. */
  hasTitle: boolean;
  project: string;
  /** `main`, or the subagent's type. */
  actor: string;
  startedAtMs: number;
  endedAtMs: number;
  turnCount: number;
  chunkCount: number;
  chars: number;
}

export interface SessionFilter {
  source?: string;
  actor?: string;
  sessionIds?: ReadonlySet<string>;
  sinceMs?: number;
  untilMs?: number;
  /** The session that is asking. What is still in its context is no answer. */
  askedFrom?: string;
  /** Turns that are out of the caller's reach, and the sessions that have any. */
  withheld?: { sessionIds: ReadonlySet<string>; hasTurn(turn: Omit<Turn, 'text'>): boolean };
}

export function sessionInfoOf(parts: PartSummary[], project: string): SessionInfo {
  const latest = parts[parts.length - 1];
  const total = (field: 'turnCount' | 'chunkCount' | 'chars'): number =>
    parts.reduce((sum, part) => sum + part[field], 0);
  const timed = parts.filter((part) => part.turnCount > 0);
  return {
    ...latest,
    project,
    title: withoutInvisible(isTellingTitle(latest.title) ? latest.title : parts[0].opening) || 'Untitled session',
    hasTitle: isTellingTitle(latest.title),
    actor: latest.parentId ? (latest.agentType ?? 'subagent') : MAIN_ACTOR,
    startedAtMs: Math.min(latest.startedAtMs || Infinity, ...timed.map((part) => part.startedAtMs)),
    endedAtMs: Math.max(...parts.map((part) => part.endedAtMs)),
    turnCount: total('turnCount'),
    chunkCount: total('chunkCount'),
    chars: total('chars'),
  };
}

/** An actor is `main`, a subagent's type, or the program that ran it. */
export function isByActor(session: SessionInfo, { source, actor, sessionIds }: SessionFilter): boolean {
  if ((source && session.source !== source) || sessionIds?.has(session.id) === false) return false;
  return !actor || [session.actor, session.source].some((name) => name.toLowerCase() === actor.toLowerCase());
}

export function passesFilter(session: SessionInfo, filter: SessionFilter): boolean {
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  return isByActor(session, filter) && session.endedAtMs >= sinceMs && session.startedAtMs <= untilMs;
}
