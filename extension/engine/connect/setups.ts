import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { JsonObject } from '../../core/json';
import type { AgentId } from '../../core/sessions/agents';
import { editorFolders, inHomes } from '../../sources/finding/homes';
import type { Environment } from '../../sources/source';
import { LEAN_TOOLS } from '../tools/leanTools';
import { belongInConfig, hasUntrustedHooks, movesUsersHooks } from './codexHooks';
import type { Entry } from './entries';
import type { Command, Launch } from './launcher';
import { openCodePlugin } from './openCodePlugin';
import { ownHookIn, ownServerIn, type Machine } from './ownCommands';
import type { Placement } from './placing';
import { settingsIfSound } from './settingsFiles';
import { valueAt } from './settingsFormats';

export interface Setup {
  /** The agent has been run, or its program is on the path. */
  isFound: boolean;
  placements: Placement[];
  /** Where it finds the skill. Other agents may read the same file. */
  skillFile: string;
  /** What the user has to do afterwards. */
  nextStep?: string;
  /** What the user has to do after this change to one of its files. */
  stepAfter?: (from: JsonObject, to: JsonObject) => string | undefined;
  /** What keeps its hooks from running, and is the user's to change. */
  hooksHeldBy?: () => string | undefined;
}

const SERVER = 'the MCP server';
const HOOKS = 'the hooks';
const SKILL = 'skills/retrace/SKILL.md';

/** Each agent that Retrace can set up, at the user's level. */
export function setupsOf(environment: Environment, machine: Machine): Partial<Record<AgentId, Setup>> {
  const { launch } = machine;
  const { variables, homeDir } = environment;
  const home = (variable: string, usual: string, ...within: string[]): string =>
    inHomes(environment, variable, usual, ...within)[0];
  const isOnPath = (program: string): boolean =>
    (variables.PATH ?? variables.Path ?? '')
      .split(delimiter)
      .some((folder) => folder && ['', '.exe', '.cmd'].some((ending) => existsSync(join(folder, program + ending))));
  const isFound = (program: string, ...signs: string[]): boolean =>
    signs.some((sign) => existsSync(sign)) || isOnPath(program);

  const { command, args, env } = serving(launch.portable);
  const server = (holder: string, value: object, today: Command = launch.portable): Entry => ({
    ...{ kind: 'server', path: [holder], key: 'retrace', value },
    recognise: (there) => ownServerIn(there, today, machine),
  });
  const hook = (agent: AgentId, event: string, value: object): Entry => ({
    ...{ kind: 'hook', path: ['hooks', event], value },
    recognise: (there) => ownHookIn(there, agent, machine),
  });
  const switchedOff = (file: string, setting: string, off: boolean): string | undefined =>
    valueAt(settingsIfSound(file), setting.split('.')) === off
      ? `Its hooks are switched off by ${setting}.`
      : undefined;
  /** Claude Code's layout, by event and the tools that it is for. */
  const nested = (agent: AgentId, events: Record<string, string | undefined>): Entry[] =>
    Object.entries(events).map(([event, matcher]) =>
      hook(agent, event, { matcher, hooks: [{ type: 'command', command: launch.hookLine(agent) }] }),
    );
  const copilotHooks = (agent: AgentId): Placement => {
    const line = { type: 'command', bash: launch.hookLine(agent), powershell: launch.hookLine(agent) };
    return {
      file: join(copilot, 'hooks', `retrace-${agent}.json`),
      holds: HOOKS,
      blank: { version: 1 },
      isOwnFile: true,
      entries: ['sessionStart', 'userPromptSubmitted', 'postToolUse'].map((event) => hook(agent, event, line)),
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
  const sharedSkill = join(homeDir, '.agents', SKILL);
  const isOnlyTheEditors =
    existsSync(join(copilot, 'hooks/retrace-copilot-chat.json')) && !existsSync(join(copilot, 'session-state'));
  const codexHooks = nested('codex', { SessionStart: undefined, UserPromptSubmit: undefined, PostToolUse: 'Bash' });
  const isInConfig = belongInConfig(codex, codexHooks);
  const [codexConfig, codexHooksFile] = [join(codex, 'config.toml'), join(codex, 'hooks.json')];
  return {
    'claude-code': {
      isFound: isFound('claude', claude, claudeState),
      skillFile: join(claude, SKILL),
      placements: [
        // This file is the machine's own.
        {
          file: claudeState,
          holds: SERVER,
          entries: [server('mcpServers', { type: 'stdio', ...serving(launch) }, launch)],
        },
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
            ...LEAN_TOOLS.map(({ name }): Entry => ({
              kind: 'permission',
              path: ['permissions', 'allow'],
              value: `mcp__retrace__${name}`,
            })),
          ],
        },
      ],
      hooksHeldBy: () => switchedOff(join(claude, 'settings.json'), 'disableAllHooks', true),
    },
    'copilot-chat': {
      isFound: editorFolders(environment).some((folder) =>
        existsSync(join(folder, 'globalStorage/github.copilot-chat')),
      ),
      skillFile: sharedSkill,
      placements: [copilotHooks('copilot-chat')],
      nextStep: 'Hooks are a preview feature of VS Code, and need its setting chat.useHooks. The tools need nothing.',
    },
    'copilot-cli': {
      isFound: isFound('copilot', ...(isOnlyTheEditors ? [] : [copilot])),
      skillFile: sharedSkill,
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
      skillFile: sharedSkill,
      placements: [
        {
          file: codexConfig,
          holds: isInConfig ? `${SERVER} and ${HOOKS}` : SERVER,
          entries: [
            server('mcp_servers', { command, args, env }),
            ...codexHooks.map((entry) => ({ ...entry, isElsewhere: !isInConfig })),
          ],
        },
        {
          file: codexHooksFile,
          holds: HOOKS,
          entries: codexHooks.map((entry) => ({ ...entry, isElsewhere: isInConfig })),
        },
      ],
      stepAfter: (from, to) =>
        movesUsersHooks(from, to, codexHooks)
          ? 'Codex trusts a hook by its position, and this moves hooks of your own. Run /hooks in Codex and trust them again. Until then it skips them.'
          : undefined,
      hooksHeldBy: () =>
        switchedOff(codexConfig, 'features.hooks', false) ??
        ([codexConfig, codexHooksFile].some((file) => hasUntrustedHooks(codex, file, codexHooks))
          ? 'It skips the hooks until you trust and enable them with /hooks.'
          : undefined),
      nextStep: 'Run /hooks in Codex and trust the three hooks. Until then it skips them.',
    },
    gemini: {
      isFound: isFound('gemini', gemini),
      skillFile: sharedSkill,
      placements: [
        geminiSettings(
          gemini,
          nested('gemini', { SessionStart: undefined, BeforeAgent: undefined, AfterTool: 'run_shell_command' }),
        ),
      ],
      hooksHeldBy: () => switchedOff(join(gemini, 'settings.json'), 'hooksConfig.enabled', false),
      nextStep: 'Gemini CLI starts the server only in a folder that you have trusted.',
    },
    cursor: {
      isFound: isFound('cursor-agent', cursor),
      skillFile: sharedSkill,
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
          entries: ['sessionStart', 'beforeSubmitPrompt', 'postToolUse', 'postToolUseFailure'].map((event) =>
            hook('cursor', event, {
              command: launch.hookLine('cursor'),
              matcher: event.startsWith('postToolUse') ? 'Shell' : undefined,
            }),
          ),
        },
      ],
      nextStep: "When Cursor first asks about one of Retrace's tools, add it to the allowlist.",
    },
    opencode: {
      isFound: isFound('opencode', openCode, home('XDG_DATA_HOME', '.local/share', 'opencode')),
      skillFile: sharedSkill,
      placements: [
        {
          file: openCodeSettings(openCode),
          holds: SERVER,
          entries: [server('mcp', { type: 'local', command: [command, ...args], environment: env })],
        },
        { file: join(openCode, 'plugins', 'retrace.js'), holds: HOOKS, plugin: openCodePlugin(launch.portable) },
      ],
    },
    qwen: {
      isFound: isFound('qwen', qwen),
      skillFile: sharedSkill,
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
      hooksHeldBy: () => switchedOff(join(qwen, 'settings.json'), 'disableAllHooks', true),
    },
  };
}

/** For an agent that Retrace does not set up. Most take this shape. */
export function textToCopy(launch: Launch): string {
  return JSON.stringify({ mcpServers: { retrace: serving(launch) } }, null, 2);
}

function serving({ command, args, env }: Command): Command {
  return { command, args: [...args, 'mcp', '--lean'], env };
}

/** It reads both, so the server stays in the plain one when the other is made later. */
function openCodeSettings(folder: string): string {
  const [plain, withComments] = ['opencode.json', 'opencode.jsonc'].map((name) => join(folder, name));
  const isInPlain = valueAt(settingsIfSound(plain), ['mcp', 'retrace']) !== undefined;
  return !isInPlain && existsSync(withComments) ? withComments : plain;
}
