import { shorten } from '../text/shorten';

const MAX_SIGNATURE_CHARS = 200;
const MAX_LINE_CHARS = 500;
const MAX_SCANNED_LINES = 400;
const SHORT_OUTPUT_LINES = 5;

/** What a runner of several jobs puts before each line of theirs. */
const LOG_PREFIX = /^(?:[^\]|]{0,40}\]|[a-z][\w.-]*) +\| /i;
/** The same without a bar: `[lint:go] ` or `web:build: `. */
const TASK_PREFIX = /^(?:\[[a-z][\w:./@ -]{0,40}\]|[@a-z][\w./-]{0,40}:[a-z][\w:-]{0,30}:) +/;
/** A runner's closing line, which is the same whatever the fault. */
const RUNNER_CLOSING =
  /^\W*(?:(?:npm|pnpm|yarn|task|just|nx|turbo|rake|g?make(?:\[\d+\])?)\b\W*)?(?:(?:error|err|failure)\W+)*(?:(?:task|command|script|recipe|lifecycle script|build|run|job|step|hook|target|process|execution|running target|compilation|lint(?:ing)?)\b(?: [`'"]?[^\s:]+[`'"]?){0,4}? (?:has )?(?:failed|exited|finished with)\b(?!: \S)|failed to run task|could not compile|ELIFECYCLE|\[.*\] Error \d|aborting due to|run failed)/i;
/** Lines that say what went wrong, the most telling kind first. */
const DIAGNOSES = [
  /^E {2,}\S|^panic: |^CONFLICT \(|^\S+\.\w+:\d+(?::\d+)?: (?!warning|note|in )[a-zA-Z]|\berror(?:\[[\w-]+\]| [A-Z]+\d+):|\d(?: -|:)? +error:? |^[A-Z]{1,4}\d{3,4} \S|^× \S/,
  /^(?:Uncaught |Caused by: )?[\w.]+(?:Error|Exception)(?: \[\w+\])?: \S|command not found|is not recognized as/,
  /^--- FAIL: |^FAILED \S|^FAIL \w+ \w|^\(fail\) |^[✗✕●] \S/,
  /^(?:[\w.-]+: )?(?:error|fatal)\b:? +\S|^npm (?:ERR!|error) (?!code|errno|path)/i,
  /^FAIL\b|\bE[A-Z]{4,}:|\b(?:cannot|can't|could not|couldn't|unable to|failed|denied|refused|not found|no such|invalid|missing|timed out|error)\b/i,
];
const ANY_DIAGNOSIS =
  /error|exception|fail|fatal|panic|conflict|not |n't|unable|denied|refused|no such|invalid|missing|timed out|:\d|^E|\d{3} |[×✗✕●]/i;
/** Says that something failed and not what, or is no fault at all. */
const UNTELLING =
  /^(?:warn|note|hint|info|at |ok\b|\$ |> |[✓✔]|\d+ *[|│]|\d+:\s)|exit(?:ed with)? (?:code|status)|^\W*(?:(?:tests?|suites?|files?|found|total|errors?|warnings?|problems?|fail\w*|pass\w*|skipped|in|and|[\d.]+m?s?)\b\W*)+$/i;

/** Says which suite failed, and no more. */
const SUITE_VERDICT = /^FAIL(?:\s+\S+(?:\s+(?:[\d.]+s|\[\w+ failed\]))?)?$/;
/** What a test logs looks like what it complains of, but for the words. */
const TEST_LOG =
  /^\S+_test\.go:\d+: (?!.*\b(?:want|expected|got|should|failed|error|unexpected|missing|not)\b)|^\S+\.go:\d+: [^:]* output:/i;

/** The line of a failed command's output that names the fault. A short output with one source is its own diagnosis. */
export function errorLineOf(output: string, isSoleSource: boolean): string | undefined {
  const lines = linesWithoutPrefixes(output);
  const isQuotedSource = (at: number): boolean =>
    /^\^[\^~]*$/.test(lines[at + 1] ?? '') && !DIAGNOSES[0].test(lines[at]);
  return diagnosisIn(
    lines.filter((line, at) => ![RUNNER_CLOSING, TEST_LOG].some((noise) => noise.test(line)) && !isQuotedSource(at)),
    isSoleSource,
  );
}

export function linesWithoutPrefixes(output: string): string[] {
  return linesOf(output).map((line) => line.replace(TASK_PREFIX, ''));
}

export function namesFault(line: string): boolean {
  return !SUITE_VERDICT.test(line) && !/^(?:func|def|function|fn|if) .*[{:]$/.test(line);
}

/** A compiler or a linter has said where to look, which is most of the remedy. */
export function pointsAtCode(line: string): boolean {
  return /\.\w+(?::\d+:\d+|\(\d+,\d+\))|^\d+:\d+ +error/.test(line);
}

/** The line that the first release took, by whose signature its users' verdicts name an error. */
export function formerErrorLineOf(output: string, isSoleSource: boolean): string | undefined {
  return diagnosisIn(linesOf(output), isSoleSource);
}

function linesOf(output: string): string[] {
  const all = output.split('\n');
  const scanned =
    all.length > 2 * MAX_SCANNED_LINES ? [...all.slice(0, MAX_SCANNED_LINES), ...all.slice(-MAX_SCANNED_LINES)] : all;
  return scanned
    .map((line) => line.slice(0, MAX_LINE_CHARS).replace(LOG_PREFIX, '').trim())
    .filter((line) => line && !/^Exit code:? \d+$/.test(line));
}

function diagnosisIn(lines: string[], isSoleSource: boolean): string | undefined {
  const telling = lines.filter((line) => ANY_DIAGNOSIS.test(line) && !UNTELLING.test(line));
  for (const diagnosis of DIAGNOSES) {
    const found = telling.find((line) => diagnosis.test(line));
    if (found) return found;
  }
  return isSoleSource && lines.length <= SHORT_OUTPUT_LINES
    ? lines.findLast((line) => !UNTELLING.test(line))
    : undefined;
}

/** The same for every run that meets the same fault. */
export function signatureOf(line: string): string {
  const bare = normalise(line.slice(0, MAX_LINE_CHARS))
    .replace(/^(?:E {2,}|× |(?:<path>|bash|zsh|sh): (?:line )?<n>: |<path>(?::| -) (?!No such|Permission))/, '')
    .replace(/ \(<time>\)$| \[<time>\]$/, '');
  return shorten(bare, MAX_SIGNATURE_CHARS);
}

export function normalise(text: string): string {
  return text
    .replace(/\b\d{4}[-/]\d\d[-/]\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?)?/g, '<time>')
    .replace(/[^\s'"`()[\]<>,=]+(?:\(\d+,\d+\))?/g, withoutPath)
    .replace(/\b\d\d:\d\d:\d\d(?:\.\d+)?\b|\b\d+(?:\.\d+)? ?(?:ms|s|seconds?)\b/g, '<time>')
    .replace(/\b(?:0x[\da-f]+|[\da-f]{8}-[\da-f-]{27}|(?=[a-f]*\d)[\da-f]{7,}|v?\d+(?:\.\d+)*)\b/gi, '<n>');
}

function withoutPath(word: string): string {
  const [, name, rest] = /^((?:[a-z]:\\|\w+:\/\/)?[^:(]*)(.*)$/i.exec(word) ?? ['', word, ''];
  if (/^https?:/.test(name)) return word;
  const position = /^(?:(?::\d+)+|\(\d+,\d+\))/.exec(rest)?.[0] ?? '';
  const isRooted = /^(?:\/|(?:~|\.{1,2}|[a-z]:)[\\/]|file:)./i.test(name);
  const isFile = /\.[a-z]\w{0,4}$/i.test(name) && (position !== '' || /[\\/]/.test(name));
  return isRooted || isFile ? `<path>${rest.slice(position.length)}` : word;
}
