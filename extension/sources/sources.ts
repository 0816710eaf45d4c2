import { claudeCode } from './claudeCode/source';
import { cline, kiloCode, rooCode } from './cline/source';
import { codex } from './codex/source';
import { continueDev } from './continue/source';
import { copilotChatWithEvents } from './copilotEvents/editorChat';
import { copilotCli } from './copilotEvents/source';
import { cursor } from './cursor/source';
import { gemini } from './gemini/source';
import { openCodeDatabase } from './opencode/database';
import { pi } from './pi/source';
import { qwen } from './qwen/source';
import type { Source } from './source';

/** The first that recognises a file reads it. Qwen Code's records would pass for Claude Code's. */
export const SOURCES: readonly Source[] = [
  qwen,
  claudeCode,
  copilotChatWithEvents,
  codex,
  copilotCli,
  gemini,
  cursor,
  { id: 'opencode', version: 1, ...openCodeDatabase('opencode', 'opencode') },
  rooCode,
  kiloCode,
  cline,
  pi,
  continueDev,
];

export function sourceOf(id: string | undefined): Source | undefined {
  return SOURCES.find((source) => source.id === id);
}
