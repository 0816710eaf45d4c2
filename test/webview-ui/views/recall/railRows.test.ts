import { expect, test } from 'vitest';
import { railRows } from '../../../../webview-ui/views/recall/railRows';

/** Each row's type, indented when it is on a branch. */
function draw(...nodes) {
  const chain = nodes.map((node, at) => ({
    ...{ id: `chunk-${at}`, sessionId: 'a', agent: 'main', via: 'next', count: 1, kind: 'reply' },
    step: node.passed ? undefined : at + 1,
    ...node,
  }));
  return railRows({ chain, items: chain.filter(({ passed }) => !passed) }).map(
    (row: any) => `${row.isOnBranch ? ' ' : ''}${row.isJump ? 'jump' : row.type}${row.count ?? ''}`,
  );
}

const SUBAGENT = { sessionId: 'a/1', agent: 'Explore' };

test('a subagent leaves the rail and rejoins it', () => {
  const rows = draw({}, { ...SUBAGENT, via: 'spawn' }, SUBAGENT, { via: 'return', kind: 'report' });
  expect(rows).toEqual(['session', 'step', ' fork', ' step', ' step', 'join', 'step']);
});

test('a report stands for a subagent that was not walked through', () => {
  expect(draw({}, { kind: 'report' }, {})).toEqual(['session', 'step', ' fork', ' step', 'join', 'step']);
});

test('a chain that begins in a subagent still has its session above it', () => {
  expect(draw(SUBAGENT, { via: 'return' })).toEqual(['session', ' fork', ' step', 'join', 'step']);
});

test('another session is a jump, and a rewind is told', () => {
  const rows = draw({}, { sessionId: 'b', via: 'continue' }, { sessionId: 'b', via: 'rewind' });
  expect(rows).toEqual(['session', 'step', 'jump', 'step', 'rewind', 'step']);
});

test('an oversized chunk keeps its place, and filler is folded', () => {
  const rows = draw({}, { passed: 'filler', count: 3 }, { passed: 'duplicate' }, { passed: 'oversized' }, {});
  expect(rows).toEqual(['session', 'step', 'folded4', 'hollow', 'step']);
});
