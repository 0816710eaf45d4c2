import { sep } from 'node:path';
import type { AgentId } from '../core/sessions/agents';
import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';

export interface Environment {
  homeDir: string;
  variables: Record<string, string | undefined>;
  platform: NodeJS.Platform;
  /** The `User` folders of editors that run the extension, such as code-server's or a portable install's. */
  editorUserDirs: string[];
}

/** One way in which an agent keeps transcripts. Paths that are called slashed have forward slashes on every system. */
export interface Format {
  /** The folders or files where it keeps them, whether or not they exist. */
  places(environment: Environment): string[];
  /** Spares a scan of its places the folders that hold no transcript. */
  skipsFolder?(slashedPath: string): boolean;
  /** Spares that scan a look into the files that lie beside transcripts. */
  skipsFile?(slashedPath: string): boolean;
  /** Whether the layout alone says that this is one of its transcripts. */
  recognisesPath(slashedPath: string): boolean;
  /** Whether a file that starts with this text, which may end in mid-record, is one of its transcripts. */
  recognisesHead(head: string): boolean;
  /** For a database: its sessions, each of which counts as a transcript. Undefined for any other file. */
  sessionsIn?(path: string): Promise<DatabaseEntry[]> | undefined;
  /** Where an agent keeps one conversation in two forms: the same for both. Only one of them is read. */
  conversationOf?(slashedPath: string): string | undefined;
  /** For a subagent's transcript, that of the session that started it. */
  parentPath?(path: string): string | undefined;
  /** Replaces the time of the last change in the reading order, where a file can copy one that changes later. */
  startTimeMs?(path: string): number | undefined;
  read(file: TranscriptFile, from?: ReadPosition): AsyncGenerator<TranscriptBatch>;
}

export interface DatabaseEntry {
  id: string;
  /** Changes whenever the session does. */
  stamp: string;
  startedAtMs?: number;
}

/** All that Retrace knows about one coding agent. */
export interface Source extends Format {
  id: AgentId;
  /** Raise it when the reader gives other turns for the same file: transcripts are then read again. */
  version: number;
  /** Its files do not say when each turn was made. */
  guessesTimes?: boolean;
}

/** For an agent with two formats. `main` reads whatever `other` does not know by its path. */
export function eitherFormat(main: Format, other: Format): Format {
  const formatOf = (path: string): Format => (other.recognisesPath(slashed(path)) ? other : main);
  const both = [main, other];
  return {
    places: (environment) => both.flatMap((format) => format.places(environment)),
    skipsFolder: (path) => both.some((format) => format.skipsFolder?.(path)),
    skipsFile: (path) => both.some((format) => format.skipsFile?.(path)),
    recognisesPath: (path) => both.some((format) => format.recognisesPath(path)),
    recognisesHead: (head) => main.recognisesHead(head),
    sessionsIn: (path) => formatOf(path).sessionsIn?.(path),
    conversationOf: (path) => formatOf(path).conversationOf?.(path),
    parentPath: (path) => formatOf(path).parentPath?.(path),
    startTimeMs: (path) => formatOf(path).startTimeMs?.(path),
    read: (file, from) => formatOf(file.path).read(file, from),
  };
}

export function slashed(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}
