import type { Context } from '../../core/answers/context';
import { localMinute } from '../../core/time/dates';
import { plural, shorten, withCommas } from '../../core/text/shorten';
import type { OutputOf } from '../../engine/operations';
import { printable, style, type Printed } from './output';

export function formatContext({
  text,
  tokens,
  budget,
  facts: known,
  items,
  dropped,
  quality,
  warnings,
  relatedTerms = [],
}: Context): Printed {
  const coloured = text
    .replace(/^## \d{4}-\d\d-\d\d.*$/gm, (header) => style.bold(style.cyan(header)))
    .replace(/^\[\d+\/\d+\]/gm, style.green)
    .replace(/^<\/?retrace-memory>$/gm, style.dim);
  const facts = [
    `${withCommas(tokens)} of ${plural(budget, 'token')}`,
    ...(known.length > 0 ? [plural(known.length, 'fact')] : []),
    plural(items.length, 'passage'),
    `${dropped.length} dropped`,
    `${quality.level} match`,
    ...(relatedTerms.length > 0 ? [`related: ${printable(relatedTerms.join(', '))}`] : []),
  ];
  return { text: coloured, warnings, note: known.length + items.length > 0 ? facts.join(' · ') : undefined };
}

export function formatProjects({ projects }: OutputOf<'projects'>): Printed {
  if (projects.length === 0) return { note: 'Nothing is in memory yet. Run "retrace ingest".' };
  const rows = projects.map(({ name, sessions, lastActiveAt, path }) => [name, sessions, minuteOf(lastActiveAt), path]);
  return { text: table(['Name', 'Sessions', 'Last active', 'Path'], rows) };
}

export function formatSessions({ sessions, warnings }: Omit<OutputOf<'sessions'>, 'total'>): Printed {
  if (sessions.length === 0) return { warnings, note: warnings.length > 0 ? undefined : 'No session matches.' };
  const rows = sessions.map(({ id, endedAt, source, title }) => [id, minuteOf(endedAt), source, shorten(title, 60)]);
  return { text: table(['Id', 'Last active', 'Source', 'Title'], rows), warnings };
}

export function formatHistory({ sessions, warnings }: OutputOf<'history'>): Printed {
  if (sessions.length === 0)
    return { warnings, note: warnings.length > 0 ? undefined : 'No session touched that file.' };
  const rows = sessions.map(({ id, touchedAt, edits, reads, title }) => [
    id,
    minuteOf(touchedAt),
    edits,
    reads,
    shorten(title, 60),
  ]);
  return { text: table(['Session', 'Last touched', 'Edits', 'Reads', 'Title'], rows), warnings };
}

export function formatTopics({ topics, warnings }: OutputOf<'topics'>): Printed {
  const rows = topics.map(({ label, chunks, sessions, lastActiveAt }) => [
    label,
    chunks,
    sessions,
    minuteOf(lastActiveAt),
  ]);
  return {
    text: rows.length > 0 ? table(['Topic', 'Passages', 'Sessions', 'Last active'], rows) : undefined,
    warnings,
  };
}

export function formatStats(stats: OutputOf<'stats'>): Printed {
  const rows = [
    ['Store', stats.store],
    ['Size', `${(stats.bytes / 1e6).toFixed(1)} MB`],
    ['Projects', stats.projects],
    ['Sessions', `${stats.sessions}, with ${plural(stats.subagents, 'subagent')}`],
    ['Passages', stats.chunks],
    ['Facts', stats.records.fact ?? 0],
    ['Notes', stats.records.note ?? 0],
    ['Still to embed', stats.pendingEmbeddings],
  ];
  return { text: table(undefined, rows) };
}

export function table(head: string[] | undefined, rows: (string | number)[][]): string {
  const cells = [...(head ? [head] : []), ...rows].map((row) => row.map((cell) => printable(String(cell))));
  const widths = cells[0].map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const lines = cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
  return lines.map((line, at) => (head && at === 0 ? style.bold(line) : line)).join('\n');
}

export function minuteOf(isoTime: string): string {
  return localMinute(Date.parse(isoTime));
}
