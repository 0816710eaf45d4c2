import { localDay } from '../time/dates';
import { plural, shorten } from '../text/shorten';
import type { Note } from './notes';
import type { RoleStatement } from './reasoning';
import type { Progress } from './standing';
import type { Room, Zone } from './zones';

const REASONING_CHARS = 300;
const ERROR_CHARS = 200;
const NAME_CHARS = 120;
const LISTED_FILES = 10;
const LISTED_ERRORS = 3;

const ADVICE: Record<Zone, string> = {
  normal: '',
  'soft-warning': 'Summaries are shortened.',
  conservative: 'Only the most important notes are given.',
  'wrap-up': 'Finish the current task and start nothing new.',
  emergency: 'Save a checkpoint of the work now, and go on in a new session.',
};

export interface Standing extends Progress {
  endedAtMs: number;
  branch?: string;
  changedFiles: string[];
}

export function headText({ zone, usagePercent }: Room, isEstimate: boolean, role: string): string {
  if (zone === 'normal') return `# Briefing for ${shorten(role, NAME_CHARS)}`;
  return `**Token zone: ${zone}, ${Math.floor(usagePercent)}% used${isEstimate ? ' (estimated)' : ''}.** ${ADVICE[zone]}`;
}

export function notesText(shown: Note[], available: number, summaryChars: number, countsRest: boolean): string {
  const lines = shown.map(({ priority, file, text }) =>
    [`- [${priority.toUpperCase()}]`, file && `${shorten(file, NAME_CHARS)}:`, shorten(text, summaryChars)]
      .filter(Boolean)
      .join(' '),
  );
  const rest = countsRest && available > shown.length ? [`\n+${available - shown.length} more`] : [];
  return [`# Notes (${shown.length}/${available})`, ...lines, ...rest].join('\n');
}

export function errorsText(
  errors: { error: string; solution: string; occurrences: number }[],
  summaryChars: number,
): string {
  const lines = errors.map(
    ({ error, solution, occurrences }) =>
      `- ${shorten(error, Math.min(ERROR_CHARS, summaryChars))} (seen ${plural(occurrences, 'time')})\n  Solution: ${shorten(solution, summaryChars)}`,
  );
  return ['# Known errors', ...lines].join('\n');
}

export function reasoningText(statements: RoleStatement[], summaryChars: number): string {
  const lines = statements.map(
    ({ role, kind, text }) => `- ${role}, ${kind}: ${shorten(text, Math.min(REASONING_CHARS, summaryChars))}`,
  );
  return ['# Prior reasoning', ...lines].join('\n');
}

export function strategiesText(
  strategies: { category: string; insight: string; language?: string; framework?: string }[],
  maxChars: number,
): string {
  const lines = strategies.map(
    ({ category, language, framework, insight }) =>
      `- ${[category, language, framework].filter(Boolean).join(', ')}: ${shorten(insight, maxChars)}`,
  );
  return ['# Strategies', ...lines].join('\n');
}

export function standingHeading({ endedAtMs, branch }: Standing): string {
  return `# Where the last session left off (${[localDay(endedAtMs), branch && shorten(branch, NAME_CHARS)].filter(Boolean).join(', ')})`;
}

/** The most needed first. */
export function standingLines(standing: Standing, summaryChars: number): string[] {
  const { goal, done, decided, isMidWork, question, changedFiles, openErrors } = standing;
  const line = (label: string, text: string | undefined): string[] =>
    text ? [`- ${label}: ${shorten(text, summaryChars)}`] : [];
  const files = changedFiles.slice(0, LISTED_FILES).map((file) => shorten(file, NAME_CHARS));
  const more = changedFiles.length > files.length ? ` and ${changedFiles.length - files.length} more` : '';
  return [
    ...line(isMidWork ? 'Goal (under way)' : 'Goal', goal),
    ...line('Open question', question),
    ...openErrors
      .slice(0, LISTED_ERRORS)
      .map(({ error, command }) => `- Open error: ${shorten(error, summaryChars)} (from: ${shorten(command, 80)})`),
    ...done.toReversed().flatMap((text, at) => line(at === 0 ? 'Done' : 'Done before', text)),
    ...(files.length > 0 ? [`- Files changed: ${files.join(', ')}${more}`] : []),
    ...decided.flatMap((text) => line('Decided', text)),
  ];
}
