// The text of the programs in the store's bin folder.
import { agentRuntime } from './agentRuntime';

export const SCRIPT = 'retrace.cjs';
/** The exit code of a launcher that finds nothing to run on. */
export const NO_RUNTIME = 69;

export function quoteForShell(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** An update may remove the old version before the new one has been activated, hence the look beside it. */
export function scriptFor(installDir: string): string {
  return `// Runs the installed Retrace on the store that holds this file. Retrace rewrites it.
const { existsSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');

const lastSeen = ${JSON.stringify(installDir)};
const cliIn = (folder) => join(folder, 'dist', 'cli.js');
const versions = () =>
  (existsSync(dirname(lastSeen)) ? readdirSync(dirname(lastSeen)) : [])
    .filter((name) => /^retrace\\.retrace-\\d/.test(name))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => cliIn(join(dirname(lastSeen), name)));
const cli = existsSync(cliIn(lastSeen)) ? cliIn(lastSeen) : versions().find((file) => existsSync(file));
const command = process.argv[2];
process.env.RETRACE_HOME = dirname(__dirname);
if (cli) require(cli);
else if (command !== 'hook') {
  console.error('Retrace is no longer at ' + lastSeen + '. Install the extension and open the editor once.');
  process.exitCode = command === 'mcp' ? 0 : 1;
  // An agent that still names the server finds one with no tools, and has nothing to complain of.
  if (command === 'mcp')
    require('node:readline').createInterface(process.stdin).on('line', (line) => {
      const { id, method, params } = JSON.parse(line || '{}');
      const opened = { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 'retrace', version: '0' } };
      const result = { initialize: opened, 'tools/list': { tools: [] }, ping: {} }[method];
      const reply = result ? { result } : { error: { code: -32601, message: 'Method not found' } };
      if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, ...reply }));
    });
}
`;
}

/**
 * The editor's runtime moves with each update of a remote server or a snap, so no agent's configuration names it. After
 * an upgrade a runtime may be there and not start, so each is asked for its version.
 */
export function shellScriptFor(script: string): string {
  return `#!/bin/sh
# Runs Retrace with the runtime that wrote this, or else with the first node that works. Retrace rewrites it.
export ELECTRON_RUN_AS_NODE=1
script="\${0%/*}/${SCRIPT}"
[ -f "$script" ] || script=${quoteForShell(script)}
runtime=${quoteForShell(process.execPath)}
folders="$PATH:"
while :; do
  case $({ "$runtime" --version; } </dev/null 2>/dev/null) in
    v[2-9][0-9].* | v[1-9][0-9][0-9].*) exec "$runtime" "$script" "$@" ;;
  esac
  [ -n "$folders" ] || break
  runtime="\${folders%%:*}/node"
  folders="\${folders#*:}"
done
echo 'Retrace found no Node.js 20 or later that works. Install one, or open the editor once.' >&2
exit ${NO_RUNTIME}
`;
}

/** cmd reads a batch file in the console's code page, so the folders that hold the user's name are named by variable. */
export function batchFile(): string {
  const { path } = agentRuntime();
  const variable = ['LOCALAPPDATA', 'APPDATA', 'USERPROFILE'].find((name) => path.startsWith(`${process.env[name]}\\`));
  const rest = path.slice(variable ? process.env[variable]?.length : 0).replaceAll('%', '%%');
  return [
    '@echo off',
    'setlocal',
    'set ELECTRON_RUN_AS_NODE=1',
    `set "runtime=${variable ? `%${variable}%` : ''}${rest}"`,
    'if not exist "%runtime%" set "runtime=node"',
    '"%runtime%" --version <nul >nul 2>nul',
    'if not "%errorlevel%"=="0" set "runtime=node"',
    `"%runtime%" "%~dp0${SCRIPT}" %*`,
    'if "%~1"=="hook" exit /b 0',
    'exit /b %errorlevel%',
    '',
  ].join('\r\n');
}
