import type { SessionPart } from '../sessions/session';

/** A place in a session that stays valid when chunks are rebuilt, and across shards. */
export interface Anchor {
  sessionId: string;
  /** A turn's key, a time, or an end of the session. */
  at: { turnKey: string } | { timeMs: number } | 'start' | 'end';
}

export type LinkType = 'spawn' | 'return' | 'continue' | 'rewind';

/** An edge other than the one from each chunk to the next, which their order gives. */
export interface Link {
  type: LinkType;
  from: Anchor;
  to: Anchor;
}

export function linksOf({ id, turns, part, ...facts }: SessionPart): Link[] {
  const links: Link[] = [];
  const start: Anchor = { sessionId: id, at: 'start' };
  if (part === 0 && facts.parentId && turns.length > 0) {
    const at = facts.parentTurnKey ? { turnKey: facts.parentTurnKey } : { timeMs: turns[0].timeMs };
    links.push({ type: 'spawn', from: { sessionId: facts.parentId, at }, to: start });
  }
  if (part === 0 && facts.forkedFrom) {
    const at = facts.forkedAfter ? { turnKey: facts.forkedAfter } : 'end';
    links.push({ type: 'continue', from: { sessionId: facts.forkedFrom, at }, to: start });
  }
  for (const { key, kind, after, subagentId } of turns) {
    if (!after && !subagentId) continue;
    const here: Anchor = { sessionId: id, at: { turnKey: key } };
    if (after) links.push({ type: 'rewind', from: { sessionId: id, at: { turnKey: after } }, to: here });
    if (!subagentId) continue;
    if (kind === 'task') links.push({ type: 'spawn', from: here, to: { sessionId: subagentId, at: 'start' } });
    else links.push({ type: 'return', from: { sessionId: subagentId, at: 'end' }, to: here });
  }
  return links;
}
