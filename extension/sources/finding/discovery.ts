import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { systemCodeOf } from '../../core/envelope';
import type { Problem, TranscriptFile } from '../../core/sessions/transcript';
import type { Environment } from '../source';
import { sourceOf, SOURCES } from '../sources';
import { inReadingOrder } from './readingOrder';
import { Scan } from './scan';

export type { Environment };

export interface Discovery {
  files: TranscriptFile[];
  problems: Problem[];
}

/** The folders where each agent keeps transcripts, whether or not they exist. */
export function usualPlaces(environment: Environment): { source: string; path: string }[] {
  return SOURCES.flatMap((reader) =>
    [...new Set(reader.places(environment))].map((path) => ({ source: reader.id, path })),
  );
}

export async function discoverInUsualPlaces(environment: Environment): Promise<Discovery> {
  const scan = new Scan();
  for (const { source, path } of usualPlaces(environment)) {
    if (!isAbsent(path)) await scan.add(resolve(path), sourceOf(source));
  }
  return { files: await inReadingOrder(scan.files), problems: scan.problems };
}

/** Each path is a transcript, or a folder that holds some at any depth. */
export async function discoverTranscripts(paths: string[]): Promise<Discovery> {
  const scan = new Scan();
  for (const path of paths) await scan.add(resolve(path));
  return { files: await inReadingOrder(scan.files), problems: scan.problems };
}

/** An agent that is not installed is no problem, but a place that cannot be read is one. */
function isAbsent(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) === undefined;
  } catch (error) {
    return systemCodeOf(error) === 'ENOTDIR';
  }
}
