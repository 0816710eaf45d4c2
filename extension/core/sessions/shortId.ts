import { hashHex } from '../text/hash';

const DIGITS = 8;
const RANDOM_UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f-]{21}$/;

/** The start of the id where that is random. Other ids share their start: Codex's is the time, a subagent's its parent's. */
export function shortIdOf(sessionId: string): string {
  return RANDOM_UUID.test(sessionId) ? sessionId.slice(0, DIGITS) : hashHex(sessionId, DIGITS);
}
