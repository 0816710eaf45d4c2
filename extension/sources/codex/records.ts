import { asObject, asString, type JsonObject } from '../../core/json';

/** Records, events and items that repeat what others hold, or that tell of the program and not of the work. */
const BOOKKEEPING = new RegExp(
  `^(?:${[
    'reasoning|world_state|ghost_snapshot|additional_tools|compaction\\w*|context_compact\\w+|tool_search_\\w+',
    'image_generation_\\w+|web_search_\\w+|user_message|agent_reasoning\\w*|collab_\\w+|\\w+_review_mode',
    'task_complete|turn_\\w+|thread_\\w+|\\w+_tool_call(?:_\\w+)?|guardian_\\w+|retained_context|realtime_\\w+',
    'UserMessage|AgentMessage|Reasoning|Plan|HookPrompt|WebSearch|Image\\w+|\\w+ToolCall|\\w+ReviewMode|ContextCompaction',
  ].join('|')})$`,
);

export function isBookkeeping(type: unknown): boolean {
  return BOOKKEEPING.test(asString(type) ?? '');
}

/** A thread in which Codex reviews a request for approval, or tidies its own memory. It quotes other threads. */
export function isHousekeepingThread({ source, thread_source: kind }: JsonObject): boolean {
  const { subagent, internal } = asObject(source);
  const names = [kind, subagent, asObject(subagent).other, internal];
  return names.some((name) => /^(?:guardian|memory_consolidation$|compact$)/.test(asString(name) ?? ''));
}
