import { asObject, asObjects, asString, parseJson } from '../../core/json';
import { tagContent } from '../turns/tags';
import { reportOf, type AgentReport } from './tools';

const INJECTED =
  /^(<(environment_context|user_instructions|turn_aborted|recommended_plugins|skill|hook_prompt|goal_context|user_action)[ >]|<\/?image( name=[^>]{0,300})?>$|# AGENTS\.md instructions|Warning: (apply_patch was requested|The maximum number of unified exec))/;
const EDITOR_CONTEXT = /^# (Context from my IDE setup|Files mentioned by the user):/;
const REQUEST_HEADING = '## My request for Codex:';

/** What a message in the user's role holds. */
interface UserContent {
  typed: string;
  cwd?: string;
  shellEscapes: { command: string; result: string }[];
  reports: AgentReport[];
}

export function textBlocks(content: unknown): string[] {
  return typeof content === 'string' ? [content] : asObjects(content).flatMap(({ text }) => asString(text) ?? []);
}

export function userContent(blocks: unknown): UserContent {
  const content: UserContent = { typed: '', shellEscapes: [], reports: [] };
  const typed: string[] = [];
  for (const block of textBlocks(blocks)) {
    const text = block.trim();
    if (text.startsWith('<environment_context>')) content.cwd = tagContent(text, 'cwd');
    else if (text.startsWith('<user_shell_command>')) {
      content.shellEscapes.push({
        command: tagContent(text, 'command') ?? '',
        result: tagContent(text, 'result') ?? '',
      });
    } else if (text.startsWith('<subagent_notification>')) {
      const notice = asObject(parseJson(tagContent(text, 'subagent_notification') ?? ''));
      content.reports.push(...reportOf(notice.agent_id ?? notice.agent_path, notice.status));
    } else if (text && !INJECTED.test(text)) {
      const heading = EDITOR_CONTEXT.test(text) ? text.indexOf(REQUEST_HEADING) : -1;
      typed.push(heading < 0 ? text : text.slice(heading + REQUEST_HEADING.length).trim());
    }
  }
  content.typed = typed.join('\n\n');
  return content;
}
