import { asInteger, asObject, asString, asTimeMs, type JsonObject } from '../../core/json';
import type { AgentId } from '../../core/sessions/agents';
import { inHomes } from '../finding/homes';
import type { DatabaseEntry, Format } from '../source';
import { databaseFormat } from '../sqlite/databaseFormat';
import { jsonIn, readDatabase, type Tables } from '../sqlite/foreignDatabase';
import type { CallResult } from '../turns/calls';
import { Dialogue, usageOf } from '../turns/dialogue';
import { tagContent } from '../turns/tags';
import { toolTable } from '../turns/toolTable';

const BOOKKEEPING = /^(?:reasoning|step-start|step-finish|patch|snapshot|file|agent|retry)$/;

/** A part changes in place while its tool runs, and the session's own time does not always follow. */
const LIST = `SELECT id, time_created AS created, concat_ws(' ', time_updated, length(title),
  (SELECT time_updated FROM message WHERE session_id = session.id ORDER BY time_created DESC LIMIT 1),
  (SELECT rowid || ' ' || time_updated FROM part WHERE session_id = session.id ORDER BY rowid DESC LIMIT 1)) AS stamp
  FROM session`;

const describe = toolTable({
  shell: 'bash shell',
  read: 'read',
  list: 'list',
  glob: 'glob',
  edit: 'edit multiedit',
  write: 'write',
  patch: 'apply_patch patch',
  task: 'task',
  question: 'question',
  bookkeeping: 'todowrite todoread plan_enter plan_exit invalid skill',
});

interface Message {
  info: JsonObject;
  parts: JsonObject[];
  /** A fork copies messages under new ids, and keeps their times. */
  key: string;
}

/** OpenCode's database, which Kilo Code has under its own `name`. */
export function openCodeDatabase(source: AgentId, name: string): Format {
  const file = new RegExp(`/${name}(?:-[\\w.-]+)?\\.db$`);
  const folder = new RegExp(`/share/${name}/[^/]+$`);
  const format = databaseFormat<Message>({
    file,
    places: (environment) => inHomes(environment, 'XDG_DATA_HOME', '.local/share', name),
    list,
    async open(path, id, batch, mtimeMs) {
      const { session, ids, isMoved } = await readDatabase(path, (tables) => ({
        session: [...tables.rows('SELECT * FROM session WHERE id = ?', id)].at(0),
        ids: [...tables.rows('SELECT id FROM message WHERE session_id = ? ORDER BY time_created, id', id)].map((row) =>
          String(row.id),
        ),
        isMoved:
          tables.has('session_message') &&
          [...tables.rows("SELECT 1 FROM session_message WHERE session_id = ? AND type = 'user' LIMIT 1", id)].length >
            0,
      }));
      if (!session) return undefined;
      batch.noteVersion(session.version);
      if (isMoved && ids.length === 0) batch.noteUnknown('session_message', { text: 'unread' });
      const parentId = asString(session.parent_id);
      const [, title, agent] = /^([^]*?)(?: \(@([\w-]+) subagent\))?$/.exec(asString(session.title) ?? '') ?? [];
      const facts = {
        id,
        source,
        parentId,
        cwd: asString(session.directory),
        title: asString(title),
        agentType: parentId && (asString(session.agent) ?? agent),
      };
      return { dialogue: new Dialogue(facts, batch, describe, mtimeMs), ids };
    },
    load,
    isPrompt: ({ info }) => info.role === 'user',
    accept,
  });
  // Beside the database are sign-in tokens, logs and snapshots of projects.
  return {
    ...format,
    skipsFolder: (path) => folder.test(path),
    skipsFile: (path) => folder.test(path) && !file.test(path),
  };
}

function list(tables: Tables): DatabaseEntry[] {
  // The first start makes the file before its tables.
  if (!['session', 'message', 'part'].some((table) => tables.has(table))) return [];
  if (!['session', 'message', 'part'].every((table) => tables.has(table))) throw new Error('a table is missing');
  return Array.from(tables.rows(LIST), ({ id, stamp, created }) => ({
    id: String(id),
    stamp: String(stamp),
    startedAtMs: asTimeMs(created),
  }));
}

function load(tables: Tables, sessionId: string, id: string): Message {
  const row = [
    ...tables.rows('SELECT time_created AS created, CAST(data AS TEXT) AS data FROM message WHERE id = ?', id),
  ].at(0);
  const info = jsonIn(row?.data);
  const parts = Array.from(tables.rows('SELECT data FROM part WHERE message_id = ? ORDER BY id', id), ({ data }) =>
    jsonIn(data),
  );
  const [{ earlier }] = tables.rows(
    'SELECT count(*) AS earlier FROM message WHERE session_id = ? AND time_created = ? AND id < ?',
    sessionId,
    Number(row?.created),
    id,
  );
  return {
    info,
    parts,
    key: `${asInteger(asObject(info.time).created) ?? id}:${String(info.role)}:${String(earlier)}`,
  };
}

function accept({ info, parts, key }: Message, dialogue: Dialogue): void {
  dialogue.timeMs = asTimeMs(asObject(info.time).created) ?? dialogue.timeMs;
  const said = parts.filter(({ type, synthetic, ignored }) => type === 'text' && !synthetic && !ignored);
  const text = said.flatMap((part) => asString(part.text) ?? []).join('\n\n');
  if (info.role === 'user') dialogue.prompt(key, asTyped(text));
  else if (info.summary === true) return dialogue.say('summary', key, text);
  else {
    const { input, output, reasoning, cache } = asObject(info.tokens);
    const { read, write } = asObject(cache);
    dialogue.respond(asString(info.modelID), usageOf([input, read, write], [output, reasoning]));
  }
  for (const [at, part] of parts.entries()) {
    const partKey = `${key}:${at}`;
    if (part.type === 'tool') acceptCall(part, partKey, dialogue);
    else if (part.type === 'compaction') dialogue.compact(partKey);
    else if (part.type === 'subtask') dialogue.prompt(partKey, asString(part.prompt));
    else if (part.type !== 'text' && !BOOKKEEPING.test(String(part.type))) dialogue.batch.noteUnknown(part.type, part);
    else if (info.role !== 'user' && said.includes(part)) dialogue.say('reply', partKey, asString(part.text));
  }
  const { name, data } = asObject(info.error);
  if (name !== 'MessageAbortedError') dialogue.say('error', `${key}:error`, asString(asObject(data).message));
}

/** `opencode run` puts an argument that has spaces in quotes. */
function asTyped(text: string): string {
  const inner = text.slice(1, -1);
  const isQuoted = /^".* .*"$/s.test(text) && !/(?<!\\)"/.test(inner);
  return isQuoted ? inner.replaceAll('\\"', '"') : text;
}

function acceptCall(part: JsonObject, key: string, dialogue: Dialogue): void {
  const state = asObject(part.state);
  if (state.status === 'pending') return;
  dialogue.call(key, asString(part.tool) ?? 'tool', asObject(state.input));
  const result = resultOf(part.tool, state);
  if (result) dialogue.settle(key, result, asString(asObject(state.metadata).sessionId));
}

function resultOf(tool: unknown, { status, output, error, metadata }: JsonObject): CallResult | undefined {
  if (status === 'error') {
    const text = asString(error) ?? '';
    return {
      text,
      outcome: /^(?:Error: )?(?:The user (?:rejected|dismissed|has specified a rule)|Tool execution aborted)/.test(text)
        ? 'refused'
        : 'failed',
    };
  }
  if (status !== 'completed') return undefined;
  const text = asString(output) ?? '';
  const { exit, output: printed, answers } = asObject(metadata);
  if (tool === 'task') return { text: tagContent(text, 'task_result') ?? text, outcome: 'ok' };
  if (Array.isArray(answers)) return { text: answers.flat().filter(asString).join('\n'), outcome: 'ok' };
  const exitCode = asInteger(exit);
  // Plugins add their text after what the command printed.
  return {
    text: typeof printed === 'string' && text.startsWith(printed) && printed ? printed : text,
    exitCode,
    outcome: exitCode ? 'failed' : 'ok',
  };
}
