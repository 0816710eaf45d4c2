import { termsOf } from '../indexing/terms';
import type { Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { shorten } from '../text/shorten';
import { pathInProject } from '../sessions/touchedFiles';
import type { Run } from './runs';
import { isCheck, isInlineScript } from './shell';
import { namesCause, statementsIn } from './statements';

/** Past these, the fix cannot be told from the other work. */
const MAX_FILES = 4;
const MAX_COMMANDS = 3;
const MAX_PROMPTS = 2;
const MAX_SNIPPET_CHARS = 90;
const MAX_SOLUTION_CHARS = 500;
const MAX_DIFF_CHARS = 8000;
const COMMENT = /^(?:\/\/|# |\*|\/\*|[-+]{2} )/;
const FORMATTER = /fmt\b|\b(?:format|prettier|black|goimports)\b/;
/** A test's expectation was brought into line, or a conflict was resolved: nothing that helps the next time. */
const ONE_OFF =
  /`(?:assert|expect\(|self\.assert|t\.(?:Fatal|Error|Log)|(?:expected|want)\w* ?:?=|<{7}|>{7})|\bgot != /;
const MAX_TOLD_LINES = 6;
const HUNK_BREAK = /^(?:…|@@.*)$/m;
const FAILED_TEST = /^--- FAIL|^FAILED |AssertionError|\b\d+ passed|\[setup failed\]/m;
const TEST_FILE = /(?:^|\/)test_|[._](?:test|spec)\.\w+$/;
/** Silencing a check is no cure. */
const SILENCER =
  /\b(?:nolint|noqa|nosec|(?:eslint|stylelint|rubocop|pylint|shellcheck)[-: ]+disable|(?:type|pyright): ignore|ts-(?:ignore|expect-error|nocheck)|biome-ignore|SuppressWarnings|warning disable|t\.Skipf?\(|(?:it|test|describe|mark)\.skip|x(?:it|fail)\()|#!?\[(?:allow\(|ignore\])|--no-verify/gi;
/** Looking into a fault does not mend it. */
const DEBUG_PRINT = /^: added `(?:console\.\w+|print(?:ln!|f)?|fmt\.F?[Pp]rint\w*|t\.Logf?|echo)\b/;
/** Nor does putting the work aside. */
const SETTING_ASIDE = /^git (?:stash|reset|restore|checkout (?:--|\S+\.\w+$))/;
const BOOKKEEPING = /^git (?:add|commit|push|tag)\b|^gh /;

interface Attempt {
  place: Pick<SessionInfo, 'project' | 'cwd'>;
  turns: Turn[];
  failure: Run;
  signature: string;
  between: Run[];
  /** The next run of the command, in which the error was gone. */
  next: Run;
  /** The command was not found or not understood, so the way that it is called may be the fix. */
  wasNotInvoked: boolean;
}

/** What was changed or run to get rid of an error. A bare retry has none. */
export function solutionOf({
  place,
  turns,
  failure,
  signature,
  between,
  next,
  wasNotInvoked,
}: Attempt): string | undefined {
  const span = turns.slice(failure.at + 1, next.at);
  if (span.filter(({ kind }) => kind === 'prompt').length > MAX_PROMPTS) return undefined;
  const isFix = (step: string): boolean => !BOOKKEEPING.test(step) && !failure.steps.includes(step);
  const edits = editsByFile(place, span, failure.output);
  const lastJudged = next.steps.findLastIndex((step) => isCheck(step) || failure.steps.includes(step));
  const ran = between.filter((run) => !run.hasFailed).flatMap((run) => run.steps);
  // A build can be the fix, but beside an edit it is only a check of that edit.
  const commands = [...new Set([...ran, ...next.steps.slice(0, Math.max(0, lastJudged))])].filter(
    (step) => isFix(step) && (!isCheck(step) || (edits.size === 0 && /\b(?:build|compile|make)\b/.test(step))),
  );
  if (silences([...edits.values()].flat(), [...commands, next.plain], failure.plain)) return undefined;
  if (commands.some((step) => SETTING_ASIDE.test(step))) return undefined;
  const isCalledAnew = next.plain !== failure.plain && (wasNotInvoked || next.plain.endsWith(` ${failure.plain}`));
  if (isCalledAnew && (wasNotInvoked ? commands.length === 0 : edits.size + commands.length === 0)) {
    return `Ran it as ${quote(next.plain, 2 * MAX_SNIPPET_CHARS)}.`;
  }
  // A script may have changed anything, and cannot be told in a line.
  if (edits.size === 0 && commands.some(isInlineScript)) return undefined;
  if (edits.size > MAX_FILES || (edits.size === 0 && commands.length > MAX_COMMANDS)) return undefined;
  const isPointedAt = [...edits.keys()].some((path) => isNamedIn(failure.output, path));
  // An edit elsewhere does not explain a fault of git's, nor another error taking this one's place.
  if (edits.size > 0 && !isPointedAt && (next.hasFailed || failure.steps.every((step) => step.startsWith('git '))))
    return undefined;
  const cause = statementsIn(span).find(({ text }) => namesCause(text))?.text;
  const changes = Array.from(edits, ([path, diffs]) => ({ path, change: changeOf(diffs, signature) }));
  if (changes.length > 0 && changes.every(({ change }) => ONE_OFF.test(change) || DEBUG_PRINT.test(change)))
    return undefined;
  // One line of a wide change tells the fix only if it bears on what a compiler or a linter named.
  const isTold =
    !FAILED_TEST.test(failure.output) &&
    closest(
      changes.map(({ change }) => change),
      signature,
    ) !== undefined;
  const diff = [...edits.values()].flat().join('\n…\n');
  const changedLines = (diff.match(/^[-+]/gm) ?? []).length;
  const isWide = changedLines > MAX_TOLD_LINES && HUNK_BREAK.test(diff.replace(/^@@.*/, ''));
  // A failing test that is itself rewritten was still being written.
  const isTestDraft =
    changedLines > 2 && FAILED_TEST.test(failure.output) && changes.every(({ path }) => TEST_FILE.test(path));
  if (!cause && ((isWide && !isTold) || isTestDraft)) return undefined;
  const shown = commands.filter((step) => !isInlineScript(step) && !(edits.size > 0 && FORMATTER.test(step)));
  const actions = [
    ...changes.map(({ path, change }, at) => `Edited ${path}${at < 2 ? change : ''}.`),
    ...(shown.length > MAX_COMMANDS ? [] : shown).map((step) => `Ran ${quote(step, MAX_SNIPPET_CHARS)}.`),
  ];
  if (actions.length === 0 || !(cause ?? actions.some((action) => action.includes('`')))) return undefined;
  const text = shorten(actions.join(' '), MAX_SOLUTION_CHARS);
  return cause && text.length + cause.length < MAX_SOLUTION_CHARS ? `${text} ${cause}` : text;
}

function silences(diffs: string[], commands: string[], failedCommand: string): boolean {
  const countIn = (texts: string[]): number => texts.join('\n').match(SILENCER)?.length ?? 0;
  const lines = diffs.flatMap((diff) => diff.split('\n'));
  const marked = (sign: string): string[] => lines.filter((line) => line.startsWith(sign));
  return (
    countIn(marked('+')) > countIn(marked('-')) || commands.some((one) => countIn([one]) > countIn([failedCommand]))
  );
}

/** It starts in the file that the line names, and has no command and no cause to tell. */
export function isOnlyEditAt(solution: string, errorLine: string): boolean {
  const path = /^Edited (.+?)(?:: |\.(?: |$))/.exec(solution)?.[1];
  return path !== undefined && isNamedIn(errorLine, path) && !/\. (?!Edited )/.test(solution.replace(/`[^`]*`/g, ''));
}

/** Whether two solutions do the same thing, wherever they do it. */
export function isSameRemedy(a: string, b: string): boolean {
  const [ours, theirs] = [gistOf(a), gistOf(b)];
  return a === b || 2 * ours.filter((word) => theirs.includes(word)).length > Math.max(ours.length, theirs.length);
}

/** The words of its commands, and those that its edits brought in or took out. */
function gistOf(solution: string): string[] {
  const wordsIn = (code = ''): string[] => code.match(/[\w-]+|[^\w\s…]+/g) ?? [];
  const words = [...solution.matchAll(/(?:Ran(?: it as)?|:(?: added| removed)?) `([^`]*)`(?: → `([^`]*)`)?/g)].flatMap(
    (match) => {
      const [before, after] = [wordsIn(match[1]), wordsIn(match[2])];
      return [...before, ...after].filter((word) => before.includes(word) !== after.includes(word));
    },
  );
  return [...new Set(words)];
}

/** The files that the error names come first, and among many they stand alone. Docs count only if nothing else does. */
function editsByFile(place: Attempt['place'], span: Turn[], errorOutput: string): Map<string, string[]> {
  const diffs = new Map<string, string[]>();
  for (const { kind, outcome, files = [], output = '' } of span) {
    if (kind !== 'edit' || outcome === 'failed' || outcome === 'refused') continue;
    for (const path of files.map((file) => pathInProject(place, file))) {
      diffs.set(path, [...(diffs.get(path) ?? []), files.length === 1 ? output : '']);
    }
  }
  const named = [...diffs].filter(([path]) => isNamedIn(errorOutput, path));
  const code = [...diffs].filter(([path]) => !/\.(?:md|rst)$/.test(path));
  if (named.length > 0 && code.length > 2) return new Map(named);
  return new Map(code.length > 0 ? [...named, ...code] : diffs);
}

function isNamedIn(output: string, path: string): boolean {
  return output.includes(path.slice(path.lastIndexOf('/') + 1));
}

/** The changed line that shares the most with the error, and the line that it replaced. */
function changeOf(diffs: string[], signature: string): string {
  const hunks = diffs
    .flatMap((diff) => diff.slice(0, MAX_DIFF_CHARS).split(HUNK_BREAK))
    .filter((hunk) => /^[-+]/m.test(hunk));
  const changed = hunks.map((hunk) => hunk.replace(/^[^-+\n].*$/gm, ''));
  const lines = (closest(changed, signature) ?? changed.at(0) ?? '').split('\n');
  const marked = (sign: string): string[] =>
    lines
      .filter((line) => line.startsWith(sign))
      .map((line) => line.slice(1, MAX_SOLUTION_CHARS).trim())
      .filter((line) => /\w/.test(line) && !COMMENT.test(line));
  const [before, after] = [marked('-'), marked('+')];
  const gone = before.filter((line) => !after.includes(line));
  const come = after.filter((line) => !before.includes(line));
  const chosen = closest([...gone, ...come], signature) ?? gone.at(0) ?? come.at(0) ?? '';
  const partnerIn = (others: string[]): string | undefined =>
    closest(others, chosen) ?? (others.length === 1 ? others[0] : undefined);
  const [removed, added] = gone.includes(chosen) ? [chosen, partnerIn(come)] : [closest(gone, chosen), chosen];
  if (removed && added) {
    let shared = 0;
    while (removed[shared] === added[shared]) shared++;
    const from = shared > MAX_SNIPPET_CHARS / 2 ? shared - MAX_SNIPPET_CHARS / 3 : 0;
    const [was, is] = [removed, added].map((line) => quote((from ? '…' : '') + line.slice(from), MAX_SNIPPET_CHARS));
    return `: ${was} → ${is}`;
  }
  if (added) return `: added ${quote(added, MAX_SNIPPET_CHARS)}`;
  return removed ? `: removed ${quote(removed, MAX_SNIPPET_CHARS)}` : '';
}

function closest(lines: string[], text: string): string | undefined {
  const wanted = new Set(termsOf(text));
  return lines
    .map((line) => ({ line, shared: new Set(termsOf(line).filter((term) => wanted.has(term))).size }))
    .sort((a, b) => b.shared - a.shared)
    .find(({ shared }) => shared > 0)?.line;
}

function quote(code: string, maxChars: number): string {
  return `\`${shorten(code, maxChars).replaceAll('`', "'")}\``;
}
