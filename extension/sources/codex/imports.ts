import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { asObject, asObjects, asString, parseJson } from '../../core/json';
import { readCompanion } from '../files/textFile';
import { homeOf } from './layout';

export const IMPORT_END = '<EXTERNAL SESSION IMPORTED>';
export const IMPORTED_TURN = /^external-import-turn-/;

const IMPORTED_CALL = /^\[external_agent_tool_(?:call|result)[^\]\n]{0,100}\]/;

/** `copy` if the other agent's own transcript is there to be read, `only` if this is all that is left of it. */
export type Import = 'copy' | 'only';

/** Whether a thread began as another agent's session, by the ledger that Codex keeps of its imports. */
export function importOf(path: string, threadId: string): Import | undefined {
  const home = homeOf(path);
  const ledgerPath = home && join(home, 'external_agent_session_imports.json');
  if (!ledgerPath || !existsSync(ledgerPath)) return undefined;
  const records = asObjects(asObject(parseJson(readCompanion(ledgerPath) ?? '')).records);
  const original = asString(records.find((record) => record.imported_thread_id === threadId)?.source_path);
  if (!original) return undefined;
  // The home may have been copied from another machine. A network path is never touched.
  const inHome = /[\\/](\.[\w-]+[\\/].*)$/.exec(original)?.[1].split(/[\\/]/) ?? [];
  const places = [join(dirname(home), ...inHome), original].slice(inHome.length > 0 ? 0 : 1);
  return places.some((place) => isAbsolute(place) && !/^[\\/]{2}/.test(place) && existsSync(place)) ? 'copy' : 'only';
}

/** An import turns each tool call and result into a message of the agent's. This is its text without those marks. */
export function importedCallIn(text: string): string | undefined {
  return IMPORTED_CALL.test(text) ? text.replace(/\[\/?external_agent_tool_[^\]\n]{0,100}\]/g, '').trim() : undefined;
}
