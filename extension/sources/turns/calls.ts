import type { Turn } from '../../core/sessions/session';
import type { ReadTurn } from '../../core/sessions/transcript';
import { isObject, type JsonObject } from '../../core/json';
import { withoutFactReplies } from '../../core/text/factReplies';
import { withoutBase64 } from './base64';
import { cutMiddle } from './cut';
import { isOwnAnswer, isOwnTool, OWN_COMMAND, runsRetrace } from './ownCalls';
import { printedSources } from './printedSources';

const MAX_DIFF_CHARS = 3000;
const MAX_ARGUMENT_CHARS = 20_000;
const MAX_ARGUMENT_DEPTH = 8;
const MAX_OUTPUT_CHARS = 200_000;
/** A short excerpt of a source file was chosen for a reason, and is kept. */
const LONG_PRINTOUT_CHARS = 1500;

/** What a turn says, apart from where and when. */
export interface TurnBody extends Omit<ReadTurn, 'key' | 'timeMs'> {
  /** The name of a tool whose call was not understood. It is counted when the turn is put. */
  misreadAs?: string;
}

export interface CallResult {
  text: string;
  outcome: NonNullable<Turn['outcome']>;
  exitCode?: number;
}

export function commandCall(command: string): TurnBody {
  if (runsRetrace(command)) return ownCall(OWN_COMMAND);
  return { kind: 'command', text: withoutBase64(command.trim()) };
}

export function readCall(verb: string, path: string | undefined, cwd: string | undefined): TurnBody {
  return fileCall('read', verb, path ? [path] : [], cwd);
}

export function editCall(verb: string, paths: string[], diffs: string[], cwd: string | undefined): TurnBody {
  const whole = withoutBase64(withoutFactReplies(diffs.filter(Boolean).join('\n…\n')));
  const diff = cutMiddle(whole, MAX_DIFF_CHARS, 0);
  const rest =
    diff === whole ? {} : { diffRest: cutMiddle(whole.slice(diff.lastIndexOf('\n') + 1), MAX_OUTPUT_CHARS, 0) };
  return { ...fileCall('edit', verb, [...new Set(paths)], cwd), output: diff || undefined, ...rest };
}

/** Any other tool: its name and arguments. */
export function toolCall(name: string, input: JsonObject): TurnBody {
  if (isOwnTool(name)) return ownCall(name);
  const text = withoutBase64(`${name} ${describeFields(input, 0)}`.trim());
  return { kind: 'tool', text: cutMiddle(text, MAX_ARGUMENT_CHARS, 0) };
}

/** Records a call's result on its turn, with as much of the output as is worth remembering. */
export function settleCall(turn: TurnBody, result: CallResult, report: (message: string) => void): void {
  turn.outcome = result.outcome;
  turn.exitCode = result.exitCode;
  if (turn.kind === 'tool' && isOwnAnswer(result.text)) Object.assign(turn, ownCall(OWN_COMMAND));
  if (turn.kind === 'read' && isOwnTool(turn.text)) return;
  if (result.outcome === 'ok') {
    if (turn.kind !== 'command' && turn.kind !== 'tool') return;
    const files = turn.kind === 'command' && result.text.length > LONG_PRINTOUT_CHARS ? printedSources(turn.text) : [];
    if (files.length > 0) {
      turn.kind = 'read';
      turn.files = files;
      return;
    }
  }
  const output = withoutBase64(result.text).trimEnd();
  if (output === '') return;
  if (output.length > MAX_OUTPUT_CHARS) {
    report(
      `A tool's output of ${output.length} characters is over the limit of ${MAX_OUTPUT_CHARS}. Its middle was cut.`,
    );
  }
  turn.output = cutMiddle(output, MAX_OUTPUT_CHARS / 2, MAX_OUTPUT_CHARS / 2);
}

/** Retrace's answers are memory already, and a stored question would match itself for ever. */
function ownCall(name: string): TurnBody {
  return { kind: 'read', text: name };
}

function fileCall(kind: 'read' | 'edit', verb: string, paths: string[], cwd: string | undefined): TurnBody {
  if (paths.length === 0) return { kind, text: verb };
  return { kind, text: `${verb} ${paths.map((path) => relativeTo(cwd, path)).join(', ')}`, files: paths };
}

/** The transcript may come from another platform, so `node:path` does not apply. */
function relativeTo(cwd: string | undefined, path: string): string {
  const isInside = cwd && path.startsWith(cwd) && /^[/\\]./.test(path.slice(cwd.length));
  return isInside ? path.slice(cwd.length + 1) : path;
}

/** Strings stay unescaped, so that search and redaction see the words that were sent. */
function describeFields(fields: JsonObject, depth: number): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name}: ${describeValue(value, depth + 1)}`)
    .join(', ');
}

function describeValue(value: unknown, depth: number): string {
  if (depth > MAX_ARGUMENT_DEPTH) return '…';
  if (Array.isArray(value)) return `[${value.map((item) => describeValue(item, depth + 1)).join(', ')}]`;
  if (isObject(value)) return `{${describeFields(value, depth)}}`;
  return typeof value === 'string' ? `"${value}"` : String(value);
}
