import { existsSync } from 'node:fs';
import { RetraceError } from '../core/envelope';
import { namesIn, readText } from './files';
import type { Layout } from './layout';

/** Raising it takes a migration, and a fixture of the format before. Earlier releases then stop at the store. */
export const STORE_FORMAT = 2;

/** Every release reads the first number, so an earlier one keeps away from a store that is half migrated too. */
export function formatText(reached: number): string {
  return reached < STORE_FORMAT ? `${STORE_FORMAT} migrating from ${reached}\n` : `${STORE_FORMAT}\n`;
}

/** The format that the store's content has reached. Throws if a later release has written it. */
export function formatOf(layout: Layout): number {
  const [stated, reached = stated] = readText(layout.format)?.match(/\d+/g)?.map(Number) ?? [];
  refuseNewerFormat(stated ?? 0, STORE_FORMAT, layout.root);
  // A migration may be run twice, so a store that has lost its number starts from the first.
  return reached || (existsSync(layout.decisions) || namesIn(layout.shards).length > 0 ? 1 : STORE_FORMAT);
}

export function refuseNewerFormat(stated: number, known: number, path: string): void {
  if (stated <= known) return;
  throw new RetraceError(
    'newer-format',
    `${path} was written by a newer Retrace (format ${stated}; this one reads up to ${known}). Update Retrace. Nothing was changed.`,
  );
}
