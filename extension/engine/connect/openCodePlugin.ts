import { asObject, parseJson } from '../../core/json';
import type { Command } from './launcher';

const HEADING = '// Retrace wrote this, and "retrace disconnect opencode" removes it.';
const LAUNCHING = /\.\.\.process\.env, \.\.\.(\{.*?\}) \}.*\n.* = spawn\((".*"), (\[.*\]), options\);/;

/** OpenCode has plugins in place of hooks. This one reports its events as Claude Code would. */
export function openCodePlugin({ command, args, env = {} }: Command): string {
  return `${HEADING}
import { spawn } from 'node:child_process';

const ask = (event) =>
  new Promise((resolve) => {
    const options = { env: { ...process.env, ...${JSON.stringify(env)} }, stdio: ['pipe', 'pipe', 'ignore'], windowsHide: true, timeout: 3000 };
    const child = spawn(${JSON.stringify(command)}, ${JSON.stringify([...args, 'hook', 'opencode'])}, options);
    let printed = '';
    child.on('error', () => resolve('')).on('close', () => resolve(printed));
    child.stdout.setEncoding('utf8').on('data', (piece) => (printed += piece));
    child.stdin.on('error', () => undefined).end(JSON.stringify(event));
  })
    .then((printed) => JSON.parse(printed).hookSpecificOutput.additionalContext)
    .catch(() => '');

export const Retrace = async ({ directory: cwd, client }) => {
  const started = new Set();
  return {
    'chat.message': async (_, { message, parts }) => {
      const { id: messageID, sessionID } = message;
      // A subagent's task is not the user's prompt.
      if (parts.length === 0 || (await client.session.get({ path: { id: sessionID } }).catch(() => ({}))).data?.parentID) return;
      const common = { session_id: sessionID, cwd };
      const opening = started.has(sessionID) ? '' : await ask({ ...common, hook_event_name: 'SessionStart' });
      started.add(sessionID);
      const prompt = parts.flatMap((part) => (part.type === 'text' && !part.synthetic ? part.text : [])).join('\\n');
      const text = [opening, await ask({ ...common, hook_event_name: 'UserPromptSubmit', prompt })].filter(Boolean).join('\\n');
      if (text) parts.push({ id: parts.at(-1).id + 'r', messageID, sessionID, type: 'text', synthetic: true, text });
    },
    'tool.execute.after': async ({ tool, sessionID, args }, result) => {
      if (tool !== 'bash' || !result?.metadata?.exit) return;
      const event = { session_id: sessionID, cwd, hook_event_name: 'PostToolUseFailure', tool_input: args, error: result.output };
      const text = await ask(event);
      if (text) result.output += '\\n' + text;
    },
  };
};
`;
}

/** Undefined for a file that Retrace did not write. `words` are what it starts, if that can still be told. */
export function readPlugin(file: string): { isEdited: boolean; words: string[] } | undefined {
  const text = file.replaceAll('\r\n', '\n');
  if (!text.split('\n').includes(HEADING)) return undefined;
  const [env, command, args] = (LAUNCHING.exec(text) ?? []).slice(1).map(parseJson);
  if (typeof command !== 'string' || !Array.isArray(args)) return { isEdited: true, words: [] };
  const written = { command, args: args.slice(0, -2).map(String), env: asObject(env) as Command['env'] };
  return { isEdited: text !== openCodePlugin(written), words: [command, ...written.args] };
}
