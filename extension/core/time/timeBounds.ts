import { calendarPeriod, DAY_MS, type Period } from './dates';
import { RetraceError } from '../envelope';
import { findTimeReference } from './timeWords';

const UNIT_MS = { h: 3_600_000, d: DAY_MS, w: 7 * DAY_MS };
const ISO_DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/;

/** The first or the last moment of the period that `text` names, in the user's time zone. */
export async function parseTimeBound(text: string, bound: 'start' | 'end', nowMs: number): Promise<number> {
  const trimmed = text.trim();
  const ago = /^(\d{1,5})([hdw])$/.exec(trimmed);
  if (ago) return nowMs - Number(ago[1]) * UNIT_MS[ago[2] as keyof typeof UNIT_MS];
  const period = ISO_DATE.test(trimmed) ? isoPeriod(trimmed) : await spokenPeriod(trimmed, nowMs);
  if (period) return period[bound];
  throw new RetraceError(
    'invalid-input',
    `Cannot read "${text}" as a date. Write it as 2026-03-01, 2026-03-01T14:00, 7d or "last Monday".`,
  );
}

function isoPeriod(text: string): Period | undefined {
  const [year, month, day] = text.split('-').map(Number) as [number, number?, number?];
  const period = calendarPeriod(year, month, day);
  const start = new Date(period.start);
  return start.getMonth() === (month ?? 1) - 1 && start.getDate() === (day ?? 1) ? period : undefined;
}

async function spokenPeriod(text: string, nowMs: number): Promise<Period | undefined> {
  // 01/02/2026 is two different days, depending on who wrote it.
  if (text.length > 100 || /^\d{1,2}[/.-]\d{1,2}\b/.test(text)) return undefined;
  for (const phrase of [text, `in ${text}`, `on ${text}`]) {
    const reference = await findTimeReference(phrase, nowMs);
    if (reference?.text === phrase) return reference.period;
  }
  const { parse } = await import('chrono-node/en');
  const found = parse(text, new Date(nowMs)).at(0);
  if (found?.text !== text) return undefined;
  const { start } = found;
  const date = start.date();
  // Memory is of the past, so a date without a year is the last one.
  if (!start.isCertain('year') && start.isCertain('month') && date.getTime() > nowMs)
    date.setFullYear(date.getFullYear() - 1);
  if (start.isCertain('hour')) return { start: date.getTime(), end: date.getTime() };
  if (start.isCertain('weekday') && date.getTime() > nowMs + DAY_MS / 2) date.setDate(date.getDate() - 7);
  const isWholeMonth = start.isCertain('month') && !start.isCertain('day') && !start.isCertain('weekday');
  return calendarPeriod(date.getFullYear(), date.getMonth() + 1, isWholeMonth ? undefined : date.getDate());
}
