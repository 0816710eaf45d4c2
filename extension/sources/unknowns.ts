import { asString, type JsonObject } from '../core/json';
import type { Unknowns } from '../core/sessions/transcript';

const WORK_FIELD =
  /^(?:text|content|message|prompt|command|cmd|output|aggregated_output|stdout|diff|patch|unified_diff)$/;
const MAX_DEPTH = 6;
const MAX_KINDS = 12;

/** Whether a record seems to hold something that was said or done, and not only bookkeeping. */
export function holdsWork(value: object, depth = 0): boolean {
  return Object.entries(value as JsonObject).some(([name, field]) =>
    typeof field === 'object' && field !== null
      ? depth < MAX_DEPTH && holdsWork(field, depth + 1)
      : WORK_FIELD.test(name) && asString(field) !== undefined,
  );
}

/** The name is stored unredacted, so only one that looks like an identifier is kept. */
export function withMisread(unknowns: Unknowns, type: unknown): Unknowns {
  const { misread } = unknowns;
  const name = /^[a-z$][a-z_.:$-]{0,40}\d{0,2}$/i.exec(asString(type) ?? '')?.[0];
  const kind = name && (Object.hasOwn(misread, name) || Object.keys(misread).length < MAX_KINDS) ? name : 'unnamed';
  return { ...unknowns, misread: { ...misread, [kind]: (Object.hasOwn(misread, kind) ? misread[kind] : 0) + 1 } };
}
