import type { Source } from '../source';
import { inHomes } from '../finding/homes';
import { readAppendLog } from '../appendLog';
import { opensWithSignature } from '../finding/signatures';
import { ROLLOUT_NAME, SOURCE, startTimeMs } from './layout';
import { CodexParser } from './parser';

/** Each is a set of fields that together mark a line, in the current shape or the old one. */
const SIGNATURES = [
  [/"type"\s*:\s*"(session_meta|response_item|turn_context)"/, /"payload"\s*:/],
  [/"id"\s*:\s*"[0-9a-f-]{36}"/, /"timestamp"\s*:/, /"instructions"\s*:/],
];

export const codex: Source = {
  id: SOURCE,
  version: 2,
  places: (environment) =>
    ['sessions', 'archived_sessions'].flatMap((folder) => inHomes(environment, 'CODEX_HOME', '.codex', folder)),
  recognisesPath: (path) => ROLLOUT_NAME.test(path),
  recognisesHead: (head) => opensWithSignature(head, SIGNATURES),
  startTimeMs,
  read: (file, from) => readAppendLog(file.path, from, (context) => new CodexParser(file, context)),
};
