import type { PassReason } from '../answers/context';
import type { Direction, Edge, Graph } from './graph';

const WALK_LIMITS = { depth: 50, expansions: 200, candidates: 10, otherAgentsInARow: 5 };

export type Role = { tokens: number; passed?: undefined } | { passed: PassReason };

export interface WalkNode extends Edge {
  /** Absent on a step. */
  passed?: PassReason;
}

/** The nodes in the order walked, from the seed. It ends with a step, or is the seed alone. */
export type Walk = WalkNode[];

/** Depth first with backtracking. A walk is emitted at a dead end, the depth limit or the budget. */
export function walkFrom(
  graph: Graph,
  seed: number,
  direction: Direction,
  roleOf: (chunk: number) => Role,
  budget: number,
): Walk[] {
  const walks = new Map<string, Walk>();
  const path: WalkNode[] = [];
  // For this path only: another branch may pass through the same chunk.
  const visited = new Set<number>();
  let expansions = 0;

  const emit = (): void => {
    const end = path.findLastIndex(({ passed }) => !passed || passed === 'oversized');
    const walk = path.slice(0, Math.max(0, end) + 1);
    const steps = walk.filter(({ passed }) => !passed).map(({ chunk }) => chunk);
    if (walks.size < WALK_LIMITS.candidates && !walks.has(steps.join())) walks.set(steps.join(), walk);
  };

  const visit = (edge: Edge, spent: number, othersInARow: number): void => {
    const role = roleOf(edge.chunk);
    const total = spent + (role.passed ? 0 : role.tokens);
    const others = role.passed === 'other-agent' ? othersInARow + 1 : 0;
    if (path.length > 0 && (total > budget || others > WALK_LIMITS.otherAgentsInARow)) return emit();
    expansions++;
    path.push({ ...edge, passed: role.passed });
    visited.add(edge.chunk);
    const edges = path.length > WALK_LIMITS.depth ? [] : graph.edgesFrom(edge.chunk, direction);
    const unvisited = edges.filter(({ chunk }) => !visited.has(chunk));
    if (unvisited.length === 0 || expansions >= WALK_LIMITS.expansions) emit();
    for (const next of unvisited) {
      if (expansions < WALK_LIMITS.expansions && walks.size < WALK_LIMITS.candidates) visit(next, total, others);
    }
    visited.delete(edge.chunk);
    path.pop();
  };

  visit({ chunk: seed, type: 'next' }, 0, 0);
  return [...walks.values()];
}

/** A walk back, turned round: each node's edge is then the one that leads to it. */
export function oldestFirst(walk: Walk): Walk {
  return walk.map((node, at): WalkNode => ({ ...node, type: walk.at(at + 1)?.type ?? 'next' })).reverse();
}
