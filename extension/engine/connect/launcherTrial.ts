import { execFile } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import type { Launch } from './launcher';
import { NO_RUNTIME } from './launcherPrograms';

const PATIENCE_MS = 15_000;
/** An open Status view asks every few seconds. */
const FRESH_MS = 60_000;

let last: { stamp: string; atMs: number; fault: Promise<string | undefined> } | undefined;

/** Starts the launcher as an agent would. Undefined if it works, else what is wrong with it. */
export function tryLauncher(launch: Launch): Promise<string | undefined> {
  if (!launch.files.every((file) => existsSync(file))) return Promise.resolve('is missing');
  const stamp = launch.files.map((file) => `${file} ${statSync(file).ctimeMs} ${statSync(file).mode}`).join();
  if (last?.stamp !== stamp || Date.now() - last.atMs > FRESH_MS)
    last = { stamp, atMs: Date.now(), fault: faultOfRunning(launch) };
  return last.fault;
}

function faultOfRunning({ command, args, env }: Launch): Promise<string | undefined> {
  const options = { env: { ...process.env, ...env }, timeout: PATIENCE_MS, windowsHide: true };
  return new Promise<string | undefined>((resolve) => {
    execFile(command, [...args, '--version'], options, (error, printed) => {
      if (/^\d+\.\d+\.\d+/.test(printed)) resolve(undefined);
      else if (error?.code === NO_RUNTIME) resolve('finds no Node.js that works');
      else resolve(error?.code === 'EACCES' ? 'is not allowed to run' : 'does not start Retrace');
    }).stdin?.end();
  }).catch(() => 'does not start Retrace');
}
