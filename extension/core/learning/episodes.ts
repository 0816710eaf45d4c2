import type { Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { shorten } from '../text/shorten';
import type { Run } from './runs';
import { isCheck, isInlineScript } from './shell';
import { errorLineOf, formerErrorLineOf, namesFault, pointsAtCode, signatureOf } from './signature';
import { isOnlyEditAt, solutionOf } from './solution';

const MAX_COMMAND_CHARS = 160;
const MAX_ERROR_CHARS = 240;
/** A program that says more than this and names no error is giving its usage or its findings. */
const MAX_UNEXPLAINED_CHARS = 200;
/** A command that has not been tried again within so many others was given up. */
const MAX_RUNS_TO_PASS = 200;

export interface OpenError {
  signature: string;
  /** The line as it was printed. */
  error: string;
  command: string;
}

export interface SolvedError extends OpenError {
  solution: string;
  /** The error tells as much as the solution does, so nobody needs to be told it unasked. */
  isSelfEvident: boolean;
  formerSignature?: string;
  timeMs: number;
}

interface Episodes {
  solved: SolvedError[];
  /** The latest first. */
  open: OpenError[];
}

const NOT_INVOKED =
  /not found|not recognized|unrecognized|unknown (?:\w*command|option|flag)|no module named|missing script/i;

/** Follows each failure to the run that passed, if there is one. */
export function episodesOf(place: Pick<SessionInfo, 'project' | 'cwd'>, turns: Turn[], runs: Run[]): Episodes {
  const solved: SolvedError[] = [];
  const open = new Map<string, OpenError>();
  const lines = new Map(runs.filter((run) => run.hasFailed).map((run) => [run, faultOf(run, errorLineOf)]));
  const signatures = new Map(Array.from(lines, ([run, line]) => [run, line && signatureOf(line)]));
  runs.forEach((failure, index) => {
    const signature = signatures.get(failure);
    const line = lines.get(failure);
    if (!signature || !line) return;
    const error = {
      signature,
      error: shorten(line, MAX_ERROR_CHARS),
      command: shorten(failure.plain, MAX_COMMAND_CHARS),
    };
    const later = runs.slice(index + 1, index + 1 + MAX_RUNS_TO_PASS);
    const wasNotInvoked = NOT_INVOKED.test(signature);
    const judged = judgedSteps(failure);
    const repeats = (run: Run, step: string): boolean =>
      run.steps.some((other) => covers(other, step) || (wasNotInvoked && differsByLauncher(other, step)));
    const retries = later.filter((run) => judged.some((step) => repeats(run, step)));
    const key = judged.join('\n');
    open.delete(key);
    if (!judged.every((step) => retries.some((run) => !run.hasFailed && repeats(run, step)))) {
      open.set(key, error);
      return;
    }
    const [next] = retries;
    // What was tried before the error came back did not solve it.
    const untilPass = retries.slice(
      0,
      retries.findIndex((run) => !run.hasFailed),
    );
    if (untilPass.some((run) => signatures.get(run) === signature)) return;
    const between = later.filter((run) => run.at < next.at);
    const solution = solutionOf({ place, turns, failure, signature, between, next, wasNotInvoked });
    const formerLine = faultOf(failure, formerErrorLineOf);
    if (solution && namesFault(line) && line !== unexplained(failure))
      solved.push({
        ...error,
        solution,
        isSelfEvident: pointsAtCode(line) && isOnlyEditAt(solution, line),
        formerSignature: formerLine && signatureOf(formerLine),
        timeMs: turns[next.at].timeMs,
      });
  });
  const latestFirst = [...open.values()].reverse();
  return {
    solved,
    open: latestFirst.filter((a, at) => latestFirst.findIndex((b) => a.signature === b.signature) === at),
  };
}

/** The line that tells why a run failed. */
export function faultOf(run: Omit<Run, 'at'>, lineOf = errorLineOf): string | undefined {
  const line = lineOf(run.output, run.steps.length === 1 && !run.printsFiles);
  const hasCheck = run.steps.some(isCheck);
  // A script written for one use is a probe, and beside a probe either may be the one that failed.
  if (!hasCheck && (run.printsFiles || run.steps.some(isInlineScript))) return undefined;
  if (line) return line;
  return run.printsFiles || run.steps.length > 1 || (!hasCheck && run.output.length > MAX_UNEXPLAINED_CHARS)
    ? undefined
    : unexplained(run);
}

function unexplained({ steps }: Pick<Run, 'steps'>): string {
  return `${steps[0]} failed`;
}

function judgedSteps({ steps }: Run): string[] {
  return steps.some(isCheck) ? steps.filter(isCheck) : steps.slice(-1);
}

/** The same step, or the whole of a suite of which the other ran a part, or the end of a merge. */
function covers(step: string, part: string): boolean {
  if (step === part) return true;
  if (/^git (?:merge|rebase|cherry-pick) /.test(part)) return /^git (?:commit|\S+ --(?:continue|abort))/.test(step);
  if (!part.startsWith(step.slice(0, 2)) || !isCheck(step)) return false;
  const whole = (text: string): string => text.replace(/ (?:-[vxqs]+|--verbose|-count=\d+|\.\/\.\.\.|\.)(?= |$)/g, '');
  return `${whole(part)} `.startsWith(`${whole(step)} `);
}

/** `pytest` and `uv run pytest`. */
function differsByLauncher(a: string, b: string): boolean {
  return a.endsWith(` ${b}`) ? !/\b(?:install|add|i)\b/.test(a) : b.endsWith(` ${a}`);
}
