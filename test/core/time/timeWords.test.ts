import { expect, test } from 'vitest';
import { findTimeReference } from '../../../extension/core/time/timeWords';
import { NOW } from '../../support/corpus';

test.each([
  ['yesterday', '2026-06-16', '2026-06-16'],
  ['last week', '2026-06-08', '2026-06-14'],
  ['in the last 3 days', '2026-06-14', '2026-06-17'],
  ['on Monday', '2026-06-15', '2026-06-15'],
  ['two weeks ago', '2026-05-31', '2026-06-06'],
  ['in March', '2026-03-01', '2026-03-31'],
  ['in December', '2025-12-01', '2025-12-31'],
  ['last month', '2026-05-01', '2026-05-31'],
  ['3 May 2025', '2025-05-03', '2025-05-03'],
])('"%s", on Wednesday 17 June 2026, is %s to %s', async (words, first, last) => {
  const { period } = (await findTimeReference(`what broke ${words}?`, NOW))!;
  expect([period.start, period.end].map((timeMs) => new Date(timeMs).toISOString().slice(0, 10))).toEqual([
    first,
    last,
  ]);
});

test.each(['it may fail', 'the last test', '2026-03-01T10:00:00 ERROR'])('"%s" names no time', async (text) => {
  expect(await findTimeReference(text, NOW)).toBeUndefined();
});
