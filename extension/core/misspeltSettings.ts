import { distance } from 'fastest-levenshtein';
import { SETTINGS } from './config';
import { RetraceError } from './envelope';

const PRIVACY_KEYS = ['projects.exclude', 'sources.exclude', 'redaction.mode', 'incognito'];
const MAX_SLIPS = 3;

/** An unknown key is otherwise ignored, but one that was meant to keep something out must not let it in. */
export function refuseMisspeltPrivacy(keys: string[], origin: string): void {
  for (const key of keys.filter((one) => !Object.hasOwn(SETTINGS, one))) {
    const lower = key.toLowerCase();
    const [meant] = PRIVACY_KEYS.toSorted((a, b) => distance(lower, a) - distance(lower, b));
    if (distance(lower, meant) > MAX_SLIPS && !/exclu|incogn|^redact|^projects?\.(?:ignore|deny|skip)/.test(lower))
      continue;
    throw new RetraceError(
      'invalid-config',
      `No setting is named ${key}. If you meant ${meant}, correct it in ${origin}; otherwise remove it.`,
    );
  }
}
