// One agent's run, inside the namespaces that run.mjs makes: node play.mjs AGENT PROGRAMS [-v]
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { networkInterfaces, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { AGENTS, NODE } from './agents.mjs';
import { checksOf, describeRun } from './checks.mjs';
import { connectionChecksOf } from './connectionChecks.mjs';
import { playLearning } from './learning.mjs';
import { startMock } from './mock.mjs';
import { NOTES, PROJECT_FILES, playScript } from './script.mjs';

const COMMAND_TIMEOUT_MS = 240_000;
const CHECKOUT = join(import.meta.dirname, '../..');

const [name, programs, isVerbose] = process.argv.slice(2);
const agent = AGENTS[name];
// Outside the checkout, where no agent finds its repository or its instructions.
const root = join(tmpdir(), 'retrace-agents', name);
const [home, project, bin] = ['home', 'shop', 'bin'].map((folder) => join(root, folder));
const [requestLog, hookLog] = ['requests.jsonl', 'hooks.jsonl'].map((file) => join(root, file));
const env = {
  PATH: `${bin}:/usr/bin:/bin`,
  HOME: home,
  TMPDIR: join(root, 'tmp'),
  SHELL: '/bin/bash',
  LANG: 'C.UTF-8',
};

if (Object.keys(networkInterfaces()).join() !== 'lo') throw new Error('Not offline.');
makeFolders();
const cli = join(CHECKOUT, 'dist/cli.js');
const retrace = (args, cwd = project) =>
  JSON.parse(execFileSync(process.execPath, [cli, ...args, '--json'], { cwd, env, encoding: 'utf8' })).data;
const { command } = JSON.parse(retrace(['connect', 'pi', '--yes']).textToCopy).mcpServers.retrace;
retrace(['note', 'add', NOTES.own]);
retrace(['note', 'add', NOTES.other], join(root, 'other'));

let connected;
const context = {
  home,
  project,
  server: { command, args: ['mcp'] },
  connect: () => (connected = retrace(['connect', agent.source, '--yes'])),
  breakPrice: () => write(join(project, 'price.js'), PROJECT_FILES['price.js']),
  write: (path, content, mode) => write(join(home, path), content, mode),
  hook: (shape, event) => `node '${join(import.meta.dirname, 'hook.mjs')}' ${shape} ${event} '${hookLog}'`,
  run: (...words) => run(words, { ...env, ...agent.env(context) }),
};
const mock = await startMock({ respond: playScript(agent, context), logFile: requestLog });
context.url = mock.url;
await agent.play(context);

const ingested = retrace(['ingest', '--no-embed']);
const requestsSoFar = () => readLines(requestLog).filter(({ reply }) => reply);
const exported = () => {
  retrace(['export', join(root, 'export.jsonl'), '--force']);
  return readLines(join(root, 'export.jsonl'));
};
const storedTurns = () => {
  retrace(['ingest', '--no-embed']);
  return exported().filter(({ type }) => type === 'turn');
};
const outcome = {
  agent,
  project,
  retrace,
  ingested,
  requests: requestsSoFar(),
  records: exported(),
};
const checks = Object.entries({
  ...checksOf(outcome),
  ...(agent.source && connectionChecksOf({ ...outcome, connected })),
  ...(agent.source && (await playLearning({ agent, context, retrace, cli, requestsSoFar, storedTurns }))),
});
mock.close();
if (checks.some(([, holds]) => !holds)) process.exitCode = 1;
if (isVerbose || process.exitCode) console.log(`${describeRun(outcome)}\nThe run's files are in ${root}.`);
for (const [claim, holds] of checks) console.log(`${holds ? 'ok    ' : 'FAILED'} ${claim}`);

function makeFolders() {
  fs.rmSync(root, { recursive: true, force: true });
  for (const folder of [home, bin, env.TMPDIR, join(root, 'other')]) fs.mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(PROJECT_FILES)) write(join(project, file), text);
  fs.symlinkSync(join(programs, 'node/node_modules', NODE.program), join(bin, 'node'));
  fs.symlinkSync(join(programs, agent.command, 'node_modules', agent.program), join(bin, agent.command));
  const commit =
    'git init -qb main && git add . && git -c user.name=Test -c user.email=test@example.com commit -qm Start';
  execFileSync('/bin/sh', ['-c', commit], { cwd: project, env });
}

function write(path, content, mode) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, null, 2), { mode });
}

/** Gives the standard output. Files stand in for pipes, which a daemon of the agent's would hold open. */
async function run([command, ...args], variables) {
  const started = Date.now();
  const files = ['out', 'err'].map((stream) => join(root, `command-${started}.${stream}`));
  const stdio = ['ignore', ...files.map((file) => fs.openSync(file, 'w'))];
  const limit = { timeout: COMMAND_TIMEOUT_MS, killSignal: 'SIGKILL' };
  const child = spawn(command, args, { cwd: project, env: { ...variables, PWD: project }, stdio, ...limit });
  const status = await new Promise((done, fail) =>
    child.on('exit', (code, signal) => done(code ?? signal)).on('error', fail),
  );
  const [out, err] = files.map((file) => fs.readFileSync(file, 'utf8'));
  if (status === 0) return out;
  console.log(`$ ${[command, ...args].join(' ')} ended with ${status}\n${`${out}${err}`.slice(-1500)}`);
  process.exitCode = 1;
  return out;
}

function readLines(file) {
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  return text.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
}
