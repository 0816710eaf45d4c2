import type { Corpus, CorpusSession } from '../indexing/corpus';
import { TURN_KINDS, type Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { fileKeyOf, pathInProject } from '../sessions/touchedFiles';
import { keyOf, linesMarked } from './lineKeys';

/** A command that writes a file, and has the text in it. */
const WRITES_FILE = /<<|\b(?:sed|perl) -\w*i|\b(?:Set|Add)-Content\b|(?:echo|printf) .*>/;
const FILE_NAME = /[\w./-]*\w\.[a-z]\w{0,5}\b/gi;
const MAX_NAMED_FILES = 20;

/** What one edit, or one command, wrote. */
export interface Writing {
  session: SessionInfo;
  timeMs: number;
  /** Of its turn, in the corpus. */
  chunks: number[];
  isCommand: boolean;
  /** As `fileKeyOf` gives them. For a command, the words in it that look like files. */
  paths: string[];
  /** The keys of its added lines run together, so that a line is found however it has been wrapped since. */
  added: string;
  removed: string;
  /** The same, of all that stood there afterwards: what it added, and the lines around. */
  after: string;
}

/** By a part's summary, which stands for one version of its shard. */
const byPart = new WeakMap<object, Map<string, Omit<Writing, 'session'>[]>>();
const byCorpus = new WeakMap<Corpus, Writing[]>();

/** Oldest first. */
export function writingsIn(corpus: Corpus): Writing[] {
  let writings = byCorpus.get(corpus);
  if (!writings) {
    writings = corpus.sessions.flatMap(({ info, parts }) => parts.flatMap((part) => writingsOf(info, part)));
    byCorpus.set(
      corpus,
      writings.sort((a, b) => a.timeMs - b.timeMs),
    );
  }
  return writings;
}

function writingsOf(session: SessionInfo, part: CorpusSession['parts'][number]): Writing[] {
  const known = byPart.get(part.summary)?.get(session.project) ?? readPart(session, part);
  byPart.set(part.summary, new Map([[session.project, known]]));
  return known.map((writing) => ({ ...writing, session, chunks: writing.chunks.map((chunk) => part.base + chunk) }));
}

function readPart(
  session: SessionInfo,
  { segment, summary }: CorpusSession['parts'][number],
): Omit<Writing, 'session'>[] {
  const { turns, chunks } = segment.index;
  const chunksByRow = new Map<number, number[]>();
  for (let chunk = summary.firstChunk; chunk < summary.firstChunk + summary.chunkCount; chunk++) {
    const row = chunks.turn[chunk];
    const kind = TURN_KINDS[turns.kind[row]];
    if (kind === 'edit' || kind === 'command') chunksByRow.set(row, [...(chunksByRow.get(row) ?? []), chunk]);
  }
  return [...chunksByRow].flatMap(([row, own]) => {
    const turn = segment.turnAt(row);
    // A command may write its file and then fail at something else.
    const isUndone = turn.outcome === 'refused' || (turn.outcome === 'failed' && turn.kind === 'edit');
    const written = isUndone ? undefined : writtenBy(turn, session);
    return written ? { ...written, timeMs: turn.timeMs, chunks: own } : [];
  });
}

function writtenBy(turn: Turn, session: SessionInfo): Omit<Writing, 'session' | 'timeMs' | 'chunks'> | undefined {
  const { kind, text, output = '', diffRest = '', files = [] } = turn;
  const pathsOf = (names: string[]): string[] =>
    names.map((name) => fileKeyOf(session.project, pathInProject(session, name)));
  if (kind === 'command') {
    if (!WRITES_FILE.test(text) || /^git commit|^gh /m.test(text)) return undefined;
    const added = keyOf(text);
    return {
      isCommand: true,
      paths: pathsOf([...new Set(text.match(FILE_NAME))].slice(0, MAX_NAMED_FILES)),
      added,
      removed: '',
      after: added,
    };
  }
  const diff = `${output}\n${diffRest}`;
  const [added, removed] = (['+', '-'] as const).map((mark) => keyOf(linesMarked(diff, mark).join('')));
  const after = /^ /m.test(diff) ? keyOf(diff.replace(/^-.*$|^\+/gm, '')) : added;
  return { isCommand: false, paths: pathsOf(files), added, removed, after };
}
