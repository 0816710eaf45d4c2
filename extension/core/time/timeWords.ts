import { calendarPeriod, DAY_MS, type Period } from './dates';

export interface TimeReference {
  text: string;
  index: number;
  /** Counted from now, as "yesterday" is and "3 May 2026" is not. */
  isRelative: boolean;
  /** The latest period that the words can mean. */
  period: Period;
  /** It names no year, so it can mean that period of an earlier one. */
  recursYearly: boolean;
  /** 1 inside the period, falling to 0 away from it. */
  fitOf(timeMs: number): number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH = `(?:${MONTHS.join('|')})`;
const COUNT = String.raw`\d{1,3}|an?|one|two|three|four|five|six|seven|eight|nine|ten`;
const WEEKDAY = '(?:mon|tues|wednes|thurs|fri|satur|sun)day';
const ORDINAL = String.raw`\d{1,2}(?:st|nd|rd|th)?`;

const CALENDAR_UNIT = /\b(this|last) (week|month|year)\b/i;
const STRETCH = new RegExp(String.raw`\b(?:last|past) (?:(${COUNT}|few) )?(day|week|month|year)s?\b`, 'i');
const RELATIVE_DAY = new RegExp(
  String.raw`\b(?:today|yesterday|last night|this (?:morning|afternoon)|(?:${COUNT}) (day|week|month)s? ago|(?:last|on) ${WEEKDAY})\b`,
  'i',
);
const DATE = new RegExp(
  String.raw`\b(?:\d{4}-\d\d-\d\d|${ORDINAL} (?:of )?${MONTH}(?:,? \d{4})?|${MONTH} ${ORDINAL}(?:,? ?\d{4})?)(?![\w:]| \d\d:)`,
  'i',
);
// "May" and "March" are verbs too, so a month needs a year after it or a preposition before it.
const WHOLE_MONTH = new RegExp(String.raw`\b(?:(${MONTH}),? (\d{4})|(?:in|during|of|last|from) (${MONTH}))\b`, 'i');
const WHOLE_YEAR = /\b(?:in|during) (20\d\d)\b/i;

const YEAR_MS = 365.2425 * DAY_MS;
const EARLIER_YEAR_FIT = 0.8;
const NEAR_MISS_FIT = 0.6;

export async function findTimeReference(text: string, nowMs: number): Promise<TimeReference | undefined> {
  const now = new Date(nowMs);
  let match = DATE.exec(text) ?? RELATIVE_DAY.exec(text);
  if (match) {
    const { parseDate } = await import('chrono-node/en');
    const isRelative = !DATE.test(match[0]);
    const recurs = !isRelative && !/\d{4}/.test(match[0]);
    const date = parseDate(match[0].replace(/,(?=\d)/, ', ').replace(/^on /i, 'last '), now);
    if (!date) return undefined;
    if (recurs && date > now) date.setFullYear(date.getFullYear() - 1);
    // "Two weeks ago" is a week, not a day.
    const slackMs = ({ week: 3, month: 15 }[match.at(1)?.toLowerCase() ?? ''] ?? 0) * DAY_MS;
    const { start, end } = calendarPeriod(date.getFullYear(), date.getMonth() + 1, date.getDate());
    return referenceOf(match, { start: start - slackMs, end: end + slackMs }, isRelative, recurs);
  }
  if ((match = WHOLE_MONTH.exec(text))) {
    const month = MONTHS.indexOf((match.at(1) ?? match[3]).toLowerCase()) + 1;
    const year = Number(match.at(2) ?? now.getFullYear() - (month > now.getMonth() + 1 ? 1 : 0));
    return referenceOf(match, calendarPeriod(year, month), false, match.at(2) === undefined);
  }
  if ((match = WHOLE_YEAR.exec(text))) return referenceOf(match, calendarPeriod(Number(match[1])), false);
  match = CALENDAR_UNIT.exec(text);
  if (match && !/\bthe $/i.test(text.slice(0, match.index))) {
    return referenceOf(
      match,
      calendarUnit(match[2].toLowerCase(), match[1].toLowerCase() === 'last' ? 1 : 0, now),
      true,
    );
  }
  if ((match = STRETCH.exec(text))) {
    const days = countOf(match.at(1) ?? 'a') * ({ week: 7, month: 31, year: 366 }[match[2].toLowerCase()] ?? 1);
    return referenceOf(match, { start: nowMs - days * DAY_MS, end: nowMs }, true);
  }
  return undefined;
}

function referenceOf(match: RegExpExecArray, period: Period, isRelative: boolean, recursYearly = false): TimeReference {
  // People are vague about time, and often speak of a thing some days after it.
  const fadeMs = isRelative ? Math.min(period.end - period.start, 7 * DAY_MS) : 14 * DAY_MS;
  const middle = (period.start + period.end) / 2;
  return {
    text: match[0],
    index: match.index,
    isRelative,
    period,
    recursYearly,
    fitOf(timeMs): number {
      const yearsEarlier = recursYearly ? Math.max(0, Math.round((middle - timeMs) / YEAR_MS)) : 0;
      const shifted = timeMs + yearsEarlier * YEAR_MS;
      const distanceMs = Math.max(period.start - shifted, shifted - period.end, 0);
      const fit = distanceMs === 0 ? 1 : NEAR_MISS_FIT * Math.max(0, 1 - distanceMs / fadeMs);
      return yearsEarlier > 0 ? fit * EARLIER_YEAR_FIT : fit;
    },
  };
}

function calendarUnit(unit: string, back: number, now: Date): Period {
  if (unit === 'year') return calendarPeriod(now.getFullYear() - back);
  if (unit === 'month') {
    const first = new Date(now.getFullYear(), now.getMonth() - back, 1);
    return calendarPeriod(first.getFullYear(), first.getMonth() + 1);
  }
  const monday = now.getDate() - ((now.getDay() + 6) % 7) - 7 * back;
  const startOf = (day: number): number => new Date(now.getFullYear(), now.getMonth(), day).getTime();
  return { start: startOf(monday), end: startOf(monday + 7) - 1 };
}

function countOf(word: string): number {
  const spelt = 'one two three four five six seven eight nine ten'.split(' ').indexOf(word.toLowerCase()) + 1;
  return Number(word) || spelt || (/^few$/i.test(word) ? 4 : 1);
}
