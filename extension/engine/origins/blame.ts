import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import type { Blame } from '../../core/origins/attribute';

const TIMEOUT_MS = 5000;
const MAX_OUTPUT_BYTES = 100e6;
/** Nothing is fetched for a partial clone, no lock is taken, and no monitor or converter is started. */
const SAFELY = [
  '--no-optional-locks',
  '--literal-pathspecs',
  '-c',
  'protocol.allow=never',
  '-c',
  'core.fsmonitor=false',
  '-c',
  'core.quotePath=false',
];
const ENTRY = /^([\da-f]{40,64}) \d+ (\d+).*\n((?:[^\t].*\n)*)\t/gm;

interface Request {
  checkout: string;
  path: string;
  /** From 0, both included. */
  ranges: { from: number; to: number }[];
  /** An editor's text, where it differs from the file's. */
  text?: string;
  signal?: AbortSignal;
}

/** By line, from 0. Empty where git is missing, is slow, or does not know the file. */
export function blameOf({ checkout, path, ranges, text, signal }: Request): Promise<Map<number, Blame>> {
  const contents = text === undefined ? [] : ['--contents', '-'];
  const args = [
    ...SAFELY,
    '-C',
    checkout,
    'blame',
    '--line-porcelain',
    '--no-textconv',
    '-w',
    ...ranges.flatMap(({ from, to }) => ['-L', `${from + 1},${to + 1}`]),
    ...contents,
    '--',
    path,
  ];
  const inherited = Object.entries(process.env).filter(([name]) => !/^GIT_(?:DIR|WORK_TREE|INDEX_FILE)$/.test(name));
  const env = { ...Object.fromEntries(inherited), GIT_NO_LAZY_FETCH: '1' };
  return new Promise((resolve) => {
    // Windows looks for a program in the current folder first, which must therefore not be the repository.
    const options = {
      cwd: homedir(),
      env,
      timeout: TIMEOUT_MS,
      maxBuffer: MAX_OUTPUT_BYTES,
      windowsHide: true,
      signal,
    };
    const git = execFile('git', args, options, (error, output) =>
      resolve(new Map(error ? [] : Array.from(output.matchAll(ENTRY), entryOf))),
    );
    git.stdin?.on('error', () => undefined).end(text);
  });
}

function entryOf([, commit, line, fields]: string[]): [number, Blame] {
  const field = (name: string): string => new RegExp(`^${name} (.*)$`, 'm').exec(fields)?.[1] ?? '';
  // A shallow clone's first commit stands for all before it, so its time is only an upper bound, as any commit's is.
  const blame = {
    commit: /^0+$/.test(commit) ? undefined : commit,
    authoredAtMs: Number(field('author-time')) * 1000,
    committedAtMs: Number(field('committer-time')) * 1000,
    path: field('filename'),
  };
  return [Number(line) - 1, blame];
}
