// Runs suite.ts on the Windows package: natively on Windows, and elsewhere under Wine. Usage: npm run test:windows [-- PATTERN]
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import AdmZip from 'adm-zip';
import { build } from 'esbuild';
import { BUILD, CACHE, ROOT } from '../../scripts/lib/paths.mjs';
import { packageTarget, vsixOf } from '../../scripts/lib/vsix.mjs';

const TARGET = 'win32-x64';
const TIMEOUT_MS = 1_200_000;

const folder = join(BUILD, 'windows');
rmSync(folder, { recursive: true, force: true });
packageTarget(TARGET, vsixOf(TARGET));
new AdmZip(vsixOf(TARGET)).extractAllTo(folder);
cpSync(join(ROOT, 'test/store/dieAt.cjs'), join(folder, 'dieAt.cjs'));
const entryPoints = ['suite', 'racer'].map((name) => join(ROOT, `test/windows/${name}.ts`));
await build({ entryPoints, outdir: folder, outExtension: { '.js': '.cjs' }, bundle: true, platform: 'node' });

const args = [
  '--test-reporter=spec',
  ...process.argv.slice(2).map((pattern) => `--test-name-pattern=${pattern}`),
  'suite.cjs',
];
const [program, ...before] =
  process.platform === 'win32'
    ? [process.execPath]
    : ['sh', join(ROOT, 'test/windows/run-under-wine.sh'), join(CACHE, 'wine')];
process.exitCode =
  spawnSync(program, [...before, ...args], { cwd: folder, stdio: 'inherit', timeout: TIMEOUT_MS }).status ?? 1;
