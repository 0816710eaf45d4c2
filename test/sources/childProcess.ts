import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';

/** Runs the body of an async function in a new process, with the sources' entry points in scope, for its result. */
export function runInChild(body, nodeOptions = []) {
  const contents = `
    import { discoverTranscripts } from './extension/sources/finding/discovery';
    import { readTranscript } from './extension/sources/readTranscript';
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  const stdin = { contents, resolveDir: process.cwd() };
  const [script] = buildSync({ stdin, bundle: true, platform: 'node', write: false }).outputFiles;
  return JSON.parse(execFileSync(process.execPath, nodeOptions, { input: script.text, encoding: 'utf8' }));
}
