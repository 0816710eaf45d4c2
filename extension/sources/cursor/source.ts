import { posix, win32 } from 'node:path';
import type { Source } from '../source';
import { readAppendLog } from '../appendLog';
import { asObject, parseJson } from '../../core/json';
import { parentTranscriptPath, SOURCE } from './layout';
import { CursorParser } from './parser';

export const cursor: Source = {
  id: SOURCE,
  label: 'Cursor',
  version: 1,
  places({ homeDir, variables, platform }) {
    const paths = platform === 'win32' ? win32 : posix;
    const roots = [
      variables.CURSOR_CONFIG_DIR?.replace(/^~(?=$|[/\\])/, () => homeDir),
      platform !== 'win32' && variables.XDG_CONFIG_HOME && paths.join(variables.XDG_CONFIG_HOME, 'cursor'),
      paths.join(homeDir, '.cursor'),
    ];
    return roots.flatMap((root) => (root ? [paths.join(root, 'projects')] : []));
  },
  skipsFolder: (path) => /\/\.?cursor\/projects\/[^/]+\/(?!agent-transcripts$)[^/]+$/.test(path),
  recognisesPath: (path) => /\/projects\/[^/]+\/agent-transcripts\/.+\.(jsonl|txt)$/.test(path),
  recognisesHead: (head) => head.split('\n').some(isMessage),
  parentPath: parentTranscriptPath,
  async *read(file) {
    if (/[/\\]agent-transcripts[/\\].+\.txt$/.test(file.path))
      throw new Error('it is in the older plain-text form. Only `.jsonl` transcripts are read.');
    // Records have no ids, and an edited prompt rewrites the file, so it is always read whole.
    yield* readAppendLog(file.path, undefined, ({ batch }) => new CursorParser(file, batch));
  },
};

function isMessage(line: string): boolean {
  if (!line.includes('"role"')) return false;
  // The head may end in mid-record.
  if (/^\{"role":"(user|assistant)","message":\{"content":/.test(line)) return true;
  const { role, message } = asObject(parseJson(line));
  return (role === 'user' || role === 'assistant') && asObject(message).content !== undefined;
}
