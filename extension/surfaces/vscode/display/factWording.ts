import type { FactItem } from '../../../core/facts/factItem';
import type { Route } from '../explorer/protocol';

/** Why the fact may not hold, if anything speaks against it. */
export function doubtAbout({ gone, otherBranch, status }: FactItem): string | undefined {
  if (gone) return `Doubtful: the checkout no longer has ${gone.join(', ')}`;
  if (otherBranch) return `On the branch ${otherBranch}`;
  return status === 'replaced' ? 'Since replaced' : undefined;
}

export function routeToSource({ sessionId, turnKey }: FactItem['sources'][number]): Route {
  return { view: 'sessions', session: sessionId, turn: turnKey };
}
