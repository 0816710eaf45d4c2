import { slashed } from '../source';

/** Cursor, Claude Code and Qwen Code file a transcript under a slug of its project's path, Gemini CLI under a name or a hash. */
export function projectFolderNameOf(transcriptPath: string): string | undefined {
  const path = slashed(transcriptPath);
  return (/.*\/tmp\/([^/]+)\/chats\//.exec(path) ?? /.*\/projects\/([^/]+)\//.exec(path))?.[1];
}
