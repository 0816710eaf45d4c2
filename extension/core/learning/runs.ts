import type { Turn } from '../sessions/session';
import { isCheck, readCommandLine, type CommandLine } from './shell';

/** A command that did work and whose result is known. */
export interface Run extends CommandLine {
  /** Its place among the session's turns. */
  at: number;
  output: string;
  hasFailed: boolean;
}

/** What the agent's harness says of a call that never ran, or did not get to its end. */
const NOT_RUN =
  /^(?:Exit code \d+\s+)?(?:<tool_use_error>|\[?Request interrupted|Cancell?ed\b|Blocked:|Sibling tool call|Command (?:is )?running in (?:the )?background|The user |Permission (?:to use|for this))/i;
const FAILING_TALLY =
  /^(?:--- )?FAIL(?:ED)?\b|(?:(?<![A-Za-z] )|\b(?:[Ff]ound|with|Tests|Files) )\b[1-9]\d* (?:fail(?:ed|ing|ures?)?|errors?)\b(?! [a-z]{3})|^npm (?:ERR!|error) |\bBUILD FAIL|^make.{0,8}: \*\*\*|^error: .*(?:exited with code|could not compile)|\berror(?:\[[\w-]+\]| TS\d+):|^\S+\.go:\d+:\d+: |^panic: /m;
const PASSING_TALLY = /\b0 (?:fail|errors)|\b\d+ pass(?:ed|ing)?\b|^ok\s|^PASS\b|\(pass\)|checks passed/m;
const ERROR_LINE =
  /^\s{0,4}(?:[\w.]*(?:Error|Exception)(?: \[\w+\])?|error|ERROR|fatal): |: command not found|^Traceback \(|^ *× /m;

export function runsOf(turns: Turn[]): Run[] {
  return turns.flatMap((turn, at) => {
    const { kind, outcome, output = '' } = turn;
    if (kind !== 'command' || (outcome !== 'ok' && outcome !== 'failed') || NOT_RUN.test(output)) return [];
    const line = readCommandLine(turn.text);
    if (line.steps.length === 0) return [];
    return [{ ...line, at, output, hasFailed: outcome === 'failed' || failedUnflagged(turn, line) }];
  });
}

function failedUnflagged({ exitCode, output = '' }: Turn, line: CommandLine): boolean {
  if (exitCode === 0 && !line.hidesExitCode) return false;
  if (line.steps.some(isCheck) && FAILING_TALLY.test(output)) return true;
  // Passing tests log errors too, and so does a file that is printed.
  return line.hidesExitCode && !line.printsFiles && ERROR_LINE.test(output) && !PASSING_TALLY.test(output);
}

/** The last check passed, or the work was committed after it. */
export function endedWell(runs: Run[]): boolean {
  const last = runs.findLast(({ steps }) =>
    steps.some((step) => isCheck(step) || /^git (?:-C \S+ )?commit\b/.test(step)),
  );
  return last !== undefined && !last.hasFailed;
}
