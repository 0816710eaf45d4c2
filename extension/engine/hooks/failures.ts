import type { ErrorCode } from '../../core/envelope';
import { plural } from '../../core/text/shorten';
import { DAY_MS, isoTime, localMinute } from '../../core/time/dates';
import type { HookFailure } from '../../store/hookFailures';

const CAUSES: Partial<Record<ErrorCode, string>> = {
  timeout: 'ran out of time. Hooks are quicker while the editor is open',
  'invalid-input': 'was sent an event that Retrace could not read. An update of Retrace may know it',
  'invalid-config': "could not read the store's config.json",
  'newer-format': 'met a store from a newer release. Update Retrace',
};

export interface HookFailures {
  /** In the last day. */
  count: number;
  lastAt: string;
  /** Of the last one. */
  cause: ErrorCode;
  message: string;
}

export function recentFailuresOf(agent: string, all: HookFailure[]): HookFailures | undefined {
  const recent = all.filter(({ source, atMs }) => source === agent && Math.abs(Date.now() - atMs) < DAY_MS);
  const last = recent.at(-1);
  if (!last) return undefined;
  const { atMs, cause } = last;
  const what = CAUSES[cause] ?? `failed (${cause}). Check the store`;
  const earlier = recent.length > 1 ? ` ${plural(recent.length, 'hook')} failed in the last day.` : '';
  const message = `At ${localMinute(atMs)} a hook ${what}.${earlier}`;
  return { count: recent.length, lastAt: isoTime(atMs), cause, message };
}
