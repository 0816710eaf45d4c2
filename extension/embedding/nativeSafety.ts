import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { hostname, release } from 'node:os';
import { dirname, join } from 'node:path';
import type { Config } from '../core/config';
import { hash53 } from '../core/text/hash';

const TRIAL_PATIENCE_MS = 60_000;

/**
 * Why native onnxruntime must not be loaded, if so. A fault in it ends the whole process, so it is first tried in
 * another. A pass is noted in the first of `noteDirs` that can be written.
 */
export async function reasonToShunNative(
  choice: Config['embedding.runtime'],
  assetsDir: string,
  noteDirs: string[],
): Promise<string | undefined> {
  if (choice === 'webassembly') return 'the setting embedding.runtime asks for it';
  if (choice === 'automatic' && process.platform === 'win32')
    return 'native onnxruntime reports to Windows’ telemetry (see the setting embedding.runtime)';
  const tag = hash53([assetsDir, process.execPath, process.version, hostname(), release()].join('\n')).toString(36);
  const notes = noteDirs.map((folder) => join(folder, `native-runs-${tag}`));
  if (notes.some((note) => existsSync(note))) return undefined;
  const crash = await crashOfTrial(assetsDir);
  if (crash) return `native onnxruntime crashes here (${crash})`;
  notes.some(writeNote);
  return undefined;
}

/** An error that was thrown is no crash: this process will meet it too, and can catch it. */
async function crashOfTrial(assetsDir: string): Promise<string | undefined> {
  const { spawn } = await import('node:child_process');
  const trial = spawn(process.execPath, [join(assetsDir, 'nativeTrial.js')], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: 'ignore',
    windowsHide: true,
    timeout: TRIAL_PATIENCE_MS,
  });
  return new Promise((resolve) => {
    trial.once('error', () => resolve(undefined));
    trial.once('exit', (code, signal) =>
      resolve(code === 0 || code === 1 ? undefined : (signal ?? `exit code ${code}`)),
    );
  });
}

function writeNote(path: string): boolean {
  try {
    if (!existsSync(dirname(path))) mkdirSync(dirname(path));
    writeFileSync(path, '');
    return true;
  } catch {
    return false;
  }
}
