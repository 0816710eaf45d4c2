import { asArray, asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';
import { tagContent } from '../turns/tags';
import { reportOf, type AgentReport } from './tools';

/** The keys of a session's turns rest on these three, so they must never change. `typedIn` leaves out more. */
const INJECTED =
  /^(<(environment_context|user_instructions|turn_aborted|recommended_plugins|skill|hook_prompt|goal_context|user_action)[ >]|<\/?image( name=[^>]{0,300})?>$|# AGENTS\.md instructions|Warning: (apply_patch was requested|The maximum number of unified exec))/;
const EDITOR_CONTEXT = /^# (Context from my IDE setup|Files mentioned by the user):/;
const REQUEST_HEADING = '## My request for Codex:';

const ANY_REQUEST_HEADING = /^## My request(?: for \w{1,20})?:/m;
/** For versions that do not mark who wrote a block: one that is nothing but a tag of the program's. */
const OWN_TAG =
  /^<((?:codex|goal|guardian|realtime|subagent|agent|external|turn|user_goal|model|permissions|collaboration)_[a-z_]{1,40}|heartbeat|automation\w*|\w{1,30}_(?:context|instructions|notification|reminder))[ >]/;
const TYPED_KIND = /^user\.(?:text|image|audio|mention)|^unknown$/;

/** What a message in the user's role holds. */
interface UserContent {
  typed: string;
  /** All that may have been typed, as far as its text alone once told. A message with any starts an exchange. */
  keyText: string;
  cwd?: string;
  shellEscapes: { command: string; result: string }[];
  reports: AgentReport[];
}

export function userContent(message: JsonObject): UserContent {
  const content: UserContent = { typed: '', keyText: '', shellEscapes: [], reports: [] };
  const kinds = asArray(asObject(message.internal_chat_message_metadata_passthrough).content_item_kinds);
  const blocks = typeof message.content === 'string' ? [{ text: message.content }] : asObjects(message.content);
  const keyed: string[] = [];
  const typed: string[] = [];
  for (const [at, block] of blocks.entries()) {
    const text = asString(block.text)?.trim() ?? '';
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
      keyed.push(heading < 0 ? text : text.slice(heading + REQUEST_HEADING.length).trim());
      typed.push(typedIn(text, kinds.length === blocks.length ? asString(kinds[at]) : undefined));
    }
  }
  return { ...content, keyText: keyed.join('\n\n'), typed: typed.filter(Boolean).join('\n\n') };
}

function typedIn(text: string, kind: string | undefined): string {
  if (kind !== undefined && !TYPED_KIND.test(kind)) return '';
  const tag = kind === 'user.text' ? undefined : OWN_TAG.exec(text)?.[1];
  if (tag && text.endsWith(`</${tag}>`)) return '';
  // The app and the editor put attachments and open files before the request, each under a heading.
  const heading = text.startsWith('# ') ? ANY_REQUEST_HEADING.exec(text) : null;
  return heading ? text.slice(heading.index + heading[0].length).trim() : text;
}
