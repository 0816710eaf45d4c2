import type { HookInput } from '../../core/hooks/occasion';
import { asInteger, asObject, asString, parseJson, type JsonObject } from '../../core/json';

const MAX_OUTPUT_CHARS = 60_000;
const MAX_PROMPT_CHARS = 20_000;
/** Qwen Code does too, but may not pass the answer on to its model. */
const TELL_OF_COMPACTION = ['claude-code', 'codex'];
const SHELL_TOOL = /bash|shell|terminal|exec_command/i;
const EXIT_CODE = /^Exit code:? (-?\d+)$|\bexit(?:ed with)? code (-?\d+)>?$/im;
const MOMENTS = new Map<string, HookInput['moment']>([
  ['sessionstart', 'start'],
  ...['userpromptsubmit', 'beforeagent', 'beforesubmitprompt'].map((name) => [name, 'prompt'] as const),
  ...['posttooluse', 'posttoolusefailure', 'aftertool'].map((name) => [name, 'command'] as const),
]);
/** A fork has its parent's history, as a resumed session has its own. */
const STARTS = new Map<unknown, HookInput['moment']>([
  ['compact', 'compaction'],
  ['resume', 'resume'],
  ['fork', 'resume'],
]);

/** Undefined for an event that memory has nothing to say to. */
export function eventOf(agent: string, payload: JsonObject): HookInput | undefined {
  const name = asString(payload.hook_event_name);
  // Cursor also runs Claude Code's hooks, and Copilot's two programs read one folder. Each is answered by its own.
  const isForeign =
    agent === 'copilot-cli'
      ? name !== undefined
      : name === undefined || (agent !== 'cursor' && 'cursor_version' in payload);
  const moment = name
    ? MOMENTS.get(name.toLowerCase())
    : 'toolName' in payload
      ? 'command'
      : 'prompt' in payload
        ? 'prompt'
        : 'source' in payload
          ? 'start'
          : undefined;
  const session = asString(payload.session_id ?? payload.sessionId ?? payload.conversation_id);
  if (isForeign || !moment || !session) return undefined;
  const subagent = asString(payload.agent_id);
  const roots = Array.isArray(payload.workspace_roots) ? (payload.workspace_roots as unknown[]) : [];
  const common = {
    source: agent,
    sessionId: subagent ? `${session}/${subagent}` : session,
    // On Windows, Cursor spells a folder as the path of a URI.
    cwd: asString(payload.cwd) ?? asString(roots[0])?.replace(/^\/(?=[a-z]:)/i, '') ?? process.cwd(),
    transcript: asString(payload.transcript_path),
    window: asInteger(asObject(payload.context_window).context_window_size) || undefined,
    tellsOfCompaction: TELL_OF_COMPACTION.includes(agent),
  };
  if (moment === 'command') {
    const command = commandIn(payload, /failure$/i.test(name ?? ''));
    return command && { ...common, moment, ...command };
  }
  if (subagent) return undefined;
  if (moment === 'prompt') return { ...common, moment, text: asString(payload.prompt)?.slice(-MAX_PROMPT_CHARS) };
  return {
    ...common,
    moment: STARTS.get(payload.source) ?? 'start',
  };
}

export function replyOf(agent: string, payload: JsonObject, text: string): object {
  if (agent === 'copilot-cli') return { additionalContext: text };
  if (agent === 'cursor') return { ...('prompt' in payload && { continue: true }), additional_context: text };
  return { hookSpecificOutput: { hookEventName: payload.hook_event_name, additionalContext: text } };
}

function commandIn(
  payload: JsonObject,
  hasFailed: boolean,
): Pick<HookInput, 'text' | 'output' | 'exitCode'> | undefined {
  const decoded = (value: unknown): JsonObject => asObject(typeof value === 'string' ? parseJson(value) : value);
  const text = asString(decoded(payload.tool_input ?? payload.toolArgs).command);
  if (
    !text ||
    payload.is_interrupt === true ||
    !SHELL_TOOL.test(asString(payload.tool_name ?? payload.toolName) ?? 'bash')
  )
    return undefined;
  const result =
    payload.error ?? payload.error_message ?? payload.tool_response ?? payload.tool_output ?? payload.toolResult;
  const fields = decoded(result);
  const parts = ['llmContent', 'textResultForLlm', 'output', 'stdout', 'stderr'].flatMap(
    (field) => asString(fields[field]) ?? [],
  );
  const whole = parts.length > 0 ? parts.join('\n') : (asString(result) ?? '');
  const printed =
    whole.length > MAX_OUTPUT_CHARS
      ? `${whole.slice(0, MAX_OUTPUT_CHARS / 2)}\n${whole.slice(-MAX_OUTPUT_CHARS / 2)}`
      : whole;
  const stated = EXIT_CODE.exec(printed);
  // Only Claude Code, which has an event for failures, gives the two streams apart.
  const exitCode =
    asInteger(fields.exitCode ?? stated?.at(1) ?? stated?.at(2)) ??
    (hasFailed ? 1 : 'stdout' in fields ? 0 : undefined);
  if (exitCode === 0 && !/[|;\n]/.test(text)) return undefined;
  return { text, exitCode, output: withoutFrame(printed, text) };
}

/** Gemini CLI, Qwen Code and Copilot CLI put lines of their own around what a command printed. */
function withoutFrame(printed: string, command: string): string {
  return printed
    .replace(`Command: ${command}\n`, '')
    .replace(
      /^(?:<\/?untrusted_context>|<shellId.*>|(?:Directory|Signal|Process Group PGID): .*|Error: \(none\))$/gm,
      '',
    )
    .replace(/^Output: /m, '');
}
