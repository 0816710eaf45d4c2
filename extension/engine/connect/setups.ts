import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { AgentId } from '../../core/sessions/agents';
import { editorFolders, inHomes } from '../../sources/finding/homes';
import type { Environment } from '../../sources/source';
import { LEAN_TOOLS } from '../tools/leanTools';
import type { Entry } from './entries';
import type { Launch } from './launcher';
import { openCodePlugin } from './openCodePlugin';

/** A file of the agent's that gets entries, or one of ours beside them. */
export type Placement = { file: string; holds: string } & ({ entries: Entry[]; blank?: object } | { text: string });

interface Setup {
  /** The agent has been run, or its program is on the path. */
  isFound: boolean;
  placements: Placement[];
  /** What the user has to do afterwards. */
  nextStep?: string;
}

/** Stands in every file that Retrace has written to, and tells our server from one that the user set up. */
export const OWN_MARK = /--lean|retrace(?:\.cmd)?'? hook [a-z-]+|Retrace wrote this/;
const SERVER = 'the MCP server';
const HOOKS = 'the hooks';

/** Each agent that Retrace can set up, at the user's level. */
export function setupsOf(environment: Environment, launch: Launch): Partial<Record<AgentId, Setup>> {
  const { variables, homeDir } = environment;
  const home = (variable: string, usual: string, ...within: string[]): string =>
    inHomes(environment, variable, usual, ...within)[0];
  const isOnPath = (program: string): boolean =>
    (variables.PATH ?? variables.Path ?? '')
      .split(delimiter)
      .some((folder) => folder && ['', '.exe', '.cmd'].some((ending) => existsSync(join(folder, program + ending))));
  const isFound = (program: string, ...signs: string[]): boolean =>
    signs.some((sign) => existsSync(sign)) || isOnPath(program);

  const { command, env } = launch;
  const args = [...launch.args, 'mcp', '--lean'];
  const server = (holder: string, value: object): Entry => ({ path: [holder], key: 'retrace', value, mark: OWN_MARK });
  const hook = (event: string, value: object): Entry => ({ path: ['hooks', event], value, mark: OWN_MARK });
  /** Claude Code's layout, by event and the tools that it is for. */
  const nested = (agent: AgentId, events: Record<string, string | undefined>): Entry[] =>
    Object.entries(events).map(([event, matcher]) =>
      hook(event, { matcher, hooks: [{ type: 'command', command: launch.hookLine(agent) }] }),
    );
  const copilotHooks = (agent: AgentId): Placement => {
    const line = [{ type: 'command', bash: launch.hookLine(agent), powershell: launch.hookLine(agent) }];
    const hooks = { sessionStart: line, userPromptSubmitted: line, postToolUse: line };
    return {
      file: join(copilot, 'hooks', `retrace-${agent}.json`),
      holds: HOOKS,
      text: `${JSON.stringify({ version: 1, hooks }, null, 2)}\n`,
    };
  };
  /** `trust` lets every listed tool run unasked, and none of them writes. */
  const geminiSettings = (folder: string, hooks: Entry[]): Placement => ({
    file: join(folder, 'settings.json'),
    holds: `${SERVER}, trusted to read, and ${HOOKS}`,
    entries: [server('mcpServers', { command, args, env, trust: true }), ...hooks],
  });

  const claude = home('CLAUDE_CONFIG_DIR', '.claude');
  const claudeState = join(variables.CLAUDE_CONFIG_DIR ? claude : homeDir, '.claude.json');
  const codex = home('CODEX_HOME', '.codex');
  const gemini = home('GEMINI_CLI_HOME', '', '.gemini');
  const qwen = home('QWEN_HOME', '.qwen');
  const copilot = home('COPILOT_HOME', '.copilot');
  const openCode = home('XDG_CONFIG_HOME', '.config', 'opencode');
  const cursor = join(homeDir, '.cursor');
  const isOnlyTheEditors =
    existsSync(join(copilot, 'hooks/retrace-copilot-chat.json')) && !existsSync(join(copilot, 'session-state'));
  return {
    'claude-code': {
      isFound: isFound('claude', claude, claudeState),
      placements: [
        { file: claudeState, holds: SERVER, entries: [server('mcpServers', { type: 'stdio', command, args, env })] },
        {
          file: join(claude, 'settings.json'),
          holds: `${HOOKS}, and permission for the tools, which only read`,
          entries: [
            ...nested('claude-code', {
              SessionStart: undefined,
              UserPromptSubmit: undefined,
              PostToolUse: 'Bash|PowerShell',
              PostToolUseFailure: 'Bash|PowerShell',
            }),
            ...LEAN_TOOLS.map(({ name }) => ({ path: ['permissions', 'allow'], value: `mcp__retrace__${name}` })),
          ],
        },
      ],
    },
    'copilot-chat': {
      isFound: editorFolders(environment).some((folder) =>
        existsSync(join(folder, 'globalStorage/github.copilot-chat')),
      ),
      placements: [copilotHooks('copilot-chat')],
      nextStep: 'Hooks are a preview feature of VS Code, and need its setting chat.useHooks. The tools need nothing.',
    },
    'copilot-cli': {
      isFound: isFound('copilot', ...(isOnlyTheEditors ? [] : [copilot])),
      placements: [
        {
          file: join(copilot, 'mcp-config.json'),
          holds: SERVER,
          blank: { mcpServers: {} },
          entries: [server('mcpServers', { type: 'local', command, args, env, tools: ['*'] })],
        },
        copilotHooks('copilot-cli'),
      ],
    },
    codex: {
      isFound: isFound('codex', codex),
      placements: [
        { file: join(codex, 'config.toml'), holds: SERVER, entries: [server('mcp_servers', { command, args, env })] },
        {
          file: join(codex, 'hooks.json'),
          holds: HOOKS,
          entries: nested('codex', { SessionStart: undefined, UserPromptSubmit: undefined, PostToolUse: 'Bash' }),
        },
      ],
      nextStep: 'Run /hooks in Codex and trust the three hooks. Until then it skips them.',
    },
    gemini: {
      isFound: isFound('gemini', gemini),
      placements: [
        geminiSettings(
          gemini,
          nested('gemini', { SessionStart: undefined, BeforeAgent: undefined, AfterTool: 'run_shell_command' }),
        ),
      ],
      nextStep: 'Gemini CLI starts the server only in a folder that you have trusted.',
    },
    cursor: {
      isFound: isFound('cursor-agent', cursor),
      placements: [
        // Cursor promises no folder to start a server in.
        {
          file: join(cursor, 'mcp.json'),
          holds: SERVER,
          entries: [
            server('mcpServers', { type: 'stdio', command, args: [...args, '--project', '${workspaceFolder}'], env }),
          ],
        },
        {
          file: join(cursor, 'hooks.json'),
          holds: HOOKS,
          blank: { version: 1 },
          entries: ['sessionStart', 'beforeSubmitPrompt', 'postToolUse'].map((event) =>
            hook(event, { command: launch.hookLine('cursor'), matcher: event === 'postToolUse' ? 'Shell' : undefined }),
          ),
        },
      ],
      nextStep: "When Cursor first asks about one of Retrace's tools, add it to the allowlist.",
    },
    opencode: {
      isFound: isFound('opencode', openCode, home('XDG_DATA_HOME', '.local/share', 'opencode')),
      placements: [
        {
          file: [join(openCode, 'opencode.jsonc')].find((file) => existsSync(file)) ?? join(openCode, 'opencode.json'),
          holds: SERVER,
          entries: [server('mcp', { type: 'local', command: [command, ...args], environment: env })],
        },
        { file: join(openCode, 'plugins', 'retrace.js'), holds: HOOKS, text: openCodePlugin(launch) },
      ],
    },
    qwen: {
      isFound: isFound('qwen', qwen),
      placements: [
        geminiSettings(
          qwen,
          nested('qwen', {
            SessionStart: undefined,
            UserPromptSubmit: undefined,
            PostToolUseFailure: 'run_shell_command',
          }),
        ),
      ],
    },
  };
}

/** For an agent that Retrace does not set up. Most take this shape. */
export function textToCopy({ command, args, env }: Launch): string {
  return JSON.stringify({ mcpServers: { retrace: { command, args: [...args, 'mcp', '--lean'], env } } }, null, 2);
}
