import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { quoteForShell, type Launch } from './configurations';

const SCRIPT = 'retrace.cjs';

/** Writes the launcher into the store, whose path no update of the extension changes, and tells how to run it. */
export async function writeLauncher(extensionPath: string): Promise<Launch> {
  await mkdir(binDir(), { recursive: true, mode: 0o700 });
  const script = await writeProgram(SCRIPT, scriptFor(extensionPath));
  // On Windows the editor stays in one place, and a batch file cannot be started without a shell.
  if (process.platform === 'win32')
    return { command: process.execPath, args: [script], env: { ELECTRON_RUN_AS_NODE: '1' } };
  return { command: await writeProgram('retrace', wrapperFor(script)), args: [] };
}

export async function refreshLauncher(extensionPath: string): Promise<void> {
  if (existsSync(join(binDir(), SCRIPT))) await writeLauncher(extensionPath);
}

function binDir(): string {
  return resolve(process.env.RETRACE_HOME || join(homedir(), '.retrace'), 'bin');
}

/** An update may remove the old version before the new one has been activated, hence the look beside it. */
function scriptFor(extensionPath: string): string {
  return `// Runs the installed Retrace on the store that holds this file. The extension rewrites it.
const { existsSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');

const lastSeen = ${JSON.stringify(extensionPath)};
const extensions = dirname(lastSeen);
const versions = (existsSync(extensions) ? readdirSync(extensions) : [])
  .filter((name) => /^retrace\\.retrace-\\d/.test(name))
  .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
const cli = [lastSeen, ...versions.map((name) => join(extensions, name))]
  .map((folder) => join(folder, 'dist', 'cli.js'))
  .find((file) => existsSync(file));
if (!cli) {
  console.error('Retrace is no longer at ' + lastSeen + '. Install the extension and open the editor once.');
  process.exit(1);
}
process.env.RETRACE_HOME = dirname(__dirname);
require(cli);
`;
}

/** The editor's runtime moves with each update of a remote server or a snap, so no agent's configuration names it. */
function wrapperFor(script: string): string {
  return `#!/bin/sh
# Runs Retrace with the editor's own runtime, or with node if that has moved. The extension rewrites it.
runtime=${quoteForShell(process.execPath)}
[ -x "$runtime" ] || runtime=node
ELECTRON_RUN_AS_NODE=1 exec "$runtime" ${quoteForShell(script)} "$@"
`;
}

/** By renaming, since an agent may be starting it. */
async function writeProgram(name: string, text: string): Promise<string> {
  const file = join(binDir(), name);
  if ((await readFile(file, 'utf8').catch(() => '')) === text) return file;
  const temporary = `${file}.${crypto.randomUUID()}.tmp`;
  await writeFile(temporary, text, { mode: 0o700 });
  await rename(temporary, file);
  return file;
}
