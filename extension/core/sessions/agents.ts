/** The agents that Retrace reads: what people call each, and the command that continues a session, before its id. */
export const AGENTS = {
  'claude-code': { label: 'Claude Code', resume: 'claude --resume' },
  'copilot-chat': { label: 'Copilot Chat' },
  'copilot-cli': { label: 'Copilot CLI', resume: 'copilot --resume' },
  codex: { label: 'Codex CLI', resume: 'codex resume' },
  gemini: { label: 'Gemini CLI', resume: 'gemini --resume' },
  cursor: { label: 'Cursor' },
  opencode: { label: 'OpenCode', resume: 'opencode --session' },
  cline: { label: 'Cline', resume: 'cline --id' },
  'roo-code': { label: 'Roo Code' },
  'kilo-code': { label: 'Kilo Code' },
  qwen: { label: 'Qwen Code', resume: 'qwen --resume' },
  pi: { label: 'pi', resume: 'pi --session' },
  continue: { label: 'Continue', resume: 'cn --fork' },
};

export type AgentId = keyof typeof AGENTS;

export const AGENT_IDS = Object.keys(AGENTS) as AgentId[];

/** An imported session may be of an agent that this release does not know. */
export function agentOf(id: string): { label: string; resume?: string } {
  return Object.hasOwn(AGENTS, id) ? AGENTS[id as AgentId] : { label: id };
}
