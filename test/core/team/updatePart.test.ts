import { format } from 'prettier';
import { expect, test } from 'vitest';
import { updatePart } from '../../../extension/core/team/updatePart';

const LINES = { a1: '- Rule: Lint first.', b2: '- Decided: Use UTC.', c3: '- Found: Jobs retry twice.' };

function share(text: string, lines: Record<string, string>, { writer = 'aa', resting = [], others = [] } = {}) {
  const wanted = Object.entries(lines).map(([id, line]) => ({ factIds: id.split(' '), line }));
  return updatePart(text, { writer, wanted, restingIds: new Set(resting), otherIds: new Set(others) });
}
const bulletsIn = (text: string) => text.match(/^[-*] .*/gm) ?? [];
const FIRST = share('# Shop\n', LINES).text;

test('the part is added at the end, and a second run changes nothing', () => {
  expect(FIRST.replace(/\.[0-9a-f]{6}/g, '').split('\n')).toEqual([
    ...['# Shop', '', expect.stringMatching(/^<!-- retrace:begin.*-->$/), '', '## What this project has learnt', ''],
    ...[...Object.values(LINES), '', '<!-- retrace:wrote aa a1 b2 c3 -->', '<!-- retrace:end -->', ''],
  ]);
  expect(share(FIRST, LINES)).toEqual({ text: FIRST, added: 0, changed: 0, removed: 0, overriddenIds: [] });
  expect(share('# Shop', {}).text).toBe('# Shop');
});

test('a line is added in its place, reworded where it stands, and removed', () => {
  const { text, ...counts } = share(FIRST, { a1: '- Rule: Lint last.', d4: '- Decided: Keep Redis.', c3: LINES.c3 });
  expect(bulletsIn(text)).toEqual(['- Rule: Lint last.', '- Decided: Keep Redis.', LINES.c3]);
  expect(counts).toMatchObject({ added: 1, changed: 1, removed: 1 });
  expect(share(share(FIRST, {}).text, LINES).text).toBe(FIRST);
});

test("people's edited, deleted and added lines survive rewording, a rest and a drop", () => {
  const edited = FIRST.replace('Lint first', 'Lint twice').replace(`${LINES.b2}\n`, '- Ask Operations.\n');
  expect(share(edited, LINES)).toMatchObject({ text: edited, overriddenIds: ['a1', 'b2'] });
  expect(share(edited, { ...LINES, a1: '- Rule: Never lint.' }).text).toBe(edited);
  const rested = share(edited, { c3: LINES.c3 }, { resting: ['a1', 'b2'] }).text;
  expect(share(rested, LINES).text).toBe(edited);
  expect(bulletsIn(share(edited, {}).text)).toEqual(['- Rule: Lint twice.', '- Ask Operations.']);
});

test('a deleted line stays deleted when its fact gets another id', () => {
  const without = FIRST.replace(`${LINES.a1}\n`, '');
  for (const id of ['e5', 'e5 a1'])
    expect(bulletsIn(share(without, { [id]: LINES.a1, b2: LINES.b2 }).text)).toEqual([LINES.b2]);
});

test("a teammate's lines, and another project's, are neither removed nor repeated", () => {
  const theirs = { f6: LINES.b2, d4: '- Fixed: The cache.' };
  const both = share(FIRST, theirs, { writer: 'bb' }).text;
  expect(bulletsIn(both)).toEqual([...Object.values(LINES), theirs.d4]);
  expect([share(both, LINES).text, share(both, theirs, { writer: 'bb' }).text]).toEqual([both, both]);
  expect(bulletsIn(share(both, {}, { others: ['c3'] }).text)).toEqual([LINES.c3, theirs.d4]);
});

test('a line is still ours after a formatter has wrapped it', async () => {
  const lines = { a1: '- Rule: Run *every* check_name that the release needs, before you push.' };
  const formatted = await format(share('', lines).text, { parser: 'markdown', proseWrap: 'always', printWidth: 30 });
  expect(formatted).toContain('_every_');
  expect(share(formatted, lines)).toMatchObject({ text: formatted, overriddenIds: [] });
  expect(share(formatted, {}).text).not.toMatch(/Rule|push/);
});

test('markers in a code block are an example', () => {
  const manual = '```md\n<!-- retrace:begin -->\n```\n';
  expect(share(manual, LINES).text).toBe(FIRST.replace('# Shop\n', manual));
});

test.each([
  [FIRST + FIRST, 'Line 15 is a second retrace:begin'],
  [`${FIRST}<!-- retrace:end -->`, 'Line 13 is a second retrace:end'],
  [FIRST.replace('<!-- retrace:end -->', ''), 'Line 3 has a retrace:begin that no retrace:end follows'],
  [FIRST.replace(/<!-- retrace:begin.*/, ''), 'Line 11 has a retrace:wrote outside the part'],
  [FIRST.replace('retrace:end -->', 'retrace:end'), 'Line 12 is a damaged marker'],
  [FIRST.replace('b2.', 'b2 '), 'Line 11 is a damaged list'],
  [FIRST.replace(LINES.b2, '<<<<<<< HEAD'), 'Line 8 belongs to a merge conflict'],
  ['# Shop\n```\n', 'Line 2 opens a code block that never ends'],
])('damage %# is named with its line', (text, message) => {
  expect(() => share(text, LINES)).toThrow(message);
});
