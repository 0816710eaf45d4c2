import { expect, test } from 'vitest';
import { rankNotes, scoreNote } from '../../../extension/core/briefing/notes';
import { chooseReasoning, reasoningTokensFor } from '../../../extension/core/briefing/reasoning';
import { roleOfSession, rolesOf, sharesOf } from '../../../extension/core/briefing/roles';
import { usageOf } from '../../../extension/core/briefing/usage';
import { windowOf } from '../../../extension/core/briefing/windows';
import { roomOf, summaryCharsIn } from '../../../extension/core/briefing/zones';
import { parseConfig } from '../../../extension/core/config';

const config = parseConfig({}, 'the test');
const DAY = 86_400_000;

test.each([
  [0, 'normal', 0, 400],
  [101_999, 'normal', 59.9, 400],
  [102_000, 'soft-warning', 60, 200],
  [127_499, 'soft-warning', 74.9, 200],
  [127_500, 'conservative', 75, 100],
  [144_499, 'conservative', 84.9, 100],
  [144_500, 'wrap-up', 85, 60],
  [161_499, 'wrap-up', 94.9, 60],
  [161_500, 'emergency', 95, 0],
  [187_000, 'emergency', 110, 0],
] as const)('%i of a 200,000 window is %s', (used, zone, usagePercent, chars) => {
  const remainingTokens = Math.max(0, 170_000 - used);
  expect(roomOf(used, 200_000, config)).toMatchObject({
    zone,
    usagePercent,
    effectiveTokens: 170_000,
    remainingTokens,
  });
  expect(summaryCharsIn(zone, config)).toBe(chars);
});

test('the margin and the thresholds are settings', () => {
  expect(roomOf(500, 1000, parseConfig({ 'zones.safetyMargin': 0, 'zones.softWarning': 50 }, '')).zone).toBe(
    'soft-warning',
  );
});

test.each([
  ['developer', [50_000, 20_000, 20_000, 10_000], 3],
  ['senior_software_engineer', [40_000, 20_000, 25_000, 15_000], 5],
  ['qa_expert', [40_000, 15_000, 30_000, 15_000], 5],
  ['tech_lead', [30_000, 15_000, 40_000, 15_000], 5],
  ['investigator', [35_000, 15_000, 35_000, 15_000], 5],
])('%s shares 100,000 remaining tokens', (name, shares, notesLimit) => {
  const role = rolesOf(config).get(name)!;
  expect([Object.values(sharesOf(role, 100_000)), role.notesLimit]).toEqual([shares, notesLimit]);
});

test('a subagent takes its role from its type, and users can add to both', () => {
  const own = parseConfig(
    { 'briefing.roles': { writer: { context: 60 } }, 'briefing.subagentRoles': { docs: 'writer' } },
    '',
  );
  const roleOf = (agentType: string) => roleOfSession({ id: 'a', source: 'x', parentId: 'p', agentType }, own);
  expect(['Explore', 'code-reviewer', 'qa-expert', 'general-purpose', 'docs-reviewer'].map(roleOf)).toEqual([
    'investigator',
    'tech_lead',
    'qa_expert',
    'developer',
    'writer',
  ]);
  expect(rolesOf(own).get('writer')).toMatchObject({ context: 60, errors: 10 });
});

const note = (id: string, fields: object) =>
  ({ id, text: id, priority: 'medium', roles: [], createdAtMs: 10 * DAY, ...fields }) as any;
const AUDIENCE = { role: 'qa_expert', group: 'main', nowMs: 10 * DAY };

test('a note scores priority × 4, its group 2, its role 1.5, and its freshness up to 1', () => {
  expect(scoreNote(note('a', { priority: 'critical', group: 'main', roles: ['qa_expert'] }), AUDIENCE)).toBe(20.5);
  expect(scoreNote(note('b', { priority: 'low', group: 'other', createdAtMs: 7 * DAY }), AUDIENCE)).toBe(4.25);
});

test('a fitting medium note beats a stale high one, except in the conservative zone, which drops low notes', () => {
  const notes = [
    note('low', { priority: 'low' }),
    note('high', { priority: 'high', createdAtMs: 0 }),
    note('fitting', { group: 'main', roles: ['qa_expert'] }),
  ];
  expect(rankNotes(notes, AUDIENCE, 'normal').map(({ id }) => id)).toEqual(['fitting', 'high', 'low']);
  expect(rankNotes(notes, AUDIENCE, 'conservative').map(({ id }) => id)).toEqual(['high', 'fitting']);
});

test('the newest note wins a tie', () => {
  const tied = [note('older', { createdAtMs: 11 * DAY }), note('newer', { createdAtMs: 12 * DAY })];
  expect(rankNotes(tied, AUDIENCE, 'normal')[0].id).toBe('newer');
});

test('reasoning is the two newest of each allowed role, five in all, completions first', () => {
  const said = (role: string, kind: string, timeMs: number) => ({ role, kind, timeMs, text: `${timeMs}` });
  const statements = [
    ...[said('developer', 'completion', 1), said('developer', 'understanding', 2), said('developer', 'decision', 3)],
    ...[
      said('qa_expert', 'completion', 4),
      said('qa_expert', 'understanding', 5),
      said('investigator', 'completion', 6),
    ],
    ...[said('senior_software_engineer', 'decision', 7), said('senior_software_engineer', 'understanding', 8)],
  ];
  expect(chooseReasoning(statements, rolesOf(config).get('tech_lead')!).map(({ timeMs }) => timeMs)).toEqual([
    4, 7, 3, 8, 5,
  ]);
});

test.each([
  ['developer', 0, undefined, 0],
  ['developer', 1, undefined, 800],
  ['developer', 0, 'minimal', 400],
  ['qa_expert', 0, undefined, 800],
  ['qa_expert', 0, 'full', 1200],
  ['qa_expert', 2, 'off', 0],
] as const)('%s at iteration %i with level %s gets %i tokens of reasoning', (role, iteration, level, tokens) => {
  expect(reasoningTokensFor(level, rolesOf(config).get(role)!, iteration, config)).toBe(tokens);
});

test('usage is the last record; a compaction resets it to an estimate until the next', () => {
  const turn = (kind: string, text: string, promptTokens?: number) =>
    ({ key: '', timeMs: 0, kind, text, usage: promptTokens && { promptTokens, outputTokens: 50 } }) as any;
  const turns = [turn('reply', 'a', 90_000), turn('reply', 'b', 150_000), turn('prompt', 'c')];
  expect(usageOf(turns)).toMatchObject({ usedTokens: 150_050, isEstimate: false });
  turns.push(turn('compaction', ''), turn('summary', 'x'.repeat(4000)));
  expect(usageOf(turns)).toMatchObject({ usedTokens: 1000, isEstimate: true });
  expect(usageOf([...turns, turn('reply', 'd', 20_000)]).points.map(({ tokens }) => tokens)).toEqual([
    90_050, 150_050, 0, 20_050,
  ]);
});

test.each([
  [{ given: 9000, stated: 5000 }, 9000, 'given'],
  [{ stated: 258_400, editor: { 'gpt-5': 1 }, model: 'gpt-5' }, 258_400, 'transcript'],
  [{ editor: { 'gpt-4o': 64_000 }, model: 'copilot/gpt-4o' }, 64_000, 'editor'],
  [{ editor: { 'gpt-4o': 64_000 }, model: 'gpt-4o', isOutsideEditor: true }, 128_000, 'table'],
  [{ model: 'gpt-4o-mini' }, 128_000, 'table'],
  [{ model: 'gpt-4.1' }, 1_047_576, 'table'],
  [{ model: 'claude-sonnet-4-5[1m]' }, 1_000_000, 'table'],
  [{ model: 'something-new' }, 200_000, 'default'],
  [{ model: 'claude-opus-4-6', peakPromptTokens: 230_000 }, 1_000_000, 'observed'],
])('the window for %j is %i, from the %s', (clues, tokens, source) => {
  expect(windowOf(clues, config)).toEqual({ tokens, source, isGuess: source === 'default' });
});

test.each([
  [{ model: 'claude-opus-5-5' }, 1_000_000, false],
  [{ model: 'claude-sonnet-4-5-20250929' }, 200_000, false],
  [{ model: 'claude-opus-4-6' }, 200_000, true],
  [{ model: 'claude-next' }, 200_000, true],
  [{ model: 'something-new', statedElsewhere: 400_000 }, 400_000, false],
  [{ model: 'something-new', peakPromptTokens: 250_000 }, 400_000, true],
])('the window for %j is %i; a guess: %s', (clues, tokens, isGuess) => {
  expect(windowOf(clues, config)).toMatchObject({ tokens, isGuess });
});
