import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { ROOT } from '../../scripts/lib/paths.mjs';
import { run } from '../../scripts/lib/programs.mjs';
import { HOST_TARGET, NATIVE_FOLDER, nativeBinaries } from '../../scripts/lib/runtime.mjs';
import { packageTarget, VSIX } from '../../scripts/lib/vsix.mjs';
import { expectRecallByMeaning, scratchFolder, unpack } from './installed';

function npm(cwd: string, ...args: string[]) {
  // What the npm that runs the tests passes down would hide a setting that the project lacks.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|ONNXRUNTIME_|INIT_CWD)/.test(name));
  return run('npm', args, { cwd, stdio: 'pipe', env: { ...Object.fromEntries(inherited), HOME: inject('userHome') } });
}

function expectInstallToWork(spec: string) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{}');
  npm(project, 'install', '--no-audit', spec);
  // With no dependency, there is no install script to download anything.
  expect(readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['retrace']);
  const installed = readdirSync(join(project, 'node_modules/retrace'));
  expect(installed.sort()).toEqual(['LICENSE', 'README.md', 'dist', 'docs', 'media', 'package.json']);
  expect(binariesIn(join(project, 'node_modules/retrace'))).toEqual(nativeBinaries(HOST_TARGET));
  if (process.platform === 'win32') expectRecallByMeaning('node', join(project, 'node_modules/retrace/dist/cli.js'));
  else expectRecallByMeaning(join(project, 'node_modules/.bin/retrace'));
}

function binariesIn(folder: string) {
  return readdirSync(join(folder, 'dist/node_modules'), { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.startsWith(NATIVE_FOLDER) && /\.\w+$/.test(path))
    .sort();
}

test("this platform's .vsix is small, holds what its manifest names, and recalls by meaning", () => {
  if (HOST_TARGET === 'linux-x64') expect(statSync(VSIX).size).toBeLessThan(45e6);
  const extension = unpack(VSIX);
  const named = readFileSync(join(extension, 'package.json'), 'utf8').match(/(?<="(\.\/)?)(dist|media)\/[^"]+/g)!;
  expect(named).toContain('dist/extension.js');
  expect(named.filter((path) => !existsSync(join(extension, path)))).toEqual([]);
  expect(binariesIn(extension)).toEqual(nativeBinaries(HOST_TARGET));
  expectRecallByMeaning(process.execPath, join(extension, 'dist/cli.js'));
});

test('the .vsix holds the build, the manual and the media, and no source, test or tool', () => {
  const extension = unpack(VSIX);
  const top = readdirSync(extension).map((name) => name.toLowerCase());
  expect(top.sort()).toEqual(['dist', 'docs', 'license.txt', 'media', 'package.json', 'readme.md']);
  const filesIn = (folder: string) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  for (const name of ['dist', 'docs', 'media'])
    expect(filesIn(join(extension, name))).toEqual(filesIn(join(ROOT, name)).filter((file) => !/^cache\b/.test(file)));
});

test("another platform's .vsix holds only its binaries, works here without them, and leaves dist/ alone", () => {
  const target = HOST_TARGET === 'darwin-arm64' ? 'linux-arm64' : 'darwin-arm64';
  const vsix = join(scratchFolder(), 'other.vsix');
  packageTarget(target, vsix);
  const extension = unpack(vsix);
  expect(binariesIn(extension)).toEqual(Array(2).fill(expect.stringContaining(target.replace('-', '/'))));
  expect(binariesIn(ROOT)).toEqual(nativeBinaries(HOST_TARGET));
  expectRecallByMeaning(process.execPath, join(extension, 'dist/cli.js'));
});

test('the npm tarball recalls by meaning', () => {
  const folder = scratchFolder();
  const [{ filename }] = JSON.parse(npm(ROOT, 'pack', '--json', '--pack-destination', folder));
  expectInstallToWork(join(folder, filename));
});

test('the last commit, installed from git, recalls by meaning', ({ skip }) => {
  skip(!process.env.RETRACE_TEST_GIT_INSTALL, 'It installs every dependency again: set RETRACE_TEST_GIT_INSTALL=1.');
  expectInstallToWork(`git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`);
});
