import type { Source } from './source';
import { claudeCode } from './claudeCode/source';
import { codex } from './codex/source';
import { copilotCli } from './copilotEvents/source';
import { copilotChatWithEvents } from './copilotEvents/editorChat';
import { cursor } from './cursor/source';
import { gemini } from './gemini/source';

/** The first that recognises a file reads it. */
export const SOURCES: readonly Source[] = [claudeCode, copilotChatWithEvents, codex, copilotCli, gemini, cursor];
