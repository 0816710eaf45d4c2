import { hashHex } from '../text/hash';

const SESSION_DIGITS = 5;
const CHUNK_DIGITS = 9;

export const CHUNK_ID = new RegExp(`^[\\da-f]{${SESSION_DIGITS + CHUNK_DIGITS}}$`);

/** From content and position, so a transcript read twice gives the same ids. */
export function chunkIdOf(sessionId: string, turnKey: string, start: number, text: string): string {
  return chunkIdPrefixOf(sessionId) + hashHex(`${sessionId}\n${turnKey}\n${start}\n${text}`, CHUNK_DIGITS);
}

/** Leads from an id to its session, so that finding a chunk opens one shard. */
export function chunkIdPrefixOf(sessionId: string): string {
  return hashHex(sessionId, SESSION_DIGITS);
}
