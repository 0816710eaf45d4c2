import type { Zone } from '../../../core/briefing/zones';
import type { Measured } from '../../../engine/briefing/measure';

/** Such as "wrap-up, 88% used, estimated". */
export function zoneText({ zone, usagePercent, isEstimate, isWindowGuess }: Measured): string {
  return `${zone}, ${Math.floor(usagePercent)}% used${isEstimate || isWindowGuess ? ', estimated' : ''}`;
}

export function needsHandoff(zone: Zone): boolean {
  return zone === 'wrap-up' || zone === 'emergency';
}
