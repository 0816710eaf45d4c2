// The editor keeps each chat as `composerData:<id>`, and each of its messages as `bubbleId:<id>:<bubble>`.
import { asInteger, asObject, asObjects, asString, asTimeMs, type JsonObject } from '../../core/json';
import { pathIn, userFoldersOf } from '../finding/homes';
import type { DatabaseEntry, Format } from '../source';
import { databaseFormat, splitEntryPath } from '../sqlite/databaseFormat';
import { jsonIn, readDatabase, textIn, type Tables } from '../sqlite/foreignDatabase';
import { Dialogue } from '../turns/dialogue';
import { acceptBubble, isPrompt, type Bubble } from './bubbles';
import { SOURCE } from './layout';
import { describeCall } from './tools';
import { workspaceOf } from './workspaces';

/** A bubble changes in place while it is written, and is then among the newest rows. */
const RECENT_ROWS = 200;
/** More than a chat takes that was opened and never used. */
const EMPTY_CHAT_BYTES = 20_000;

const BUBBLES_OF_CHAT =
  "bubble.key > 'bubbleId:' || substr(chat.key, 14) || ':' AND bubble.key < 'bubbleId:' || substr(chat.key, 14) || ';'";
/** `octet_length` does not read the value. The oldest chats hold their messages themselves. */
const LIST = `SELECT substr(key, 14) AS id, rowid || ' ' || octet_length(value) AS stamp FROM cursorDiskKV AS chat
  WHERE key > 'composerData:' AND key < 'composerData;' AND (
    EXISTS (SELECT 1 FROM cursorDiskKV AS bubble WHERE ${BUBBLES_OF_CHAT}) OR octet_length(value) > ${EMPTY_CHAT_BYTES}
    OR CAST(value AS TEXT) LIKE '%"bubbleId"%')`;
const RECENT = `SELECT key, rowid + coalesce(octet_length(value), 0) AS weight FROM cursorDiskKV ORDER BY rowid DESC LIMIT ${RECENT_ROWS}`;

const inlineBubbles = new WeakMap<Tables, Map<unknown, JsonObject>>();

export const editorDatabase: Format = {
  ...databaseFormat<Bubble>({
    file: /(?<!\/workspaceStorage\/[^/]+)\/state\.vscdb$/,
    places: (environment) =>
      userFoldersOf(environment, ['Cursor']).map((folder) =>
        pathIn(environment, folder, 'globalStorage', 'state.vscdb'),
      ),
    list,
    async open(path, id, batch, mtimeMs) {
      const chat = await readDatabase(path, (tables) => jsonIn(valueAt(tables, `composerData:${id}`)));
      const { parentComposerId, subagentTypeName } = asObject(chat.subagentInfo);
      const parentId = asString(parentComposerId);
      const facts = {
        id: parentId ? `${parentId}/${id}` : id,
        source: SOURCE,
        ...(await workspaceOf(path, parentId ?? id, chat)),
        parentId,
        agentType: asString(subagentTypeName),
        title: asString(chat.name),
        branch: asString(chat.createdOnBranch),
        windowTokens: asInteger(chat.contextTokenLimit),
      };
      const headers = asObjects(
        asObjects(chat.conversation).length > 0 ? chat.conversation : chat.fullConversationHeadersOnly,
      );
      if (!chat.conversation && !chat.fullConversationHeadersOnly) batch.noteUnknown('composerData', chat);
      const dialogue = new Dialogue(facts, batch, describeCall, asTimeMs(chat.createdAt) ?? mtimeMs);
      return { dialogue, ids: headers.flatMap(({ bubbleId }) => asString(bubbleId) ?? []) };
    },
    load,
    isPrompt,
    accept: acceptBubble,
  }),
  conversationOf: (path) => splitEntryPath(path).id,
};

/** Other editors have a file of the same name, without this table. */
function list(tables: Tables): DatabaseEntry[] {
  if (!tables.has('cursorDiskKV')) return [];
  const recent = new Map<string, number>();
  for (const { key, weight } of tables.rows(RECENT)) {
    const [kind, id] = String(key).split(':');
    if (kind === 'bubbleId') recent.set(id, (recent.get(id) ?? 0) + Number(weight));
  }
  return Array.from(tables.rows(LIST), ({ id, stamp }) => ({
    id: String(id),
    stamp: `${String(stamp)} ${recent.get(String(id)) ?? ''}`,
  }));
}

function load(tables: Tables, chatId: string, id: string): Bubble {
  const stored = valueAt(tables, `bubbleId:${chatId}:${id}`);
  const fields = stored ? jsonIn(stored) : inlineBubble(tables, chatId, id);
  // An edit names the file's contents before and after it, which have rows of their own.
  const result = asObject(fields.toolFormerData).result;
  const { beforeContentId, afterContentId } =
    typeof result === 'string' && result.includes('ContentId') ? jsonIn(result) : asObject(result);
  const [before, after] = [beforeContentId, afterContentId].map((key) =>
    typeof key === 'string' && key.startsWith('composer.content.') ? textIn(valueAt(tables, key)) : undefined,
  );
  return { id, fields, before, after };
}

function inlineBubble(tables: Tables, chatId: string, id: string): JsonObject {
  let bubbles = inlineBubbles.get(tables);
  bubbles ??= new Map(
    asObjects(jsonIn(valueAt(tables, `composerData:${chatId}`)).conversation).map((bubble) => [
      bubble.bubbleId,
      bubble,
    ]),
  );
  inlineBubbles.set(tables, bubbles);
  return bubbles.get(id) ?? {};
}

function valueAt(tables: Tables, key: string): unknown {
  return [...tables.rows('SELECT value FROM cursorDiskKV WHERE key = ?', key)].at(0)?.value;
}
