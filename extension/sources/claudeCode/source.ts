import { posix, win32 } from 'node:path';
import type { Source } from '../source';
import { readAppendLog } from '../appendLog';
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
  label: 'Claude Code',
  places({ homeDir, variables, platform }) {
    const paths = platform === 'win32' ? win32 : posix;
    // An editor may not see the variable that a shell sets, or the other way round, so both places count.
    const roots = [
      variables.CLAUDE_CONFIG_DIR?.replace(/^~(?=$|[/\\])/, () => homeDir),
      paths.join(homeDir, '.claude'),
    ];
    return roots.flatMap((root) => (root ? [paths.join(root, 'projects')] : []));
  },
  skipsFolder: (path) => path.endsWith('/tool-results'),
  recognisesPath: (path) => LAYOUTS.some((layout) => layout.test(path)),
  recognisesHead: (head) =>
    head
      .split('\n')
      .some((line) => /^\s*\{/.test(line) && SIGNATURES.some((fields) => fields.every((field) => field.test(line)))),
  parentPath: parentTranscriptPath,
  read: (file, from) => readAppendLog(file.path, from, (context) => new ClaudeParser(file, context)),
};
