import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asObject, asObjects, asString, type JsonObject } from '../../core/json';
import type { SessionFacts } from '../../core/sessions/session';
import { workspaceFactsOf } from '../copilotChat/sessionFacts';
import { pathOfUri } from '../copilotChat/uri';
import { jsonIn, readDatabase, type Tables } from '../sqlite/foreignDatabase';

type Workspace = Pick<SessionFacts, 'cwd' | 'hostFolder' | 'repository'>;

/** By the path of a workspace's own database: the chats that it listed when it had this stamp. */
const chatsByWorkspace = new Map<string, { stamp: string; ids: Set<unknown> }>();

/** Cursor 3 states a chat's workspace in the chat or in a list of all chats. Before that, each workspace lists its own. */
export async function workspaceOf(database: string, chatId: string, chat: JsonObject): Promise<Workspace> {
  const storage = join(dirname(database), '..', 'workspaceStorage');
  const { id, uri } = asObject(
    chat.workspaceIdentifier ??
      (await readDatabase(database, (tables) => headerOf(tables, chatId).workspaceIdentifier)),
  );
  const folder = /^[\w-]+$/.exec(asString(id) ?? '')?.[0] ?? (uri ? undefined : await folderListing(storage, chatId));
  const stored = folder ? workspaceFactsOf(join(storage, folder)) : {};
  return { ...stored, cwd: stored.cwd ?? pathOfUri(uri) ?? asString(asObject(uri).fsPath) };
}

function headerOf(tables: Tables, chatId: string): JsonObject {
  const [row] = tables.has('composerHeaders')
    ? tables.rows('SELECT value FROM composerHeaders WHERE composerId = ?', chatId)
    : [];
  return row
    ? jsonIn(row.value)
    : asObject(chatsAt(tables, 'composer.composerHeaders').find(({ composerId }) => composerId === chatId));
}

async function folderListing(storage: string, chatId: string): Promise<string | undefined> {
  for (const name of existsSync(storage) ? readdirSync(storage) : []) {
    const path = join(storage, name, 'state.vscdb');
    try {
      const stamp = [path, `${path}-wal`]
        .map((file) => statSync(file, { throwIfNoEntry: file === path })?.mtimeMs)
        .join();
      let listed = chatsByWorkspace.get(path);
      if (listed?.stamp !== stamp) {
        const chats = await readDatabase(path, (tables) => chatsAt(tables, 'composer.composerData'));
        chatsByWorkspace.set(path, (listed = { stamp, ids: new Set(chats.map(({ composerId }) => composerId)) }));
      }
      if (listed.ids.has(chatId)) return name;
    } catch {
      // A workspace that cannot be read only rules out a guess.
    }
  }
  return undefined;
}

/** This table also holds sign-in tokens, so only the one row is asked for. */
function chatsAt(tables: Tables, key: string): JsonObject[] {
  const [row] = tables.has('ItemTable') ? tables.rows('SELECT value FROM ItemTable WHERE key = ?', key) : [];
  return row ? asObjects(jsonIn(row.value).allComposers) : [];
}
