/** `2026-04-11`, in the user's time zone. */
export function localDay(timeMs: number): string {
  const date = new Date(timeMs);
  const twoDigits = (value: number): string => String(value).padStart(2, '0');
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

export function localMinute(timeMs: number): string {
  return `${localDay(timeMs)} ${new Date(timeMs).toTimeString().slice(0, 5)}`;
}

export function isoTime(timeMs: number): string {
  return new Date(timeMs).toISOString();
}

export const DAY_MS = 86_400_000;

export interface Period {
  start: number;
  end: number;
}

export function calendarPeriod(year: number, month?: number, day?: number): Period {
  const start = new Date(year, (month ?? 1) - 1, day ?? 1);
  const next = day ? new Date(year, start.getMonth(), day + 1) : new Date(year, month ?? 12, 1);
  return { start: start.getTime(), end: next.getTime() - 1 };
}
