import type { Config } from '../config';

export const ZONES = ['normal', 'soft-warning', 'conservative', 'wrap-up', 'emergency'] as const;

export type Zone = (typeof ZONES)[number];

/** How full a context window is. */
export interface Room {
  zone: Zone;
  /** Rounded down to a tenth, so that it never shows a threshold that has not been reached. */
  usagePercent: number;
  usedTokens: number;
  windowTokens: number;
  /** The window less the safety margin. */
  effectiveTokens: number;
  remainingTokens: number;
  /** Where each zone starts. */
  thresholds: { zone: Zone; fromPercent: number }[];
}

export function roomOf(usedTokens: number, windowTokens: number, config: Config): Room {
  const effectiveTokens = Math.max(1, Math.round(windowTokens * (1 - config['zones.safetyMargin'])));
  const starts = [
    0,
    config['zones.softWarning'],
    config['zones.conservative'],
    config['zones.wrapUp'],
    config['zones.emergency'],
  ];
  const thresholds = ZONES.map((zone, at) => ({ zone, fromPercent: starts[at] }));
  // Compared without dividing, so that a boundary is exact.
  const reached = thresholds.findLast(({ fromPercent }) => usedTokens * 100 >= fromPercent * effectiveTokens);
  return {
    zone: reached?.zone ?? 'normal',
    usagePercent: Math.floor((usedTokens * 1000) / effectiveTokens) / 10,
    usedTokens,
    windowTokens,
    effectiveTokens,
    remainingTokens: Math.max(0, effectiveTokens - usedTokens),
    thresholds,
  };
}

/** A guess raises no alarm: the zone goes no further than the soft warning, with the room that is left there. */
export function withoutAlarm(room: Room, config: Config): Room {
  if (ZONES.indexOf(room.zone) <= ZONES.indexOf('soft-warning')) return room;
  const remainingTokens = Math.round(room.effectiveTokens * (1 - config['zones.conservative'] / 100));
  return { ...room, zone: 'soft-warning', remainingTokens };
}

export function summaryCharsIn(zone: Zone, config: Config): number {
  return config['zones.summaryChars'].at(ZONES.indexOf(zone)) ?? 0;
}
