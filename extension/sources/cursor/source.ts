import { eitherFormat, type Format, type Source } from '../source';
import { inHomes, pathIn } from '../finding/homes';
import { editorDatabase } from './database';
import { readAppendLog } from '../appendLog';
import { asObject, parseJson } from '../../core/json';
import { parentTranscriptPath, SOURCE } from './layout';
import { CursorParser } from './parser';

const agentTranscripts: Format = {
  places(environment) {
    const configHome = environment.platform !== 'win32' && environment.variables.XDG_CONFIG_HOME;
    const usual = inHomes(environment, 'CURSOR_CONFIG_DIR', '.cursor', 'projects');
    return configHome ? [...usual, pathIn(environment, configHome, 'cursor', 'projects')] : usual;
  },
  skipsFolder: (path) => /\/\.?cursor\/projects\/[^/]+\/(?!agent-transcripts$)[^/]+$/.test(path),
  recognisesPath: (path) => /\/projects\/[^/]+\/agent-transcripts\/.+\.(jsonl|txt)$/.test(path),
  recognisesHead: (head) => head.split('\n').some(isMessage),
  conversationOf: (path) => /([^/]+)\.jsonl$/.exec(path)?.[1],
  parentPath: parentTranscriptPath,
  async *read(file) {
    if (/[/\\]agent-transcripts[/\\].+\.txt$/.test(file.path))
      throw new Error('it is in the older plain-text form. Only `.jsonl` transcripts are read.');
    // Records have no ids, and an edited prompt rewrites the file, so it is always read whole.
    yield* readAppendLog(file.path, undefined, ({ batch }) => new CursorParser(file, batch));
  },
};

export const cursor: Source = {
  id: SOURCE,
  version: 1,
  guessesTimes: true,
  ...eitherFormat(agentTranscripts, editorDatabase),
};

function isMessage(line: string): boolean {
  if (!line.includes('"role"')) return false;
  // The head may end in mid-record.
  if (/^\{"role":"(user|assistant)","message":\{"content":/.test(line)) return true;
  const { role, message } = asObject(parseJson(line));
  return (role === 'user' || role === 'assistant') && asObject(message).content !== undefined;
}
