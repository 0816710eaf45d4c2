import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';

export interface Environment {
  homeDir: string;
  variables: Record<string, string | undefined>;
  platform: NodeJS.Platform;
  /** The `User` folders of editors that run the extension, such as code-server's or a portable install's. */
  editorUserDirs: string[];
}

/** All that Retrace knows about one coding agent. */
export interface Source {
  id: string;
  label: string;
  /** Raise it when the reader gives other turns for the same file: transcripts are then read again. */
  version: number;
  /** The folders where it keeps transcripts, whether or not they exist. */
  places(environment: Environment): string[];
  /** Spares a scan of its places the folders that hold no transcript. The path has forward slashes. */
  skipsFolder?(slashedPath: string): boolean;
  /** Whether the layout alone says that this is one of its transcripts. The path has forward slashes. */
  recognisesPath(slashedPath: string): boolean;
  /** Whether a file that starts with this text, which may end in mid-record, is one of its transcripts. */
  recognisesHead(head: string): boolean;
  /** For a subagent's transcript, that of the session that started it. */
  parentPath?(path: string): string | undefined;
  /** Replaces the time of the last change in the reading order, where a file can copy one that changes later. */
  startTimeMs?(path: string): number | undefined;
  read(file: TranscriptFile, from?: ReadPosition): AsyncGenerator<TranscriptBatch>;
}
