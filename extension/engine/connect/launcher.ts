import { chmodSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asWriteError, PRIVATE_FOLDER, readText, replaceFile } from '../../store/files';
import { layoutOf } from '../../store/layout';
import { agentRuntime } from './agentRuntime';

const SCRIPT = 'retrace.cjs';
const isWindows = process.platform === 'win32';

/** How an agent starts Retrace. It stands in the store, whose path no update of the extension changes. */
export interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
  /** A line for the agent's shell that runs its hook, and is harmless once the launcher has gone. */
  hookLine(agent: string): string;
}

export function launchOf(storeDir: string): Launch {
  const { bin } = layoutOf(storeDir);
  if (!isWindows) {
    const command = join(bin, 'retrace');
    return { command, args: [], hookLine: (agent) => `${quoteForShell(command)} hook ${agent} 2>/dev/null || true` };
  }
  const batch = join(bin, 'retrace.cmd').replaceAll('\\', '/');
  return {
    // A batch file cannot be started without a shell.
    ...{ command: agentRuntime().path, args: [join(bin, SCRIPT)], env: { ELECTRON_RUN_AS_NODE: '1' } },
    // The shell may be cmd, PowerShell or Git Bash, and no one way of quoting a program suits all three.
    hookLine: (agent) =>
      /^[\w:/.-]+$/.test(batch)
        ? `${batch} hook ${agent}`
        : `powershell -NoProfile -Command "& '${batch.replaceAll("'", "''")}' hook ${agent}"`,
  };
}

export function writeLauncher(storeDir: string, assetsDir: string): void {
  const { bin } = layoutOf(storeDir);
  try {
    mkdirSync(bin, { recursive: true, mode: PRIVATE_FOLDER });
  } catch (error) {
    throw asWriteError(error, bin);
  }
  writeProgram(join(bin, SCRIPT), scriptFor(dirname(assetsDir)));
  if (isWindows) writeProgram(join(bin, 'retrace.cmd'), batchFile());
  else writeProgram(join(bin, 'retrace'), shellScriptFor(join(bin, SCRIPT)));
}

export function refreshLauncher(storeDir: string, assetsDir: string): void {
  if (existsSync(join(layoutOf(storeDir).bin, SCRIPT))) writeLauncher(storeDir, assetsDir);
}

function quoteForShell(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** An update may remove the old version before the new one has been activated, hence the look beside it. */
function scriptFor(installDir: string): string {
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

/** The editor's runtime moves with each update of a remote server or a snap, so no agent's configuration names it. */
function shellScriptFor(script: string): string {
  return `#!/bin/sh
# Runs Retrace with the editor's own runtime, or with node if that has moved. Retrace rewrites it.
runtime=${quoteForShell(process.execPath)}
[ -x "$runtime" ] || runtime=node
ELECTRON_RUN_AS_NODE=1 exec "$runtime" ${quoteForShell(script)} "$@"
`;
}

/** cmd reads a batch file in the console's code page, so the folders that hold the user's name are named by variable. */
function batchFile(): string {
  const { path } = agentRuntime();
  const variable = ['LOCALAPPDATA', 'APPDATA', 'USERPROFILE'].find((name) => path.startsWith(`${process.env[name]}\\`));
  const rest = path.slice(variable ? process.env[variable]?.length : 0).replaceAll('%', '%%');
  return [
    '@echo off',
    'setlocal',
    'set ELECTRON_RUN_AS_NODE=1',
    `set "runtime=${variable ? `%${variable}%` : ''}${rest}"`,
    'if not exist "%runtime%" set "runtime=node"',
    `"%runtime%" "%~dp0${SCRIPT}" %*`,
    'if "%~1"=="hook" exit /b 0',
    'exit /b %errorlevel%',
    '',
  ].join('\r\n');
}

/** By renaming, since an agent may be starting it. */
function writeProgram(file: string, text: string): void {
  if (readText(file) === text) return;
  replaceFile(file, text, { durable: true, beforeRename: (temporary) => chmodSync(temporary, 0o700) });
}
