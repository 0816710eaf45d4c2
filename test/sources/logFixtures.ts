import { Memory, folderWith } from './fixtures';

/** Version 7 UUIDs, whose order is that of their numbers. */
export const threadId = (number) => `019d0000-${String(number).padStart(4, '0')}-7000-8000-000000000000`;
export const rolloutPath = (number) =>
  `.codex/sessions/2026/01/01/rollout-2026-01-01T00-00-00-${threadId(number)}.jsonl`;
export const callId = (name) => `call_${String(name).padStart(24, '0')}`;

const line = (type, payload) => ({ timestamp: '2026-01-01T00:00:00Z', type, payload });
const item = (payload) => line('response_item', payload);
const message = (role, texts) => item({ type: 'message', role, content: texts.map((text) => ({ text })) });

export const rollout = {
  line,
  item,
  header: (number, more = {}) => line('session_meta', { id: threadId(number), cwd: '/shop', source: 'cli', ...more }),
  user: (...texts) => message('user', texts),
  say: (text) => message('assistant', [text]),
  event: (type, fields = {}) => line('event_msg', { type, ...fields }),
  call: (id, name, input) =>
    item({ type: 'function_call', call_id: callId(id), name, arguments: JSON.stringify(input) }),
  output: (id, output) => item({ type: 'function_call_output', call_id: callId(id), output }),
  tokens: (total, input) =>
    rollout.event('token_count', {
      info: {
        total_token_usage: { total_tokens: total },
        last_token_usage: { input_tokens: input, cached_input_tokens: 5, output_tokens: 2 },
        model_context_window: 1000,
      },
    }),
};

export const EVENTS_PATH = '.copilot/session-state/s/events.jsonl';

export const events = {
  of: (type, data = {}, more = {}) => ({ type, data, timestamp: '2026-01-01T00:00:00Z', ...more }),
  start: () => events.of('session.start', { sessionId: 's', context: { cwd: '/shop', branch: 'main' } }),
  user: (content, more = {}) => events.of('user.message', { content, ...more }),
  say: (content, more = {}) => events.of('assistant.message', { content, ...more }),
  call: (toolCallId, name, input, more = {}) =>
    events.say('', { toolRequests: [{ toolCallId, name, arguments: input }], ...more }),
  result: (toolCallId, content, more = {}) =>
    events.of('tool.execution_complete', { toolCallId, success: true, result: { content }, ...more }),
  numbered: (records) => records.map((record, index) => ({ ...record, id: `e${index}` })),
};

export const readOne = (source, name, content, others = {}) =>
  new Memory().read(folderWith({ [name]: content, ...others })(name), source);

/** A Zstandard frame that holds the text in uncompressed blocks of ten bytes. */
export function zstdFrame(text) {
  const bytes = Buffer.from(text);
  const parts = [Buffer.from('28b52ffd0000', 'hex')];
  for (let at = 0; at < bytes.length; at += 10) {
    const block = bytes.subarray(at, at + 10);
    parts.push(Buffer.from([(block.length << 3) | Number(at + 10 >= bytes.length), 0, 0]), block);
  }
  return Buffer.concat(parts);
}

export const PI_PATH = '.pi/agent/sessions/--shop--/2026-01-01T00-00-00-000Z_s.jsonl';
export const piEntries = (...entries) => [
  { type: 'session', version: 3, id: 's', cwd: '/shop' },
  ...entries.map((entry, at) => ({
    id: `e${at}`,
    parentId: at ? `e${at - 1}` : null,
    timestamp: '2026-01-01T00:00:00Z',
    ...entry,
  })),
];

export const QWEN_PATH = '.qwen/projects/-shop/chats/s.jsonl';
export const qwenRecords = (...records) =>
  records.map((record, at) => ({
    uuid: `u${at}`,
    parentUuid: at ? `u${at - 1}` : null,
    sessionId: 's',
    cwd: '/shop',
    ...record,
  }));
