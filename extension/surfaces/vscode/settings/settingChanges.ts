import { isDeepStrictEqual } from 'node:util';

/** By their keys in config.json. */
export type Values = Record<string, unknown>;

/** These belong to the store, which every profile, window and agent shares. The editor only shows and edits them. */
export const PRIVACY_KEYS = [
  'projects.exclude',
  'sources.exclude',
  'redaction.mode',
  'incognito',
  'tools.allProjects',
  'sync.folder',
];

const STRICTEST: Values = { 'redaction.mode': 'both', incognito: true, 'tools.allProjects': false };

export interface Step {
  /** The editor's own values, before and after. */
  from: Values;
  to: Values;
  /** The user made the change in this window's time. One found on starting may only be another profile's settings. */
  isWitnessed: boolean;
}

/** What config.json should state after the editor's settings have taken a step. */
export function afterStep(stated: Values, { from, to, isWitnessed }: Step, defaults: Values): Values {
  const after = { ...stated };
  for (const key of new Set([...Object.keys(from), ...Object.keys(to)])) {
    const hasChanged = !isDeepStrictEqual(from[key], to[key]);
    if (!(key in stated)) {
      if (key in to) after[key] = to[key];
    } else if (!PRIVACY_KEYS.includes(key)) {
      if (key in to && (hasChanged || !isWitnessed)) after[key] = to[key];
      else if (hasChanged) delete after[key];
    } else if (hasChanged) {
      // A reset is stated too, or another profile would put back the value that it still has.
      after[key] = privacyValue(key, stated[key], from[key], to[key] ?? defaults[key], isWitnessed);
    }
  }
  return after;
}

function privacyValue(key: string, inForce: unknown, from: unknown, to: unknown, isWitnessed: boolean): unknown {
  if (!Array.isArray(inForce)) return isWitnessed || to === STRICTEST[key] ? to : inForce;
  // A value that is no list is passed on, to be refused with the reason.
  if (!Array.isArray(to)) return to;
  const [before, after] = [Array.isArray(from) ? from : [], to] as unknown[][];
  const kept = (inForce as unknown[]).filter(
    (entry) => !isWitnessed || after.includes(entry) || !before.includes(entry),
  );
  return [...new Set([...kept, ...after.filter((entry) => !before.includes(entry))])];
}
