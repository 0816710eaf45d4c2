import type { PartSummary } from '../indexing/segment';
import type { SessionFacts } from './session';

const MAIN_AGENT = 'main';

/** A whole session, put together from its parts. */
export interface SessionInfo extends SessionFacts {
  title: string;
  /** False when the start of the first prompt stands in for one. */
  hasTitle: boolean;
  project: string;
  /** `main`, or the subagent's type. */
  agent: string;
  startedAtMs: number;
  endedAtMs: number;
  turnCount: number;
  chunkCount: number;
  chars: number;
}

export interface SessionFilter {
  source?: string;
  agent?: string;
  sessionIds?: ReadonlySet<string>;
  sinceMs?: number;
  untilMs?: number;
}

export function sessionInfoOf(parts: PartSummary[], project: string): SessionInfo {
  const latest = parts[parts.length - 1];
  const total = (field: 'turnCount' | 'chunkCount' | 'chars'): number =>
    parts.reduce((sum, part) => sum + part[field], 0);
  const timed = parts.filter((part) => part.turnCount > 0);
  return {
    ...latest,
    project,
    title: latest.title || parts[0].opening || 'Untitled session',
    hasTitle: !!latest.title,
    agent: latest.parentId ? (latest.agentType ?? 'subagent') : MAIN_AGENT,
    startedAtMs: Math.min(latest.startedAtMs || Infinity, ...timed.map((part) => part.startedAtMs)),
    endedAtMs: Math.max(...parts.map((part) => part.endedAtMs)),
    turnCount: total('turnCount'),
    chunkCount: total('chunkCount'),
    chars: total('chars'),
  };
}

/** An agent is `main`, a subagent's type, or the program that ran it. */
export function isByAgent(session: SessionInfo, { source, agent, sessionIds }: SessionFilter): boolean {
  if ((source && session.source !== source) || sessionIds?.has(session.id) === false) return false;
  return !agent || [session.agent, session.source].some((name) => name.toLowerCase() === agent.toLowerCase());
}

export function passesFilter(session: SessionInfo, filter: SessionFilter): boolean {
  const { sinceMs = -Infinity, untilMs = Infinity } = filter;
  return isByAgent(session, filter) && session.endedAtMs >= sinceMs && session.startedAtMs <= untilMs;
}
