// The engines of the released commits, bundled from git, to write and to meet stores as their users' copies do.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { onTestFinished } from 'vitest';
import { DIST, type World } from './world';

const RELEASES = {
  first: { commit: '3a9930b', runner: 'index' },
  second: { commit: '7709ee7', runner: 'runOperation' },
};

/** A shallow clone has neither. */
export const hasReleases = Object.values(RELEASES).every(
  ({ commit }) => spawnSync('git', ['cat-file', '-e', commit]).status === 0,
);

const loaded = new Map<string, Promise<any>>();

async function load({ commit, runner }: (typeof RELEASES)['first']) {
  mkdirSync('.build', { recursive: true });
  const folder = mkdtempSync(resolve('.build', `release-${commit}-`));
  const source = execFileSync('git', ['archive', commit, 'extension', 'package.json'], { maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x', '-C', folder], { input: source });
  const contents = `export { Engine } from './extension/engine/engine';
    export { runOperation } from './extension/engine/operations/${runner}';`;
  const outfile = join(folder, 'engine.mjs');
  buildSync({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    outfile,
  });
  return import(outfile).finally(() => rmSync(folder, { recursive: true }));
}

/** That release, on the world's store and transcripts. */
export async function releaseOn(world: World, name: keyof typeof RELEASES) {
  if (!loaded.has(name)) loaded.set(name, load(RELEASES[name]));
  const { Engine, runOperation } = await loaded.get(name);
  const engine = new Engine({ storeDir: world.store, assetsDir: DIST, onlyPaths: [world.home] });
  onTestFinished(() => engine.close());
  const attempt = (operation: string, input = {}) => runOperation(engine, operation, input, {});
  const run = async (operation: string, input = {}) => {
    const envelope = await attempt(operation, input);
    if (!envelope.ok) throw new Error(`${envelope.error.code}: ${envelope.error.message}`);
    return envelope.data;
  };
  return { attempt, run };
}
