import type { Staleness } from '../extension/core/origins/staleness';
import { agentOf } from '../extension/core/sessions/agents';

export const STALENESS_REMARKS: Record<Staleness, string> = {
  'file-gone': 'The file is gone',
  'lines-gone': 'No longer in the file',
};

export function sourceLabel(source: string): string {
  return agentOf(source).label;
}

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

/** Such as "950" or "12.4K". */
export function compact(value: number): string {
  return value.toLocaleString('en-US', { notation: 'compact', maximumFractionDigits: 1 });
}

export function plural(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Such as "Mar 4", with the year unless it is this one. */
export function day(isoTime: string): string {
  const date = new Date(isoTime);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return date.toLocaleDateString('en-US', { month: 'short', day: 'numeric', year });
}

export function clock(isoTime: string): string {
  return new Date(isoTime).toLocaleTimeString('en-US', { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
}

export function moment(isoTime: string): string {
  return `${day(isoTime)} ${clock(isoTime)}`;
}
