import { readFileSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { hash53 } from '../../core/text/hash';
import { layoutOf } from '../../store/layout';

export interface MeetingPlace {
  storeDir: string;
  /** Held by the engine that is shared. */
  lock: string;
  addressFile: string;
}

/** Only processes that would give the same answer meet: those of one build, machine, home and time zone. */
export function meetingPlaceOf(storeDir: string, assetsDir: string): MeetingPlace {
  const tag = hash53([buildIdOf(assetsDir), hostname(), homedir(), process.env.TZ].join('\n')).toString(36);
  const lock = join(layoutOf(storeDir).locks, `engine-${tag}`);
  return { storeDir, lock, addressFile: `${lock}.json` };
}

export function buildIdOf(assetsDir: string): string {
  return readFileSync(join(assetsDir, 'build-id'), 'utf8');
}
