import type { Source } from '../source';
import { readAppendLog } from '../appendLog';
import { inHomes } from '../finding/homes';
import { parentTranscriptPath, SOURCE } from './layout';
import { ClaudeParser } from './parser';

const LAYOUTS = [
  /\/\.claude\/projects\/[^/]+\/[^/]+\.jsonl$/,
  /\/projects\/(-|[A-Za-z]--)[^/]*\/([0-9a-f-]{36}|agent-[^/]+)\.jsonl$/,
  /\/[0-9a-f-]{36}\/subagents\/(workflows\/[^/]+\/)?agent-[^/]+\.jsonl$/,
];

/** Each is a set of fields that together mark a line. A transcript often starts with bookkeeping. */
const SIGNATURES = [
  [/"parentUuid"\s*:/, /"(isSidechain|sessionId)"\s*:/],
  [/"type"\s*:\s*"(user|assistant)"/, /"uuid"\s*:/, /"message"\s*:/],
  [/"type"\s*:\s*"summary"/, /"leafUuid"\s*:/],
  [/"type"\s*:\s*"(file-history-snapshot|queue-operation|permission-mode|custom-title|ai-title)"/],
];

export const claudeCode: Source = {
  id: SOURCE,
  version: 2,
  places: (environment) => inHomes(environment, 'CLAUDE_CONFIG_DIR', '.claude', 'projects'),
  skipsFolder: (path) => path.endsWith('/tool-results'),
  recognisesPath: (path) => LAYOUTS.some((layout) => layout.test(path)),
  recognisesHead: (head) =>
    head
      .split('\n')
      .some((line) => /^\s*\{/.test(line) && SIGNATURES.some((fields) => fields.every((field) => field.test(line)))),
  parentPath: parentTranscriptPath,
  read: (file, from) => readAppendLog(file.path, from, (context) => new ClaudeParser(file, context)),
};
