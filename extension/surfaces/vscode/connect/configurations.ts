export interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

interface Configuration {
  agent: string;
  /** What to do with the text. */
  instruction: string;
  text: string;
}

/** Claude Code, Codex and Gemini CLI start a server in the session's folder. Cursor promises no folder, so it names one. */
export function configurationsFor(launch: Launch): Configuration[] {
  const { command, env } = launch;
  const args = [...launch.args, 'mcp'];
  const variables = Object.entries(env ?? {});
  const json = (server: object): string => JSON.stringify({ mcpServers: { retrace: server } }, null, 2);
  const toml = (value: string): string => JSON.stringify(value);
  return [
    {
      agent: 'Claude Code',
      instruction: 'Run this in a terminal',
      text: [
        'claude mcp add',
        // The name cannot follow --env, which would take it for another variable.
        ...variables.map(([name, value]) => `--env ${name}=${value}`),
        '--scope user --transport stdio retrace --',
        ...[command, ...args].map(quoteForShell),
      ].join(' '),
    },
    {
      agent: 'Codex',
      instruction: 'Add this to ~/.codex/config.toml',
      text: [
        '[mcp_servers.retrace]',
        `command = ${toml(command)}`,
        `args = [${args.map(toml).join(', ')}]`,
        ...variables.map(([name, value]) => `env.${name} = ${toml(value)}`),
      ].join('\n'),
    },
    {
      agent: 'Gemini CLI',
      instruction: 'Merge this into ~/.gemini/settings.json',
      text: json({ command, args, env }),
    },
    {
      agent: 'Cursor',
      instruction: 'Merge this into .cursor/mcp.json in your project',
      text: json({ type: 'stdio', command, args: [...args, '--project', '${workspaceFolder}'], env }),
    },
  ];
}

export function quoteForShell(word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
