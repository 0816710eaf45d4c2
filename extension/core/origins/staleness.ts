import type { Passage } from '../indexing/corpus';
import { pathInProject } from '../sessions/touchedFiles';
import { keyOf, linesMarked, TELLING_KEY_CHARS } from './lineKeys';

export type Staleness = 'file-gone' | 'lines-gone';

export const STALENESS_LABELS: Record<Staleness, string> = {
  'file-gone': 'the file is gone',
  'lines-gone': 'no longer in the file',
};

/** A project's file as `keyOf` gives it; null if it is gone, and undefined where that cannot be told. */
export type ReadFileKey = (project: string, path: string) => string | null | undefined;

/** An edit is out of date when most of the lines that it added are in none of its files. */
export function stalenessOf({ turn, text, session }: Passage, read: ReadFileKey): Staleness | undefined {
  if (turn.kind !== 'edit' || turn.outcome === 'failed' || turn.outcome === 'refused') return undefined;
  const files = (turn.files ?? []).map((file) => read(session.project, pathInProject(session, file)));
  const added = linesMarked(text, '+');
  return added.length > 0 ? judged(added, files) : undefined;
}

/** The same for a known error's solution, by the first edit that it tells. */
export function stalenessOfSolution(solution: string, project: string, read: ReadFileKey): Staleness | undefined {
  const [, path, added = ''] = /^Edited (.+?)(?:: (?:added|`[^`]*` →) `([^`]*)`|: |\.(?: |$))/.exec(solution) ?? [];
  return path ? judged([added.replaceAll('…', '')], [read(project, path)]) : undefined;
}

function judged(added: string[], files: ReturnType<ReadFileKey>[]): Staleness | undefined {
  if (files.length === 0 || files.includes(undefined)) return undefined;
  if (files.every((file) => file === null)) return 'file-gone';
  const keys = added
    .filter((line) => !line.includes('[REDACTED'))
    .map(keyOf)
    .filter((key) => key.length >= TELLING_KEY_CHARS);
  const kept = keys.filter((key) => files.some((file) => file?.includes(key)));
  return 2 * kept.length < keys.length ? 'lines-gone' : undefined;
}
