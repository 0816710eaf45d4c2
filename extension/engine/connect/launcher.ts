import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asWriteError, PRIVATE_FOLDER, readText, removeLeftoversOf, replaceFile } from '../../store/files';
import { layoutOf } from '../../store/layout';
import { agentRuntime } from './agentRuntime';
import { batchFile, quoteForShell, SCRIPT, scriptFor, shellScriptFor } from './launcherPrograms';

const isWindows = process.platform === 'win32';
const PROGRAM = isWindows ? 'retrace.cmd' : 'retrace';

export interface Command {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

/** How an agent starts Retrace. It stands in the store, whose path no update of the extension changes. */
export interface Launch extends Command {
  bin: string;
  /** The launcher's files. */
  files: string[];
  /** For settings that may be shared with a machine whose home folder differs. */
  portable: Command;
  /** The launcher as a word for the agent's shell. */
  shellWord: string;
  /** A line for the agent's shell that runs its hook, and is harmless once the launcher has gone. */
  hookLine(agent: string): string;
}

export function launchOf(storeDir: string, homeDir: string): Launch {
  const { bin } = layoutOf(storeDir);
  const program = join(bin, PROGRAM);
  const files = [program, join(bin, SCRIPT)];
  if (!isWindows) {
    const direct = { command: program, args: [] };
    const inHome = program.startsWith(`${homeDir}/`) ? program.slice(homeDir.length + 1) : undefined;
    const word = inHome ? `~/${quoteForShell(inHome)}` : quoteForShell(program);
    const portable = inHome ? { command: '/bin/sh', args: ['-c', `exec ${word} "$@"`, 'retrace'] } : direct;
    const hookLine = (agent: string): string => `${word} hook ${agent} 2>/dev/null || true`;
    return { ...direct, bin, files, portable, shellWord: word, hookLine };
  }
  const batch = program.replaceAll('\\', '/');
  // A batch file cannot be started without a shell.
  const direct = { command: agentRuntime().path, args: [join(bin, SCRIPT)], env: { ELECTRON_RUN_AS_NODE: '1' } };
  return {
    ...{ ...direct, bin, files, portable: direct, shellWord: `"${batch}"` },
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
  writeProgram(join(bin, PROGRAM), isWindows ? batchFile() : shellScriptFor(join(bin, SCRIPT)));
}

export function refreshLauncher(storeDir: string, assetsDir: string): void {
  if (existsSync(join(layoutOf(storeDir).bin, SCRIPT))) writeLauncher(storeDir, assetsDir);
}

/** By renaming, since an agent may be starting it. */
function writeProgram(file: string, text: string): void {
  const makeRunnable = (path: string): void => chmodSync(path, 0o700);
  removeLeftoversOf(file);
  if (readText(file) !== text) replaceFile(file, text, { durable: true, beforeRename: makeRunnable });
  // A store that came back from a backup may have lost its modes.
  else if (!isWindows && (statSync(file).mode & 0o100) === 0) makeRunnable(file);
}
