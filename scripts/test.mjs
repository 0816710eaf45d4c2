// Runs every check, or the named ones. Usage: npm test [-- STAGE…]
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './lib/files.mjs';
import { BUILD, ROOT } from './lib/paths.mjs';

const report = (name) => join(BUILD, `${name}-report.json`);
const vitest = (name, project = name) => [
  ...['node_modules/vitest/vitest.mjs', 'run', '--project', project],
  ...['--reporter=default', '--reporter=json', `--outputFile=${report(name)}`],
];

/** The end-to-end files that every run has time for. */
const MAIN_PATHS = ['firstRun', 'palette', 'explorer', 'agents'].map((name) => `test/e2e/${name}.test.ts`);

const STAGES = {
  format: { args: ['node_modules/prettier/bin/prettier.cjs', '--check', '.'] },
  lint: { args: ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'] },
  types: { args: ['node_modules/typescript/bin/tsc'] },
  circles: {
    args: ['node_modules/dependency-cruiser/bin/dependency-cruise.mjs', 'extension', 'webview-ui', 'scripts', 'test'],
  },
  knip: { args: ['node_modules/knip/bin/knip.js'] },
  build: { args: ['esbuild.mjs'] },
  package: { args: ['scripts/package.mjs'], needs: 'build' },
  unit: { args: vitest('unit'), needs: 'build' },
  install: { args: vitest('install'), needs: 'package' },
  host: { args: ['test/host/run.mjs', report('host')], needs: 'build' },
  e2e: { args: [...vitest('e2e'), ...MAIN_PATHS], needs: 'package' },
  editor: { args: vitest('editor', 'e2e'), needs: 'package', isOnRequest: true },
};

const asked =
  process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STAGES).filter((name) => !STAGES[name].isOnRequest);
const unknown = asked.find((name) => !Object.hasOwn(STAGES, name));
if (unknown) {
  console.error(`There is no stage named ${unknown}. The stages are: ${Object.keys(STAGES).join(', ')}.`);
  process.exit(2);
}

const results = new Map();

/** A stage that writes no report counts as one check. */
function runStage(name) {
  if (results.has(name)) return results.get(name);
  const { args, needs } = STAGES[name];
  let result = { passed: 0, failed: 1, skipped: 0, note: `not run, since ${needs} failed` };
  if (!needs || runStage(needs).failed === 0) {
    console.log(`\n── ${name}`);
    rmSync(report(name), { force: true });
    const startedAtMs = Date.now();
    const env = { ...process.env, ORT_DISABLE_TELEMETRY: '1', TZ: 'UTC' };
    const isOk = spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: 'inherit' }).status === 0;
    const counts = existsSync(report(name)) ? readJson(report(name)) : {};
    result = {
      passed: counts.numPassedTests ?? Number(isOk),
      failed: Math.max(counts.numFailedTests ?? 0, Number(!isOk)),
      skipped: counts.numPendingTests ?? 0,
      note: `${Math.round((Date.now() - startedAtMs) / 1000)} s`,
    };
  }
  results.set(name, result);
  return result;
}

asked.forEach(runStage);

console.log();
for (const [name, { failed, skipped, note }] of results) {
  console.log(`${failed ? 'FAIL' : 'ok  '} ${name} (${note}${skipped ? `, ${skipped} skipped` : ''})`);
}
const total = (field) => [...results.values()].reduce((sum, result) => sum + result[field], 0);
console.log(`\n${total('passed')} passed, ${total('failed')} failed`);
process.exitCode = total('failed') > 0 ? 1 : 0;
