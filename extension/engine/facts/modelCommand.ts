import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RetraceError } from '../../core/envelope';
import { LEARNING_FOLDER, LEARNING_VARIABLE } from '../../core/facts/learningFolder';
import { cleanText } from '../../core/text/cleanText';
import { plural, shorten } from '../../core/text/shorten';
import { PRIVATE_FOLDER } from '../../store/files';

const MOST_REPLY_CHARS = 4_000_000;
const SAID_CHARS = 300;
/** What a program has printed is in the pipe by then, even if a child of its own keeps that open. */
const DRAINING_MS = 300;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface ModelCommand {
  command: string;
  timeoutSeconds: number;
}

/** It runs in a folder of Retrace's own, so the paths that the user typed are made whole first. */
export function withWholePaths(command: string, cwd: string): string {
  return command.replace(/"[^"]*"|'[^']*'|[^\s"'|&;<>()]+/g, (word) => {
    const path = word.replace(/^(["'])(.*)\1$/, '$2');
    const whole = resolve(cwd, path);
    if (!/^(?![-~$%])(?=.*[./\\])/.test(path) || whole === path || /^[/\\]|^\.$/.test(path) || !existsSync(whole))
      return word;
    return process.platform === 'win32' ? `"${whole}"` : `'${whole.replaceAll("'", "'\\''")}'`;
  });
}

/** Gives the request to the user's command, and returns what that prints. Nothing that it started outlives the call. */
export function askCommand(
  model: ModelCommand,
  request: string,
  storeDir: string,
  signal: AbortSignal,
): Promise<string> {
  signal.throwIfAborted();
  const cwd = join(storeDir, LEARNING_FOLDER);
  mkdirSync(cwd, { recursive: true, mode: PRIVATE_FOLDER });
  const { RETRACE_SYNC_PASSPHRASE, ELECTRON_RUN_AS_NODE, ...variables } = process.env;
  const env = { ...variables, PWD: cwd, [LEARNING_VARIABLE]: '1' };
  const child = spawn(model.command, {
    shell: true,
    cwd,
    env,
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  let [printed, complaint] = ['', ''];
  return new Promise((fulfil, reject) => {
    const end = (): void => endTree(child);
    // In a group of its own, it does not get the terminal's Ctrl+C.
    const endWithUs = (name: NodeJS.Signals): void => {
      settle(new RetraceError('cancelled', 'Cancelled.'));
      if (process.listenerCount(name) === 0) process.kill(process.pid, name);
    };
    const cancel = (): void => settle(new RetraceError('cancelled', 'Cancelled.'));
    const timer = setTimeout(() => {
      const waited = plural(model.timeoutSeconds, 'second');
      settle(
        new RetraceError(
          'timeout',
          `The model gave no reply in ${waited}, and its command was ended. Raise --timeout if it needs longer.`,
        ),
      );
    }, model.timeoutSeconds * 1000);
    let isSettled = false;
    function settle(error?: Error): void {
      if (isSettled) return;
      isSettled = true;
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
      process.off('exit', end);
      for (const name of ENDING_SIGNALS) process.off(name, endWithUs);
      end();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
      if (error) reject(error);
      else fulfil(printed);
    }
    const conclude = (code: number | null): void =>
      settle(code === 0 ? undefined : failureOf(code, complaint.trim() || printed));
    signal.addEventListener('abort', cancel);
    process.on('exit', end);
    for (const name of ENDING_SIGNALS) process.on(name, endWithUs);
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      if ((printed += text).length > MOST_REPLY_CHARS)
        settle(new RetraceError('too-large', 'The model’s command printed without end, and was ended.'));
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => (complaint = (complaint + text).slice(-SAID_CHARS)));
    // One that fails at once never reads the request.
    child.stdin.on('error', () => undefined).end(request);
    child
      .on('error', settle)
      .on('close', conclude)
      .on('exit', (code) => setTimeout(conclude, DRAINING_MS, code).unref());
  });
}

function failureOf(code: number | null, said: string): RetraceError {
  const words = said.trim() ? ` It said: ${shorten(cleanText(said), SAID_CHARS)}` : '';
  if (code === 126 || code === 127 || code === 9009)
    return new RetraceError('not-found', `The model’s command cannot be run. Check its name and its path.${words}`);
  return new RetraceError(
    'internal',
    `The model’s command ${code === null ? 'was killed' : `ended with exit code ${code}`}.${words}`,
  );
}

function endTree(child: ChildProcess): void {
  const { pid, exitCode } = child;
  // One that cannot be ended must not hold Retrace up.
  child.unref();
  if (pid === undefined) return;
  try {
    if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
    else if (exitCode === null) {
      // By its name alone, Windows would look for it in the project's folder first.
      const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
      if (spawnSync(taskkill, ['/pid', String(pid), '/t', '/f'], { windowsHide: true }).status !== 0) child.kill();
    }
  } catch {
    // It has ended by itself.
  }
}
