import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyIfChanged, readJson } from './files.mjs';
import { ROOT } from './paths.mjs';
import { run } from './programs.mjs';
import { packagedReadme } from './readme.mjs';
import { HOST_TARGET, NATIVE_FOLDER, nativeBinaries } from './runtime.mjs';

const require = createRequire(import.meta.url);
const manifest = readJson(join(ROOT, 'package.json'));
const BUILD_FIELDS = ['scripts', 'allowScripts', 'devDependencies'];

export const vsixOf = (target) => join(ROOT, `${manifest.name}-${target}-${manifest.version}.vsix`);

/** Where `npm run package` puts the extension. */
export const VSIX = vsixOf(HOST_TARGET);

function vsce(folder, ...args) {
  const program = require.resolve('@vscode/vsce/vsce');
  return run(process.execPath, [program, ...args, '--no-dependencies'], { cwd: folder, stdio: 'pipe' });
}

export function packageExtension(folder, vsixFile, ...flags) {
  const common = ['--allow-missing-repository', '--no-rewrite-relative-links'];
  vsce(folder, 'package', ...common, '--out', vsixFile, ...flags);
}

/** Packages a copy of all that .vscodeignore lets in, with the target's binaries, so that dist/ stays this machine's. */
export function packageTarget(target, vsixFile, baseUrl) {
  const folder = mkdtempSync(join(tmpdir(), 'retrace-vsix-'));
  const unfinished = `${vsixFile}.${process.pid}.vsix`;
  try {
    const listed = vsce(ROOT, 'ls').split(/\r?\n/).filter(Boolean);
    for (const name of [...listed, '.vscodeignore']) {
      if (!name.startsWith(`dist/node_modules/${NATIVE_FOLDER}/`)) copyIfChanged(join(ROOT, name), join(folder, name));
    }
    for (const binary of nativeBinaries(target)) {
      copyIfChanged(join(ROOT, 'node_modules', binary), join(folder, 'dist/node_modules', binary));
    }
    const fields = Object.entries(manifest).filter(([name]) => !BUILD_FIELDS.includes(name));
    writeFileSync(join(folder, 'package.json'), JSON.stringify(Object.fromEntries(fields), null, 2));
    writeFileSync(join(folder, 'README.md'), packagedReadme(readFileSync(join(ROOT, 'README.md'), 'utf8'), baseUrl));
    packageExtension(folder, unfinished, '--target', target);
    renameSync(unfinished, vsixFile);
  } finally {
    for (const path of [folder, unfinished]) rmSync(path, { recursive: true, force: true });
  }
}
