import type { ChainNode, Context, ContextItem } from '../../../extension/core/answers/context';

export type RailRow = { key: string; isOnBranch: boolean } & (
  | { type: 'session'; sessionId: string; item?: ContextItem; isJump: boolean }
  | { type: 'fork'; agent: string }
  | { type: 'join' }
  | { type: 'rewind' }
  | { type: 'step'; item: ContextItem }
  | { type: 'hollow'; node: ChainNode }
  | { type: 'folded'; count: number }
);

/** What the user may want back keeps its place; the rest is folded. */
const HOLLOW = new Set<ChainNode['passed']>(['oversized', 'over-budget', 'excluded']);

/** The chain as the rows that draw it, from the top. */
export function railRows({ chain, items }: Pick<Context, 'chain' | 'items'>): RailRow[] {
  const rows: RailRow[] = [];
  const sessionRow = (sessionId: string): RailRow => ({
    type: 'session',
    key: `session ${rows.length}`,
    isOnBranch: false,
    sessionId,
    item: items.find((one) => one.sessionId === sessionId),
    isJump: rows.length > 0,
  });
  // A chain may begin inside a subagent, and need never leave it.
  let mainId = (chain.find(({ agent }) => agent === 'main') ?? chain.at(0))?.sessionId;
  if (mainId) rows.push(sessionRow(mainId));
  let branchId: string | undefined;
  for (const node of chain) {
    const { id, sessionId, agent } = node;
    const item = node.step === undefined ? undefined : items.find((one) => one.id === id);
    // A report stands for its subagent's work when the chain did not walk through that.
    const isReport = item?.kind === 'report' && agent === 'main' && node.via !== 'return';
    const isOnBranch = agent !== 'main' || isReport;
    const branch = isReport ? id : sessionId;
    if (branchId && branchId !== branch) rows.push({ type: 'join', key: `join ${id}`, isOnBranch: false });
    if (agent === 'main' && sessionId !== mainId) {
      rows.push(sessionRow(sessionId));
      mainId = sessionId;
    }
    if (isOnBranch && branchId !== branch)
      rows.push({ type: 'fork', key: `fork ${id}`, isOnBranch, agent: isReport ? 'subagent' : agent });
    branchId = isOnBranch ? branch : undefined;
    if (node.via === 'rewind') rows.push({ type: 'rewind', key: `rewind ${id}`, isOnBranch });

    const previous = rows.at(-1);
    if (item) rows.push({ type: 'step', key: id, isOnBranch, item });
    else if (HOLLOW.has(node.passed)) rows.push({ type: 'hollow', key: id, isOnBranch, node });
    else if (previous?.type === 'folded') previous.count += node.count;
    else rows.push({ type: 'folded', key: id, isOnBranch, count: node.count });
  }
  return rows;
}
