// Bundles one of test/bench's programs and runs it with a scratch home. Usage: node scripts/bench.mjs NAME [ARGUMENT…]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { BUILD, BUNDLER_ALIASES, CACHE, ROOT } from './lib/paths.mjs';

const [name, ...args] = process.argv.slice(2);
const outfile = join(BUILD, `bench-${name.replaceAll('/', '-')}.cjs`);
await build({
  entryPoints: [join(ROOT, 'test/bench', `${name}.ts`)],
  outfile,
  bundle: true,
  platform: 'node',
  alias: BUNDLER_ALIASES,
  external: ['onnxruntime-node'],
  logLevel: 'warning',
});
const home = mkdtempSync(join(tmpdir(), 'retrace-bench-'));
const env = {
  ...process.env,
  HOME: home,
  RETRACE_BENCH_USER_HOME: homedir(),
  TZ: 'UTC',
  ORT_DISABLE_TELEMETRY: '1',
  RETRACE_BENCH_DIR: join(CACHE, 'bench'),
};
const { status } = spawnSync(process.execPath, ['--max-old-space-size=8192', outfile, ...args], {
  cwd: ROOT,
  env,
  stdio: 'inherit',
});
rmSync(home, { recursive: true, force: true });
process.exitCode = status ?? 1;
