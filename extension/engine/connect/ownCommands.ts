// Telling the commands that a release of Retrace wrote from the user's. Each must match as a whole.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { asObject, asString, type JsonObject } from '../../core/json';
import type { Command, Launch } from './launcher';
import { SCRIPT } from './launcherPrograms';

const WORD = String.raw`(?:~/)?(?:[\w./-]+|'(?:[^']|'\\'')+')`;
const SHELL_HOOK = new RegExp(String.raw`^(${WORD}) hook ([a-z-]+) 2>/dev/null \|\| true$`);
const SHELL_SERVER = new RegExp(String.raw`^exec (${WORD}) "\$@"$`);
const BATCH_HOOK = /^([\w:/.-]+\.cmd) hook ([a-z-]+)$/;
const POWERSHELL_HOOK = /^powershell -NoProfile -Command "& '((?:[^']|'')+\.cmd)' hook ([a-z-]+)"$/;
const LAUNCHER = /^((?:[a-z]:)?[\\/](?:.*[\\/])?bin)[\\/]retrace(?:\.cmd|\.cjs)?$/i;
const HOOK_FIELDS = ['command', 'bash', 'powershell'];
/** The first release gave these to copy. */
const FIRST_ARGUMENTS = [['mcp'], ['mcp', '--project', '${workspaceFolder}']];

export interface Machine {
  launch: Launch;
  homeDir: string;
  /** The folders of the launchers that Retrace's hooks name. Their stores may have gone. */
  hookBins: string[];
}

export interface OwnCommand {
  /** The folder of the launcher that it starts. */
  bin: string;
  /** The fields that say how it is started, as they would be written today. The others are the user's to set. */
  fields: JsonObject;
  /** A server that lists every tool, and not only those that read. */
  isFull?: boolean;
  /** The runtime that it names, on Windows. */
  runtime?: string;
}

export function ownHookIn(hook: unknown, agent: string, { launch, homeDir }: Machine): OwnCommand | undefined {
  const own = HOOK_FIELDS.flatMap((field) => {
    const program = programInHook(asString(asObject(hook)[field]) ?? '', agent, homeDir) ?? '';
    const bin = binOf(program);
    // A package manager puts a command of this name in a folder of this name too.
    return bin && (!existsSync(program) || isStoreBin(bin, launch)) ? { field, bin } : [];
  });
  if (own.length === 0) return undefined;
  return { bin: own[0].bin, fields: Object.fromEntries(own.map(({ field }) => [field, launch.hookLine(agent)])) };
}

export function ownServerIn(server: unknown, today: Command, machine: Machine): OwnCommand | undefined {
  const { command, args } = asObject(server);
  const call = launcherCallIn([command, args ?? []].flat(), machine.homeDir);
  if (!call || !(isStoreBin(call.bin, machine.launch) || machine.hookBins.includes(call.bin))) return undefined;
  const { bin, rest, runtime } = call;
  const isFull = !(rest[0] === 'mcp' && rest.includes('--lean'));
  if (isFull && !FIRST_ARGUMENTS.some((first) => isDeepStrictEqual(first, rest))) return undefined;
  const after = [...today.args, ...rest];
  const fields = Array.isArray(command)
    ? { command: [today.command, ...after] }
    : { command: today.command, args: after };
  return { bin, fields, isFull, runtime };
}

/** `rest` is what the launcher is given. */
export function launcherCallIn(
  words: unknown[],
  homeDir: string,
): { bin: string; rest: unknown[]; runtime?: string } | undefined {
  const [first = '', second = '', third = ''] = words.map(asString);
  const word = first === '/bin/sh' && second === '-c' ? SHELL_SERVER.exec(third)?.[1] : undefined;
  const isScript = second.endsWith(SCRIPT);
  const bin = binOf(word ? pathInWord(word, homeDir) : isScript ? second : first);
  return bin
    ? { bin, rest: words.slice(word ? 4 : isScript ? 2 : 1), runtime: isScript ? first : undefined }
    : undefined;
}

function programInHook(line: string, agent: string, homeDir: string): string | undefined {
  const shell = SHELL_HOOK.exec(line);
  if (shell) return shell[2] === agent ? pathInWord(shell[1], homeDir) : undefined;
  const windows = BATCH_HOOK.exec(line) ?? POWERSHELL_HOOK.exec(line);
  return windows?.[2] === agent ? windows[1].replaceAll("''", "'") : undefined;
}

function pathInWord(word: string, homeDir: string): string {
  const path = word.replace(/^~\//, '').replace(/^'(.*)'$/s, (_, quoted: string) => quoted.replaceAll("'\\''", "'"));
  return word.startsWith('~/') ? join(homeDir, path) : path;
}

function binOf(program: string): string | undefined {
  const bin = LAUNCHER.exec(program)?.[1];
  return bin && join(bin.replaceAll('\\', '/'));
}

function isStoreBin(bin: string, launch: Launch): boolean {
  return bin === launch.bin || basename(dirname(bin)) === '.retrace' || existsSync(join(bin, SCRIPT));
}
