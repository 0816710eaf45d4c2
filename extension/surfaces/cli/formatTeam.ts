import { betweenMarkers } from '../../core/text/ownOutput';
import { plural } from '../../core/text/shorten';
import type { OutputOf } from '../../engine/operations';
import { printable, style, type Printed } from './output';

export function formatSharing({
  diff,
  isApplied,
  leftOut,
  overriddenIds,
  summary,
  warnings,
}: OutputOf<'shareFacts'>): Printed {
  const coloured = betweenMarkers(printable(diff))
    .split('\n')
    .map((line) => (line.startsWith('+') ? style.green(line) : line.startsWith('-') ? style.red(line) : line));
  const notes = [
    overriddenIds.length > 0 && `${plural(overriddenIds.length, 'line')} that people edited or deleted will stay so.`,
    diff && !isApplied && 'Nothing has been written yet. --yes does it without asking.',
  ];
  return {
    text: [diff && !isApplied && coloured.join('\n'), printable(summary)].filter(Boolean).join('\n\n'),
    warnings: [...warnings, ...leftOut.map(({ id, subject, reason }) => `Left out "${subject}" (${id}). ${reason}`)],
    note: notes.filter(Boolean).join(' '),
  };
}
