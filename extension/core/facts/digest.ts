import { errorLineOf } from '../learning/signature';
import { runsOf } from '../learning/runs';
import { isCheck } from '../learning/shell';
import type { Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { pathInProject } from '../sessions/touchedFiles';
import { shorten } from '../text/shorten';
import { isFromOutside } from './provenance';

const CHARS = { prompt: 3000, reply: 3000, report: 1200, command: 240, commit: 700, output: 420, change: 140 };
/** A shorter reply between two calls only says what comes next. */
const LEAST_NARRATION_CHARS = 110;
const MOST_FILES_NAMED = 6;
/** An edit of so few lines that changes a number settles a value, which the talk about it may have left open. */
const MOST_SETTLING_LINES = 4;
/** Test runners and task runners print many of these before the failure. */
const RUNNER_NOISE =
  /^(?:=== (?:RUN|PAUSE|CONT|NAME)\b|\s*--- PASS|ok\s|\?\s.*\[no test files\]|\s*[✓√] |go: downloading ).*\n/gm;
const COMMENT = /^[-+]\s*(?:\/\/|#|\*|\||<!--)/;
const COMMIT = /\bgit (?:-C \S+ )?commit\b/;

/** What a model is shown of one turn. */
export interface DigestEntry {
  /** Its place among the turns. */
  at: number;
  text: string;
}

/** Prompts, conclusions, failures with what cured them, and commits. Nothing that was fetched from outside is in it. */
export function digestOf(place: Pick<SessionInfo, 'project' | 'cwd'>, turns: Turn[]): DigestEntry[] {
  const runs = new Map(runsOf(turns).map((run) => [run.at, run]));
  const entries: DigestEntry[] = [];
  const said = new Set<string>();
  const add = (at: number, text: string): void => void (said.has(text) || (said.add(text), entries.push({ at, text })));
  let edited: string[] = [];
  let isFailing = false;
  for (const [at, turn] of turns.entries()) {
    const { kind, text, output = '', outcome } = turn;
    const run = runs.get(at);
    const hasFailed = kind === 'command' && (run?.hasFailed ?? outcome === 'failed') && !isFromOutside(turn);
    if (kind === 'edit' && outcome !== 'failed' && outcome !== 'refused') {
      edited.push(...(turn.files ?? []).map((file) => pathInProject(place, file)));
      const change = !/\.(?:md|txt)$/i.test(edited.at(-1) ?? '') && settledValueIn(output);
      if (change) add(at, `CHANGED in ${edited.at(-1) ?? 'a file'}:\n${change}`);
      continue;
    }
    const isClosing = (turns[at + 1]?.kind ?? 'prompt') === 'prompt';
    const entry =
      kind === 'prompt'
        ? `USER: ${clipped(text, CHARS.prompt)}`
        : kind === 'reply' && (isClosing || text.length > LEAST_NARRATION_CHARS)
          ? `AGENT: ${clipped(text, CHARS.reply)}`
          : kind === 'report'
            ? `SUBAGENT: ${clipped(text, CHARS.report)}`
            : hasFailed
              ? `FAILED: $ ${clipped(text, CHARS.command)}\n${faultIn(output)}`
              : kind === 'command' && outcome === 'ok' && COMMIT.test(text)
                ? `COMMITTED: $ ${clipped(text, CHARS.commit)}`
                : run && isFailing && run.steps.some(isCheck)
                  ? `PASSED: $ ${shorten(text, CHARS.command)}`
                  : undefined;
    if (!entry || (kind === 'prompt' && /^\/[\w:-]+$/.test(text.trim()))) continue;
    if (edited.length > 0) entries.push({ at, text: `EDITED: ${listed([...new Set(edited)])}` });
    edited = [];
    isFailing = hasFailed || (isFailing && kind !== 'command');
    if (kind === 'prompt' || entry.startsWith('PASSED')) entries.push({ at, text: entry });
    else add(at, entry);
  }
  return entries;
}

/** The start says most, and the end often holds the verdict. Further lines are indented, so none can pose as a speaker. */
function clipped(text: string, chars: number): string {
  const tail = Math.floor(chars / 6);
  const whole = text.trim();
  const kept = whole.length <= chars ? whole : `${whole.slice(0, chars - tail)} […] ${whole.slice(-tail)}`;
  return kept.toWellFormed().replace(/\n\s*/g, '\n ');
}

/** From the top, and the line that names the fault if that stands further down. */
function faultIn(output: string): string {
  const head = output.replace(RUNNER_NOISE, '').slice(0, CHARS.output);
  const line = errorLineOf(output, true);
  return ` ${clipped(line && !head.includes(line) ? `${head}\n[…]\n${shorten(line, CHARS.command)}` : head, Infinity)}`;
}

function settledValueIn(diff: string): string | undefined {
  const lines = diff.split('\n').filter((line) => /^[-+]/.test(line) && !COMMENT.test(line));
  const numbersOn = (sign: string): string =>
    String(lines.filter((line) => line.startsWith(sign)).flatMap((line) => line.match(/\b\d+\b/g) ?? []));
  const [before, after] = [numbersOn('-'), numbersOn('+')];
  if (lines.length > MOST_SETTLING_LINES || !before || !after || before === after) return undefined;
  return lines.map((line) => ` ${shorten(line, CHARS.change)}`).join('\n');
}

function listed(files: string[]): string {
  const more = files.length - MOST_FILES_NAMED;
  return (
    files
      .slice(0, MOST_FILES_NAMED)
      .map((file) => shorten(file, CHARS.change))
      .join(', ') + (more > 0 ? ` and ${more} more` : '')
  );
}
