// Plays script.mjs through the pinned real agents, offline and against a mock model, and checks what Retrace made of it.
// Usage: npm run test:agents [-- AGENT…] [--verbose]. It needs Linux x64, root, unshare, ip and git.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readJson } from '../../scripts/lib/files.mjs';
import { CACHE, ROOT } from '../../scripts/lib/paths.mjs';
import { AGENTS, NODE } from './agents.mjs';

const PROGRAMS = join(CACHE, 'agents');

const { values, positionals } = parseArgs({ allowPositionals: true, options: { verbose: { type: 'boolean' } } });
const names = positionals.length > 0 ? positionals : Object.keys(AGENTS);
const unknown = names.find((name) => !Object.hasOwn(AGENTS, name));
if (unknown) stop(`There is no agent named ${unknown}. The agents are: ${Object.keys(AGENTS).join(', ')}.`);
if (process.platform !== 'linux' || process.getuid() !== 0)
  stop('Cutting the agents off the network needs Linux and root.');

install('node', NODE.package);
const failed = names.filter((name) => {
  console.log(`\n── ${name}`);
  install(AGENTS[name].command, AGENTS[name].package);
  return playOffline(name) !== 0;
});
console.log(
  `\n${names.length - failed.length} passed, ${failed.length} failed${failed.map((name) => ` ${name}`).join()}`,
);
process.exitCode = failed.length > 0 ? 1 : 0;

function stop(message) {
  console.error(message);
  process.exit(2);
}

/** No install script runs: every binary comes inside a package. */
function install(folder, spec) {
  const prefix = join(PROGRAMS, folder);
  const [, id, version] = /^(.+)@(.+)$/.exec(spec);
  const manifest = join(prefix, 'node_modules', id, 'package.json');
  if (existsSync(manifest) && readJson(manifest).version === version) return;
  const flags = ['--prefix', prefix, '--ignore-scripts', '--no-audit', '--no-fund', '--save-exact'];
  if (spawnSync('npm', ['install', ...flags, spec], { stdio: 'inherit' }).status !== 0)
    stop(`Could not install ${spec}.`);
}

/** With only loopback and an empty environment. The agent's processes end with the PID namespace. */
function playOffline(name) {
  const namespaces = ['--net', '--pid', '--fork', '--mount-proc', '--kill-child'];
  const shell = ['sh', '-c', 'ip link set lo up && nice env -i "$@"', 'sh'];
  const play = [
    process.execPath,
    join(ROOT, 'test/agents/play.mjs'),
    name,
    PROGRAMS,
    ...(values.verbose ? ['-v'] : []),
  ];
  return spawnSync('unshare', [...namespaces, ...shell, ...play], { stdio: 'inherit' }).status;
}
