import { asString } from '../../core/json';
import type { Asker } from '../../engine/scope/caller';

/** By the name that a client gives when it connects, with the variable in which it passes its session to a server. */
const CLIENTS: { name: RegExp; source: string; sessionVariable?: string }[] = [
  { name: /^claude-code/, source: 'claude-code', sessionVariable: 'CLAUDE_CODE_SESSION_ID' },
  { name: /^codex/, source: 'codex' },
  { name: /^gemini-cli/, source: 'gemini' },
  { name: /^copilot-cli/, source: 'copilot-cli', sessionVariable: 'COPILOT_AGENT_SESSION_ID' },
  { name: /^Visual Studio Code/, source: 'copilot-chat' },
  { name: /^cursor/i, source: 'cursor' },
  { name: /^opencode/, source: 'opencode' },
  { name: /^qwen/, source: 'qwen' },
  { name: /cline/i, source: 'cline' },
  { name: /^pi\b/, source: 'pi' },
  { name: /^continue/i, source: 'continue' },
];

/** Codex names its thread in each call's `_meta`. */
export function askerOf(
  clientName: string,
  meta: Record<string, unknown> | undefined,
  variables: Record<string, string | undefined>,
): Asker {
  const client = CLIENTS.find(({ name }) => name.test(clientName));
  return {
    source: client?.source,
    sessionId: asString(meta?.threadId),
    firstSessionId: client?.sessionVariable && variables[client.sessionVariable],
  };
}
