import type { Source } from '../source';
import { inAgentHomes } from '../finding/agentHomes';
import { readAppendLog } from '../appendLog';
import { opensWithSignature } from '../finding/signatures';
import { ROLLOUT_FOLDERS, ROLLOUT_NAME, SOURCE, startTimeMs } from './layout';
import { CodexParser } from './parser';

/** Each is a set of fields that together mark a line, in the current shape or the old one. */
const SIGNATURES = [
  [/"type"\s*:\s*"(session_meta|response_item|turn_context)"/, /"payload"\s*:/],
  [/"id"\s*:\s*"[0-9a-f-]{36}"/, /"timestamp"\s*:/, /"instructions"\s*:/],
];

export const codex: Source = {
  id: SOURCE,
  label: 'Codex CLI',
  version: 1,
  places: (environment) =>
    inAgentHomes(environment, { variable: 'CODEX_HOME', defaultName: '.codex' }, ROLLOUT_FOLDERS),
  recognisesPath: (path) => ROLLOUT_NAME.test(path),
  recognisesHead: (head) => opensWithSignature(head, SIGNATURES),
  startTimeMs,
  read: (file, from) => readAppendLog(file.path, from, (context) => new CodexParser(file, context)),
};
