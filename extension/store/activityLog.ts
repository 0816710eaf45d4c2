import { appendFileSync, statSync } from 'node:fs';
import type { Occasion } from '../core/hooks/occasion';
import { asObject, parseJson } from '../core/json';
import { PRIVATE_FILE, readText, replaceFile } from './files';
import type { Layout } from './layout';

/** Some two thousand entries. The older half goes when it is reached. */
const MAX_BYTES = 600_000;

export interface Given {
  /** `standing` is how the session with that id stood. */
  kind: 'passage' | 'fact' | 'note' | 'error' | 'standing';
  id: string;
  /** Where it came from. */
  sessionId?: string;
}

/** It holds ids and no text, so it cannot keep a word that was forgotten. */
export interface Activity {
  atMs: number;
  source: string;
  /** The session that was given it. */
  sessionId?: string;
  occasion: Occasion | 'tool';
  /** The hook failed or ran out of time, so the session's next one makes up for it. */
  isMissed?: boolean;
  /** Tells one run of a hook from another, since an agent may run several at once. */
  deadlineMs?: number;
  tool?: string;
  /** Of a briefing for a session, by a tool that may not write to memory itself. */
  deliveryId?: string;
  /** That memory held the answer. */
  chance?: number;
  tokens: number;
  given: Given[];
}

/** Oldest first. */
export function readActivity({ activity }: Layout): Activity[] {
  return (readText(activity) ?? '')
    .split('\n')
    .map((line) => asObject(parseJson(line)))
    .filter(
      ({ given, atMs, source }) => Array.isArray(given) && typeof atMs === 'number' && typeof source === 'string',
    ) as unknown as Activity[];
}

/** One session's entries, without those that a missed hook never passed on. */
export function activityOfSession(layout: Layout, sessionId: string): Activity[] {
  const all = readActivity(layout).filter((entry) => entry.sessionId === sessionId);
  const missed = new Set(all.flatMap(({ isMissed, deadlineMs }) => (isMissed && deadlineMs) || []));
  return all.filter(({ isMissed = false, deadlineMs = 0 }) => isMissed || !missed.has(deadlineMs));
}

/** It takes no lock, since a hook cannot wait for one. False if the store cannot be written. */
export function recordActivity(layout: Layout, entry: Activity): boolean {
  try {
    // The break comes first, so that a torn line spoils no other.
    appendFileSync(layout.activity, `\n${JSON.stringify(entry)}`, { mode: PRIVATE_FILE });
    if (statSync(layout.activity).size > MAX_BYTES) keepActivity(layout, (_, at, all) => at >= all.length / 2);
    return true;
  } catch {
    return false;
  }
}

export function keepActivity(layout: Layout, isKept: (entry: Activity, at: number, all: Activity[]) => boolean): void {
  const all = readActivity(layout);
  const kept = all.filter(isKept).map((entry) => JSON.stringify(entry));
  if (kept.length < all.length) replaceFile(layout.activity, kept.join('\n'), { durable: false });
}
