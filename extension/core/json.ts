// No format of a file that others write is a contract, so a field of the wrong type reads as absent.

export type JsonObject = Record<string, unknown>;

const NO_FIELDS: JsonObject = Object.freeze({});
const MAX_DATE_MS = 8.64e15;
/** As milliseconds this is 1973, and as seconds the year 5138. */
const MAX_EPOCH_SECONDS = 1e11;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : NO_FIELDS;
}

export function asArray(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asObjects(value: unknown): JsonObject[] {
  return asArray(value).filter(isObject);
}

/** An empty string reads as absent too, so that `??` moves on to the next candidate. */
export function asString(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function asInteger(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^-?\d{1,15}$/.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isSafeInteger(number) ? number : undefined;
}

/** From an ISO date or an epoch time in seconds or milliseconds. */
export function asTimeMs(value: unknown): number | undefined {
  const time = typeof value === 'string' ? (asInteger(value) ?? Date.parse(value)) : value;
  if (typeof time !== 'number' || !(time > 0 && time <= MAX_DATE_MS)) return undefined;
  return Math.floor(time < MAX_EPOCH_SECONDS ? time * 1000 : time);
}

/** Undefined if the text is not JSON. The parser's own error quotes the text, so it must never surface. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
